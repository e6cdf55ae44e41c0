from playwright.sync_api import expect

from solver.problem import Lecture, Room, Timetable
from tests.builders import course, teacher, term
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE

SMALL = term(
    course("G1 Maths", 2),
    course("G1 Law"),
    course("G2 Law"),
    days=3,
    rooms=[Room("R1"), Room("R2"), Room("Lab", kind="lab")],
    teachers=[
        teacher("Ana", "Maths"),
        teacher("Luis", "Law"),
        teacher("Eva", "Maths", availability=("0000", "0000", "0000")),
    ],
)
PLACED = Timetable(
    (
        Lecture("G1 Maths", 0, 0, 1, "R1"),
        Lecture("G1 Maths", 0, 1, 1, "R1"),
        Lecture("G1 Law", 0, 2, 1, "R1"),
        Lecture("G2 Law", 1, 1, 1, "R1"),
    ),
    {"G1 Maths": "Ana", "G1 Law": "Luis", "G2 Law": "Luis"},
)


def mark(page, day, period):
    return page.locator(f'.chart td [data-day="{day}"][data-period="{period}"]')


def test_a_term_from_nothing(page, director):
    page.get_by_label("Name of the term").fill("Spring")
    page.get_by_label("Week").select_option("mornings")
    director.press("Create term")
    expect(page.get_by_text("Missing", exact=True)).to_have_count(4)
    for place, names in (("Rooms", ["R1", "R2"]), ("Groups", ["1A", "1B"])):
        director.follow(place)
        for name in names:
            page.get_by_label("Name").fill(name)
            director.press("Add")
    director.follow("Courses")
    director.follow("Give a curriculum to groups")
    page.get_by_label("1A").check()
    page.get_by_label("1B").check()
    page.get_by_label("Subjects and hours").fill("Maths, 4\nLaw\t3")
    director.press("Add the courses")
    expect(page.get_by_text("4 courses were added.")).to_be_visible()
    director.follow("Teachers")
    page.get_by_label("Name").fill("Ana")
    page.get_by_label("Maths").check()
    director.press("Add")
    page.get_by_label("Name").fill("Lusi")
    director.press("Add")
    page.get_by_role("row", name="Lusi").get_by_role("button", name="Edit").click()
    page.locator(".editing").get_by_label("Name").fill("Luis")
    director.press("Save")
    expect(page.get_by_role("link", name="Luis")).to_be_visible()
    director.follow("Home")
    expect(page.get_by_text("Nobody can teach Law.")).to_be_visible()
    director.follow("Expertise")
    director.press("Luis: Law")
    expect(page.get_by_label("Luis: Law")).to_have_attribute("aria-pressed", "true")
    director.follow("Loads")
    director.press("Ana: 1A Maths")
    expect(page.get_by_label("Ana: 1A Maths")).to_have_class("fixed")
    director.follow("Home")
    expect(page.get_by_text("The checks found nothing")).to_be_visible()
    page.get_by_label("Fewest rooms").check()
    director.press("Generate timetable")
    director.follow("Open the timetable")
    expect(page.locator(".grid .card")).to_have_count(7)
    expect(page.locator("#rooms")).to_have_text("1")


def test_paint_drag_swap_block_lock_undo_and_rerun(page, director):
    director.upload(SMALL, PLACED)
    director.follow("Teachers")
    director.follow("Luis")
    director.drag(mark(page, 2, 0), mark(page, 2, 1))
    expect(page.locator("#available")).to_have_text("10")
    expect(page.locator("#chart-status")).to_have_text("Saved")
    page.reload()
    expect(page.locator('.chart [data-mark="0"]')).to_have_count(2)

    director.follow("Timetable")
    director.cell(0, 2).click()
    expect(director.cell(2, 0).locator(".verdict.unavailable")).to_have_text("Unavailable: Luis")
    expect(director.cell(1, 1).locator(".verdict.chain")).to_contain_text("Luis is booked twice")
    expect(director.cell(0, 3).locator(".verdict.free b")).to_have_text("+1")
    director.cell(0, 3).hover()
    expect(page.locator("#words")).to_have_text("Free: group idle +1")
    expect(director.cell(0, 0).locator(".verdict.swap")).to_be_visible()
    director.check_accessibility()
    director.cell(1, 1).click()
    director.told("Luis is booked twice on Tue at 09:00")
    expect(director.cell(0, 2)).to_contain_text("Law")

    page.keyboard.press("Escape")
    director.drag(director.cell(0, 2), director.cell(0, 0))
    director.told("G1 Law swapped with G1 Maths.")
    director.drag(director.cell(0, 0), director.cell(1, 3))
    director.told("G1 Law moved to Tue at 11:00.")
    expect(page.locator("#teacher_idle")).to_have_text("1")
    page.reload()
    director.press("Undo")
    director.told("Undone")
    expect(director.cell(0, 0)).to_contain_text("Law")
    director.press("Redo")
    director.told("Redone")

    director.cell(1, 3).click()
    director.press("Lock")
    director.told("Lectures locked: 1.")
    director.rerun("Improve from here")
    expect(page.locator("#changes")).to_contain_text("1 lecture at another time")
    director.follow("Open the timetable")
    expect(director.cell(1, 3).locator(".card.locked")).to_contain_text("Law")
    expect(page.locator("#teacher_idle")).to_have_text("0")


def test_a_period_taken_from_a_teacher_is_repaired_with_one_move(page, director):
    director.upload(SMALL, PLACED)
    director.follow("Teachers")
    director.follow("Ana")
    mark(page, 0, 0).focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Space")
    expect(page.locator("#chart-status")).to_have_text("Saved")
    director.follow("Timetable")
    expect(director.cell(0, 1).locator(".card.clash")).to_be_visible()
    director.press("Repair with the fewest moves")
    expect(page.locator("#changes")).to_contain_text("1 lecture at another time")
    expect(page.locator("#changes")).to_contain_text("Mon at 09:00 →")
    director.check_accessibility()
    director.follow("Open the timetable")
    expect(page.locator(".grid .card")).to_have_count(3)
    expect(page.locator(".clash")).to_have_count(0)


def test_the_keyboard_forcing_other_rooms_and_a_stale_page(page, director):
    director.upload(SMALL, PLACED)
    director.follow("Timetable")
    colleague = page.context.new_page()
    colleague.goto(page.url)
    director.cell(0, 0).focus()
    for key in ("ArrowDown", "ArrowDown", "Enter", "ArrowRight", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    director.press("Do it anyway")
    director.told("G1 Law moved to Tue at 09:00.")
    expect(page.locator("#faults")).to_contain_text("Luis is booked twice")

    director.cell(0, 0).click()
    page.get_by_text("Change the teacher").click()
    expect(page.get_by_role("button", name="✕ Eva")).to_contain_text("Eva is unavailable on Mon at 08:00.")
    page.get_by_text("Change the room").click()
    expect(page.get_by_role("button", name="✕ Lab")).to_contain_text("not the kind of room")
    page.get_by_role("button", name="✓ R2").click()
    director.told("G1 Maths moved to room R2.")

    colleague.get_by_role("button", name="Lock this week").click()
    expect(colleague.locator("#outcome")).to_contain_text("your change was not made")
    expect(colleague.locator(".card.clash")).to_have_count(1)
    expect(colleague.locator(".card.locked")).to_have_count(0)


def test_painting_by_dragging_and_by_whole_lines(page, director):
    director.upload(SMALL)
    director.follow("Groups")
    director.follow("G1")
    director.drag(mark(page, 0, 0), mark(page, 1, 1))
    expect(page.locator("#available")).to_have_text("8")
    director.press("Wed")
    director.press("11:00")
    expect(page.locator("#too-few")).to_be_visible()
    expect(page.locator("#chart-status")).to_have_text("Saved")
    director.press("Save")
    expect(page.get_by_text("Saved.")).to_be_visible()
    expect(page.locator("#available")).to_have_text("2")


def test_priorities_are_compared_and_one_is_picked(page, director):
    director.upload(SMALL)
    director.press("Compare priorities")
    expect(page.get_by_role("button", name="Use this one")).to_have_count(3)
    director.check_accessibility()
    director.press("Use this one")
    expect(page.locator("#counts")).to_contain_text("4 placed")
    director.press("Use this one")
    expect(page.get_by_text("Done: Make Version 2 the current timetable.")).to_be_visible()
    director.follow("Versions")
    director.press("Compare")
    expect(page.locator("#changes")).to_be_visible()
    director.check_accessibility()


def test_no_page_has_a_serious_accessibility_fault(page, director):
    director.check_accessibility()
    director.upload(EVERYTHING, EVERYTHING_TIMETABLE)
    places = [link.get_attribute("href") for link in page.locator(".side a").all()]
    timetable = places[1]
    for address in (
        *places,
        *(f"{timetable}?by={by}" for by in ("teacher", "room", "all")),
        "/accounts/",
        "/password/",
        "/courses/1/",
        "/teachers/1/delete/",
    ):
        page.goto(address)
        director.check_accessibility()
