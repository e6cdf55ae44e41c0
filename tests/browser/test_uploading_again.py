from playwright.sync_api import expect

from tests.scheduling.test_uploading_again import LIST, SHORTER


def upload(page, director, text):
    page.get_by_label("File").set_input_files({"name": "list.csv", "mimeType": "text/csv", "buffer": text.encode()})
    director.press("Upload")


def test_a_correction_is_shown_applied_and_undone(page, director):
    upload(page, director, LIST)
    director.press("Import")
    director.follow("Timetable")
    director.press("Lock this week")
    director.told("Lectures locked: 4.")

    director.follow("Import")
    upload(page, director, SHORTER[: SHORTER.index("Drawing")].replace("Biology", "Life science"))
    changes = page.locator("#changes")
    expect(changes).to_contain_text("Biology · Name: Biology → Life science")
    expect(changes).to_contain_text("Hours: 2 → 1")
    expect(changes).to_contain_text("0 in another room, 1 taken out")
    director.press("Remove them all")
    expect(changes).to_contain_text("Removed: 2B Drawing")
    director.check_accessibility()
    director.press("Import")
    director.follow("Timetable")
    expect(page.locator(".pane .card.locked", has_text="Life science")).to_have_count(3)

    director.follow("Versions")
    director.follow("Undo")
    expect(changes).to_contain_text("Added: 2B Drawing")
    director.check_accessibility()
    director.press("Undo")
    director.follow("Timetable")
    expect(page.locator(".pane .card.locked", has_text="Biology")).to_have_count(3)
    director.follow("Courses")
    expect(page.get_by_role("row", name="2B History")).to_contain_text("2")
    expect(page.get_by_role("link", name="2B Drawing")).to_be_visible()
