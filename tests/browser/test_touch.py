"""A finger on a phone, as Chromium's own touch input: it scrolls where the browser would."""

import pytest
from playwright.sync_api import expect

from solver.problem import Lecture, Rule, Timetable
from tests.builders import course, term

LONG_DAYS = term(
    course("G1 Maths", 2), days=5, periods=14, rules=(Rule("hours", groups=("G1",), max=9, times=("1" * 14,) * 5),)
)
PLACED = Timetable((Lecture("G1 Maths", 1, 4, 1, "R1"), Lecture("G1 Maths", 3, 0, 1, "R1")), {"G1 Maths": "T Maths"})


@pytest.fixture
def mobile(browser, server, page, director):
    director.upload(LONG_DAYS, PLACED)
    with browser.new_context(
        viewport={"width": 390, "height": 664},
        has_touch=True,
        is_mobile=True,
        locale="en",
        base_url=server.address,
        storage_state=page.context.storage_state(),
    ) as context:
        mobile = context.new_page()
        mobile.goto(page.url)
        yield mobile


def swipe(start, across, down):
    """Returns how far the page scrolled."""
    page = start.page
    start.evaluate("element => element.scrollIntoView({block: 'center'})")
    before, box, touch = page.evaluate("scrollY"), start.bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    for step in range(7):
        point = {"x": x + across * step / 6, "y": y + down * step / 6}
        touch.send("Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [point]})
    page.wait_for_timeout(150)  # A finger that rests before it lifts leaves the page still.
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    return page.evaluate("scrollY") - before


def mark(page, day, period):
    return page.locator(f'.chart td [data-day="{day}"][data-period="{period}"]')


def crossed_out(page):
    return page.locator('.chart [data-mark="0"]')


def test_a_teacher_scrolls_taps_and_undoes(page, director, mobile):
    director.follow("Ask teachers")
    director.press("Make links for all")
    mobile.goto(page.get_by_role("textbox", name="T Maths").input_value())

    def answered(count):
        page.reload()
        expect(page.get_by_text(f"Answered: {count} of 1")).to_be_visible()

    assert swipe(mark(mobile, 1, 6), 0, 200) < 0
    swipe(mark(mobile, 0, 6), 200, 0)
    swipe(mobile.get_by_role("button", name="12:00", exact=True), 0, 100)
    expect(crossed_out(mobile)).to_have_count(0)
    answered(0)

    mark(mobile, 1, 1).tap()
    expect(crossed_out(mobile)).to_have_count(1)
    mobile.get_by_label("Swipe to paint").tap()
    assert swipe(mark(mobile, 2, 6), 0, 2 * (mark(mobile, 2, 6).bounding_box()["height"] + 2)) == 0
    expect(crossed_out(mobile)).to_have_count(4)
    expect(mobile.locator("#chart-status")).to_have_text("Saved")
    answered(1)

    mobile.reload()
    for left in (1, 0):
        mobile.get_by_role("button", name="Undo").tap()
        expect(crossed_out(mobile)).to_have_count(left)
        expect(mobile.locator("#chart-status")).to_have_text("Saved")
    expect(mobile.get_by_role("button", name="Undo")).to_be_disabled()
    answered(0)
    mobile.reload()
    expect(mobile.locator("#available")).to_have_text("70")


def test_scrolling_paints_no_chart_of_a_directors(mobile):
    for address in ("/teachers/1/", "/groups/1/", "/rooms/1/", "/courses/1/", "/rules/1/"):
        mobile.goto(address)
        mobile.locator('[name=brush][value="0"]').tap()
        assert swipe(mark(mobile, 1, 6), 0, 200) < 0
        mark(mobile, 4, 6).tap()
        expect(crossed_out(mobile)).to_have_count(1)
        mobile.locator("#chart-undo").tap()
        expect(crossed_out(mobile)).to_have_count(0)
        for status in mobile.locator("#chart-status").all():
            expect(status).to_have_text("Saved")


def test_scrolling_moves_no_lecture_and_two_taps_do(mobile):
    mobile.get_by_role("link", name="Open the timetable").tap()
    card = mobile.locator('#panes > .pane td[data-day="1"] .card')
    assert swipe(card, 0, 100) < 0
    expect(mobile.locator(".card.held")).to_have_count(0)
    card.tap()
    expect(mobile.locator("#picked")).to_be_visible()
    assert swipe(card, 0, 100) < 0
    mobile.locator('#panes > .pane td[data-day="1"][data-period="2"]').tap()
    expect(mobile.locator("#outcome")).to_contain_text("G1 Maths moved to Tue at 10:00.")
    expect(mobile.locator("#workspace")).to_have_attribute("data-revision", "1")
