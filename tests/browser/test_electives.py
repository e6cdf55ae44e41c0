"""From a list of enrolments to a student's own week."""

import re
import zipfile
from dataclasses import replace

from playwright.sync_api import expect

from tests.browser.director import Director
from tests.browser.test_uploading_again import upload
from tests.electives import ELECTIVES

ENROLMENTS = "Student,Group,Course\n" + "".join(
    f"{student.id},{''.join(student.groups)},{course}\n" for student in ELECTIVES.students for course in student.courses
)


def test_enrolments_are_uploaded_and_a_student_builds_their_week(director, page, phone, tmp_path):
    director.upload(replace(ELECTIVES, students=(), option_sets=()))
    director.follow("Import")
    upload(page, director, ENROLMENTS)
    director.press("Import")
    director.follow("Home")
    director.press("Generate timetable")
    director.follow("Open the timetable")
    expect(page.locator(".card.option")).to_have_count(2)
    expect(page.locator("#student-clashes")).to_have_count(0)

    week = page.locator("#panes > .pane")
    week.locator(".card.option", has_text="Choir").click()
    maths = week.locator("td", has=page.locator(".card", has_text="Maths")).locator(".verdict")
    maths.hover()
    expect(page.locator("#words")).to_contain_text("12 students would clash")
    director.check_accessibility()
    maths.click()
    expect(page.locator("#student-clashes")).to_contain_text("A clash for 12 students")
    expect(week.locator(".students-clash")).to_have_count(2)
    director.follow("See who is affected")
    expect(page.locator("main")).to_contain_text("Choir")

    director.follow("Publish")
    page.get_by_role("button", name="Publish Version").click()
    phone.goto(page.locator("input[value*='/p/']").input_value())
    phone.get_by_role("link", name="Armar mi semana").tap()
    phone.get_by_label("Su grupo", exact=True).select_option(label="G1")
    phone.get_by_role("checkbox", name="Choir").tap()
    expect(phone.locator("#clashes")).to_contain_text("Maths, Choir")
    phone.get_by_role("checkbox", name="Choir").tap()
    phone.get_by_role("searchbox").fill("ar")
    phone.get_by_role("checkbox", name="Art").tap()
    phone.get_by_role("button", name="English").tap()
    expect(phone.get_by_label("Your group", exact=True)).to_be_visible()

    def shows_the_choice():
        expect(phone.locator(".agenda b")).to_have_count(3)
        assert sorted(phone.locator(".agenda b").all_inner_texts()) == ["Art", "Law", "Maths"]
        assert phone.evaluate("document.documentElement.scrollWidth") == 375

    shows_the_choice()
    Director(phone).check_accessibility()
    calendar = phone.request.get(phone.locator("#address").input_value()).text()
    assert sorted(re.findall(r"SUMMARY:(\w+)", calendar)) == ["Art", "Law", "Maths"]

    with page.expect_download() as download:
        director.press("Download the website")
    with zipfile.ZipFile(download.value.path()) as archive:
        archive.extractall(folder := tmp_path / "site")
    phone.goto((folder / "index.html").as_uri())
    phone.get_by_role("link", name="G1").tap()
    phone.get_by_role("link", name="Build my own week").tap()
    phone.get_by_role("searchbox").fill("art")
    phone.get_by_role("checkbox", name="Art").tap()
    phone.reload()
    shows_the_choice()
