from dataclasses import replace

from playwright.sync_api import expect

from solver.problem import Lecture, Room, Timetable
from tests.builders import course, term

ROOMS = [Room("R1", building="North"), Room("R2", building="South")]
TERM = replace(term(course("G1 Maths", teachers=()), course("G1 Law", teachers=()), rooms=ROOMS), name="Weeks")
PLACED = Timetable((Lecture("G1 Maths", 0, 0, 1, "R1"),))


def test_a_pattern_is_painted_and_given_to_a_course_in_its_row(page, director):
    director.upload(TERM, PLACED)
    director.follow("Week")
    director.follow("Weeks of the term")
    page.get_by_label("Number of weeks").fill("12")
    director.press("Turn weeks on")
    typed, week = page.get_by_role("textbox", name="Weeks", exact=True), page.locator(".strip button").nth
    typed.fill("9")
    expect(week(8)).to_have_attribute("aria-pressed", "true")
    week(0).drag_to(week(5))
    week(10).press("Space")
    expect(typed).to_have_value("1-6, 9, 11")
    director.check_accessibility()
    director.press("Add")
    director.follow("Courses")
    director.press("Edit")
    page.locator(".editing").get_by_label("Held", exact=True).select_option(label="in weeks 1–6, 9, 11")
    director.press("Save")
    expect(page.get_by_role("heading", name="Change the weeks of G1 Maths")).to_be_visible()
    director.press("Save")
    page.get_by_label("Any weeks").select_option("in weeks 1–6, 9, 11")
    expect(page.locator("#table tbody th")).to_have_text(["G1 Maths"])
    director.follow("Add a module")
    director.check_accessibility()


def test_a_short_day_cannot_be_painted_and_walks_lead_to_their_rule(page, director):
    director.upload(TERM, PLACED)
    director.follow("Week")
    director.follow("A day's own bells")
    page.get_by_label("Tue").fill("08:30-09:15")
    director.check_accessibility()
    director.press("Save")
    director.follow("Groups")
    director.follow("Availability")
    expect(page.locator("#available")).to_have_text("5")
    director.press("Tue")
    expect(page.locator("#chart-status")).to_have_text("Saved")
    expect(page.locator("#available")).to_have_text("4")
    expect(page.locator('[data-closed][data-mark="1"]')).to_have_count(3)
    director.follow("Rooms")
    director.follow("Walking minutes")
    page.get_by_label("North ↔ South").fill("15")
    director.press("Save")
    director.check_accessibility()
    director.follow("Give groups time to walk")
    expect(page.get_by_role("heading", name="Minutes to walk between buildings")).to_be_visible()
