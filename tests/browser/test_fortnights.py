"""Lectures that are held every other week, by mouse, keyboard and finger."""

from datetime import date, timedelta

import icalendar
import recurring_ical_events
from playwright.sync_api import expect

from tests.browser.director import Director
from tests.builders import course, teacher, term
from tests.labs import LABS, LABS_TIMETABLE

FIRST_MONDAY = date(2027, 1, 11)


def test_a_modules_lab_is_dragged_into_the_other_weeks_and_is_on_their_dates(director, page):
    teachers = [teacher("Ana", "Maths"), teacher("Eva"), teacher("Luis"), teacher("Sol")]
    director.upload(term(course("G1 Maths"), days=3, teachers=teachers))
    director.follow("Week")
    director.follow("Weeks of the term")
    page.get_by_label("Number of weeks").fill("6")
    director.press("Turn weeks on")
    director.follow("Courses")
    director.follow("Add a module")
    page.get_by_label("Subject").fill("Physics")
    page.get_by_label("Code").fill("PHY101")
    for name in ("G1", "Eva", "Luis", "Sol"):
        page.get_by_role("checkbox", name=name, exact=True).check()
    director.press("Add the module")
    director.follow("Home")
    director.press("Generate timetable")
    director.follow("Open the timetable")

    lab = page.locator("#panes > .pane .card:not(.continued):has(.in-weeks)")
    expect(lab).to_contain_text("PHY101 Physics")
    expect(lab.locator(".activity")).to_have_text("lab")
    other = {"odd": "even", "even": "odd"}[lab.locator(".in-weeks").text_content()]
    day, period = lab.evaluate("card => [card.closest('td').dataset.day, card.dataset.start].map(Number)")
    lab.hover()
    page.mouse.down()
    page.mouse.move(lab.bounding_box()["x"] + 3, lab.bounding_box()["y"] + 3)
    director.cell(day, period).locator(f'.verdict.free[data-label="{other}"]').hover()
    page.mouse.up()
    director.told(f"in {other} weeks")
    expect(lab.locator(".in-weeks")).to_have_text(other)
    director.check_accessibility()

    director.follow("Publish")
    page.get_by_label("First day").fill(FIRST_MONDAY.isoformat())
    page.get_by_label("Last day").fill((FIRST_MONDAY + timedelta(weeks=6, days=-3)).isoformat())
    director.press("Save")
    director.follow("Export")
    with page.expect_download() as download:
        director.press("Calendar file")
    calendar = icalendar.Calendar.from_ical(download.value.path().read_bytes())
    events = recurring_ical_events.of(calendar).at(2027)
    held = sorted((x.start.date(), x.start.hour) for x in events if "lab" in x["SUMMARY"])
    weeks = (0, 2, 4) if other == "odd" else (1, 3, 5)
    assert held == [(FIRST_MONDAY + timedelta(weeks=week, days=day), 8 + period) for week in weeks]


def test_the_keyboard_and_a_finger_reach_each_half_of_a_cell(director, page, browser):
    director.upload(LABS, LABS_TIMETABLE)
    director.follow("Timetable")
    director.cell(0, 1).press("Enter")
    expect(page.locator("#picked")).to_be_visible()
    for key in ("ArrowRight", "ArrowRight", "ArrowUp", "ArrowRight"):
        page.keyboard.press(key)
    expect(page.locator("#announcer")).to_contain_text("Even weeks · Free")
    page.keyboard.press("Enter")
    director.told("G1 Optics moved to Tue at 08:00 in even weeks.")
    expect(director.cell(1, 0).locator(".in-weeks")).to_have_text(["odd", "even"])

    page.get_by_label("Which weeks").select_option("2")
    expect(director.cell(1, 0).locator(".in-weeks")).to_have_text(["even"])
    director.follow("By room")
    expect(page.get_by_label("Which weeks")).to_have_value("2")

    size, login = {"width": 390, "height": 664}, page.context.storage_state()
    with browser.new_context(viewport=size, has_touch=True, locale="en", storage_state=login) as context:
        mobile = context.new_page()
        mobile.goto(page.url.partition("?")[0])
        mobile.locator(".card", has_text="Optics").tap()
        Director(mobile).cell(1, 0).locator(".verdict.swap[data-label=odd]").tap()
        expect(mobile.locator("#outcome")).to_contain_text("G1 Optics swapped with G1 Circuits.")
        expect(mobile.locator(".card", has_text="Optics").locator(".in-weeks")).to_have_text("odd")
