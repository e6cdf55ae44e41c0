import openpyxl
from playwright.sync_api import expect

from solver.sample import sample_term
from tests.browser.director import Director
from tests.examples import endless_term


def test_from_the_first_account_to_excel_schedules(page, tmp_path):
    # Without the wishes the best timetable is proven, so the run ends by itself.
    sample = page.locator("form", has=page.get_by_role("button", name="Open a sample term"))
    sample.get_by_label("Begin with the common wishes").uncheck()
    sample.get_by_role("button", name="Open a sample term").click()
    expect(page.get_by_label("Best for people")).to_be_checked()
    page.get_by_text("More", exact=True).click()
    page.get_by_label("Students' gaps first, then rooms, then teachers' gaps").check()
    page.get_by_role("button", name="Generate timetable").click()
    expect(page.get_by_text("Proven best")).to_be_visible()
    expect(page.get_by_text("fewer is impossible")).to_be_visible()
    page.get_by_role("link", name="Open the timetable").click()

    rooms = int(page.locator("#rooms").inner_text())
    for view in ("By teacher", "By room", "By group"):
        page.get_by_role("link", name=view).click()
        expect(page.locator("table.week b").first).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel schedules").click()
    download.value.save_as(tmp_path / "schedules.xlsx")

    book, problem = openpyxl.load_workbook(tmp_path / "schedules.xlsx"), sample_term()
    # A run may leave a teacher with no course, and so with no sheet.
    said = " ".join(str(value) for group in problem.group for row in book[group].values for value in row)
    teaching = {name for name in problem.teacher if name in said}
    assert teaching and {"Summary", *problem.group, *teaching} <= set(book.sheetnames)
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert (summary["Rooms used"], summary["Hours placed"]) == (rooms, problem.hours)
    cells = [value.split("\n") for row in book["CS 1A"].values for value in row if value and "\n" in value]
    assert {subject for subject, _, _ in cells} == {c.subject for c in problem.courses if c.groups == ("CS 1A",)}
    assert all(subject in problem.teacher[name].subjects and room in problem.room for subject, name, room in cells)
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)


def test_a_run_survives_a_reload_shows_its_best_stops_and_goes_on(page, director):
    director.upload(endless_term())
    expect(page.get_by_label("Seconds at most")).to_be_hidden()
    director.limit_time(3600)
    director.press("Generate timetable")
    expect(page.locator("#rooms")).to_be_visible()
    page.reload()
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.get_by_text("Placing lectures and closing gaps")).to_be_visible()
    watching = page.context.new_page()
    watching.goto(page.get_by_role("link", name="Open the best so far").get_attribute("href"))
    watching.get_by_role("link", name="By group").click()
    watching.get_by_label("Whose week").select_option(label="G7")
    expect(watching.get_by_role("region", name="G7", exact=True)).to_be_visible()
    expect(watching.get_by_text("Provisional.")).to_be_visible()
    expect(watching.locator("table.week b").first).to_be_visible()
    director.press("Stop and keep the best")
    expect(page.get_by_role("heading", name="Stopped")).to_be_visible()
    expect(watching.get_by_text("It was stopped by hand.")).to_be_visible()
    expect(watching.get_by_text("Provisional.")).to_be_hidden()
    Director(watching).check_accessibility()

    def figures():
        return [int(page.locator(f"#{aim}").inner_text()) for aim in ("group_idle", "rooms")]

    before = figures()
    director.press("Keep searching")
    expect(page.get_by_role("progressbar", name="Search since the last improvement")).to_be_visible()
    expect(page.locator("#rooms")).to_be_visible()
    director.press("Stop and keep the best")
    expect(page.get_by_role("heading", name="Stopped")).to_be_visible()
    assert figures() <= before
    director.follow("Open the timetable")
    expect(page.locator(".grid .card").first).to_be_visible()
