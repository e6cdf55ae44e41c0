"""What is done while a reply is on its way, or is being drawn, is not lost."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_any_table import upload
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE

UNKNOWN = "Qué,Quiénes,Cuánto\nArte,uno,2\nCoro,uno,3\n"


class Replies:
    """The server answers each of htmx's posts at once, and the page hears of it when the test says."""

    def __init__(self, page):
        self.page, self.held, self.holding = page, [], True
        page.route("**/*", self.hold)

    def hold(self, route):
        if self.holding and route.request.method == "POST" and "hx-request" in route.request.headers:
            self.held.append((route, route.fetch()))
        else:
            route.continue_()

    def wait(self):
        for _ in range(3000):
            if self.held:
                return
            self.page.wait_for_timeout(20)
        raise AssertionError("nothing was sent")

    def arrive(self):
        self.wait()
        self.holding = False
        route, response = self.held.pop()
        with self.page.expect_event("requestfinished"):
            route.fulfill(response=response)


def stored_choice(select):
    return expect(select.locator("[selected]"))


@pytest.fixture
def preview(page, director):
    upload(page, director, UNKNOWN)
    page.wait_for_load_state()
    return [page.get_by_label(f"“{heading}”") for heading in ("Qué", "Quiénes", "Cuánto")]


def test_a_choice_in_the_instant_after_a_redrawing(page, preview):
    page.evaluate("""document.addEventListener("htmx:afterSwap", () => queueMicrotask(() => {
        const select = document.querySelectorAll("#reading th select")[1];
        select.value = "group";
        for (const name of ["input", "change"]) select.dispatchEvent(new Event(name, {bubbles: true}));
    }), {once: true})""")
    preview[0].select_option("subject")
    stored_choice(preview[1]).to_have_attribute("value", "group")


def test_a_choice_from_a_list_that_was_open_when_the_reply_came(page, preview):
    page.evaluate("console.error = () => {}")  # htmx logs each request that a newer one replaces.
    replies = Replies(page)
    preview[0].select_option("subject")
    preview[1].click()
    replies.arrive()
    page.wait_for_timeout(200)
    expect(page.locator("select:open")).to_have_count(1)
    preview[1].select_option("group")
    page.keyboard.press("Escape")
    stored_choice(preview[1]).to_have_attribute("value", "group")
    stored_choice(preview[0]).to_have_attribute("value", "subject")


def test_typing_while_a_row_is_being_refused(page, director):
    director.upload(EVERYTHING)
    director.follow("Rooms")
    director.press("Edit")
    form, replies = page.locator("tr form"), Replies(page)
    form.get_by_label("Name").fill("hall")
    director.press("Save")
    replies.wait()
    form.get_by_label("Building").press_sequentially("Nor")
    replies.arrive()
    expect(form).to_contain_text("already has one named “Hall”")
    page.keyboard.type("th")
    expect(form.get_by_label("Building")).to_have_value("North")


def test_every_click_in_a_matrix_counts(page, director):
    director.upload(EVERYTHING, EVERYTHING_TIMETABLE)
    director.follow("Expertise")
    replies = Replies(page)
    cells = [page.get_by_label(f"Vega: {subject}") for subject in ("Maths", "Law", "Study", "Meeting")]
    for cell in cells[:3]:
        cell.click()
    cells[3].hover()
    page.mouse.down()
    replies.arrive()
    page.wait_for_timeout(200)
    page.mouse.up()
    for cell in cells:
        expect(cell).to_have_attribute("aria-pressed", "true")

    director.follow("Loads")
    replies.holding = True
    cells = [page.get_by_label(f"{teacher}: G1 Maths") for teacher in ("Ortiz", "Vega")]
    for cell in cells:
        cell.click()
    replies.arrive()
    expect(cells[1]).to_have_attribute("aria-pressed", "true")
