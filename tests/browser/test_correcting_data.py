"""Merging, joining sections and changing the week, each seen first and undone afterwards."""

from playwright.sync_api import expect

from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE


def test_a_merge_a_joining_and_a_new_week_are_shown_before_they_are_made(page, director):
    director.upload(EVERYTHING, EVERYTHING_TIMETABLE)
    director.follow("Teachers")
    director.follow("Ortiz")
    director.follow("Merge with another")
    page.get_by_label("Merge it with").select_option(label="Núñez")
    director.check_accessibility()
    director.press("Continue")
    expect(page.locator("#changes .error").first).to_contain_text("Ortiz")
    director.press("Merge")
    expect(page.get_by_label("Most courses")).to_have_value("3")
    director.follow("Undo this")
    director.press("Undo")
    director.follow("Teachers")
    expect(page.get_by_role("link", name="Núñez", exact=True)).to_be_visible()

    director.follow("Groups")
    director.follow("G1")
    page.get_by_label("Sections, one on each line").fill("x\ny")
    director.press("Divide into sections")
    director.follow("Groups")
    director.follow("G1 y")
    director.follow("Join the sections of G1")
    director.press("Continue")
    director.press("Join the sections")
    expect(page.get_by_role("heading", name="G1", exact=True)).to_be_visible()

    director.follow("Week")
    page.get_by_label("Days", exact=True).fill("Mon\nSat")
    page.get_by_label("Periods", exact=True).fill("7-8\n8-9\n9-10\n10-11")
    director.press("Save")
    expect(page.get_by_label("stay at their time of day")).to_be_checked()
    page.get_by_label("A new day takes over").check()
    director.check_accessibility()
    director.press("Continue")
    director.press("Change the week")
    director.follow("Timetable")
    expect(director.cell(1, 2)).to_contain_text("Maths")
