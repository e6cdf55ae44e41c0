"""Chains, advice and divided groups."""

from playwright.sync_api import expect

from solver.problem import Timetable
from tests.builders import course, term
from tests.scheduling.test_chains import IN_A_ROW, ROW
from tests.solver.test_advice import APART


def test_a_chain_is_drawn_accepted_by_keyboard_and_undone(page, director):
    director.upload(ROW, IN_A_ROW)
    director.follow("Timetable")
    director.cell(0, 0).click()
    expect(page.get_by_role("table", name="Ana")).to_be_visible()
    page.get_by_label("Show its room too").check()
    expect(page.get_by_role("table", name="R1")).to_be_visible()
    director.cell(0, 0).focus()
    for key in ("ArrowRight", "ArrowDown"):
        page.keyboard.press(key)
    expect(director.cell(0, 1, week=1)).to_be_focused()
    expect(page.locator("#words")).to_contain_text("Needs a chain")
    director.check_accessibility()
    page.keyboard.press("Enter")
    expect(page.locator("#chains")).to_contain_text("3 moves")
    expect(page.locator(".pane").first.locator(".arrival")).to_have_text(["→ 3 Maths", "→ 1 Art", "→ 2 Law"])
    director.check_accessibility()
    page.keyboard.press("Enter")
    director.told("Other lectures moved to make room: 2.")
    expect(page.locator(".grid .card b")).to_have_text(["Maths", "Art", "Law"])
    director.press("Undo")
    expect(page.locator(".grid .card b")).to_have_text(["Art", "Law", "Maths"])


def test_advice_is_tried_and_accepted(page, director):
    director.upload(APART)
    director.follow("Advice")
    director.press("Ask for advice")
    piece = page.get_by_role("listitem").filter(has_text="If Luis could teach on Mon at 09:00")
    expect(piece).to_contain_text("groups would wait 2 periods less")
    director.check_accessibility()
    piece.get_by_role("link", name="Try it").click()
    expect(page.get_by_role("region", name="Luis")).to_contain_text("Law")
    director.check_accessibility()
    director.press("Accept")
    expect(director.cell(0, 1)).to_contain_text("Law")
    expect(page.locator("#group_idle")).to_have_text("0")


def test_a_group_is_divided_through_to_its_published_page(page, director):
    director.upload(term(course("1A Theory"), days=1, periods=2), Timetable())
    director.follow("Groups")
    director.follow("1A")
    page.get_by_label("Sections, one on each line").fill("lab 1\nlab 2")
    director.check_accessibility()
    director.press("Divide into sections")
    page.goto(f"{page.url}?add")
    for subject, section in (("Chemistry", "1A lab 1"), ("Drawing", "1A lab 2")):
        page.get_by_label("Subject", exact=True).fill(subject)
        page.get_by_label("Hours a week").fill("1")
        page.get_by_label(section, exact=True).check()
        page.get_by_label("Taught from outside, or vacant").check()
        director.press("Add")
    director.follow("Home")
    director.press("Generate timetable")
    director.follow("Open the timetable")
    page.get_by_label("Whose week").select_option(label="1A")
    expect(page.get_by_role("table", name="1A", exact=True).locator(".card")).to_have_count(3)
    director.check_accessibility()
    director.follow("Publish")
    page.get_by_role("button", name="Publish Version").click()
    director.follow("Everyone")
    director.follow("1A")
    left, right = (page.locator(".abreast p", has_text=subject).bounding_box() for subject in ("Chemistry", "Drawing"))
    assert (left["y"], left["x"] + left["width"] <= right["x"]) == (right["y"], True)
    director.check_accessibility()
