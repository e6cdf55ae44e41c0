import openpyxl
from playwright.sync_api import expect

from solver.sample import sample_term


def test_from_the_first_account_to_excel_schedules(page, tmp_path):
    page.get_by_role("button", name="Open a sample term").click()
    page.get_by_label("Seconds at most").fill("600")
    page.get_by_role("button", name="Generate timetable").click()
    expect(page.locator("#rooms")).to_be_visible()
    page.reload()
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.locator("#unplaced")).to_have_count(0)
    page.get_by_role("button", name="Stop and keep the best").click()
    page.get_by_role("link", name="Open the timetable").click()

    rooms = int(page.locator("#rooms").inner_text())
    for view in ("By teacher", "By room", "By group"):
        page.get_by_role("link", name=view).click()
        expect(page.locator("table.week b").first).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel schedules").click()
    download.value.save_as(tmp_path / "schedules.xlsx")

    book, problem = openpyxl.load_workbook(tmp_path / "schedules.xlsx"), sample_term()
    assert {"Summary", *problem.group, *problem.teacher} <= set(book.sheetnames)
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert (summary["Rooms used"], summary["Hours placed"]) == (rooms, problem.hours)
    cells = [value.split("\n") for row in book["CS 1A"].values for value in row if value and "\n" in value]
    assert {subject for subject, _, _ in cells} == {c.subject for c in problem.courses if c.groups == ("CS 1A",)}
    assert all(subject in problem.teacher[name].subjects and room in problem.room for subject, name, room in cells)
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)
