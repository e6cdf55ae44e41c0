import io

from openpyxl import load_workbook
from playwright.sync_api import expect

from scheduling.exchange.writing.sheets import XLSX_TYPE, saved
from tests.builders import course, term


def test_one_of_a_teachers_forms_is_ticked_and_taken_in(page, director):
    director.upload(term(course("G1 Maths")))
    director.follow("Ask teachers")
    form, files = (
        page.request.get(page.get_by_role("link", name="Excel form", exact=True).get_attribute("href")).body(),
        [],
    )
    for cell in ("B6", "C7"):
        book = load_workbook(io.BytesIO(form))
        book.active[cell] = "no"
        files.append({"name": f"{cell}.xlsx", "mimeType": XLSX_TYPE, "buffer": saved(book)})
    page.get_by_label("Returned forms").set_input_files(files)
    expect(page.get_by_role("button", name="Take in")).to_be_disabled()
    director.check_accessibility()
    first, second = page.get_by_label("T Maths").all()
    first.check()
    second.check()
    expect(first).not_to_be_checked()
    director.press("Take in the ticked forms")
    expect(page.get_by_text("1 form was taken in.")).to_be_visible()
    director.follow("T Maths")
    expect(page.locator('.chart [data-mark="0"]')).to_have_accessible_name("Tue 09:00: Unavailable")
