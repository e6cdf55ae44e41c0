from playwright.sync_api import expect

# The teachers are under Tutor's heading by mistake: Responsable has them. Rosa is in two places on Monday.
LIST = """Grupo,Materia,Tutor,Responsable,Día,Hora,Aula
1A,Arte,Eva Mora,Rosa Vega,Lunes,8:00-9:00,A1
1A,Derecho,Eva Mora,Ben Okoro,Martes,9:00-10:00,A1
1B,Coro,Luis Gil,Rosa Vega,Lunes,8:00-9:00,A2
1B,Derecho,Luis Gil,Ben Okoro,Martes,8:00-9:00,A2
"""


def upload(page, director, text, encoding="utf-8"):
    page.goto("/")
    content = text.encode(encoding)
    page.get_by_label("File").set_input_files({"name": "list.csv", "mimeType": "text/csv", "buffer": content})
    director.press("Upload")


def test_a_column_is_corrected_and_the_timetable_repaired(page, director):
    upload(page, director, LIST)
    expect(page.get_by_role("row", name="1A Arte").last).to_contain_text("Eva Mora")
    page.get_by_label("“Responsable”").select_option(label="Teacher")
    expect(page.locator("#outcome").get_by_role("row", name="1A Arte")).to_contain_text("Rosa Vega")
    expect(page.get_by_label("“Tutor”")).to_have_value("")
    director.check_accessibility()
    director.press("Import")
    director.follow("Timetable")
    expect(page.locator("#faults")).to_contain_text("Rosa Vega is booked twice")
    director.press("Repair with the fewest moves")
    expect(page.locator("#changes")).to_contain_text("1 lecture at another time")
    director.follow("Open the timetable")
    expect(page.locator(".clash")).to_have_count(0)

    upload(page, director, LIST.replace("Rosa Vega", "Ana Ruiz"))
    expect(page.get_by_label("“Responsable”")).to_have_value("teacher")

    upload(page, director, "Qué,Quiénes,Cuánto\nArte,uno,dos\nCoro,uno,3\n")
    expect(page.get_by_role("button", name="Import")).to_be_disabled()
    for heading, role in (("Qué", "subject"), ("Quiénes", "group"), ("Cuánto", "hours")):
        page.get_by_label(f"“{heading}”").select_option(role)
        expect(page.get_by_label(f"“{heading}”").locator("[selected]")).to_have_attribute("value", role)
    expect(page.get_by_role("alert").first).to_contain_text("“dos” is not a whole number")
    page.get_by_label("What should be done with them?").select_option("leave")
    expect(page.locator("#outcome").get_by_role("row", name="uno Coro")).to_be_visible()
    expect(page.get_by_role("button", name="Import")).to_be_enabled()


def test_garbled_names_are_mended_by_choosing_the_right_spelling(page, director):
    upload(page, director, "Subject;Group;Teacher;Hours\nČeština;1A;Jiří Dvořák;2\n", "cp1250")
    page.get_by_label("Which of these is spelt right?").select_option(label="Čeština, Jiří, Dvořák (Windows-1250)")
    expect(page.locator("#outcome").get_by_role("row", name="1A Čeština")).to_contain_text("Jiří Dvořák")
    director.press("Import")
    assert "Jiří Dvořák" in page.request.get("/versions/1/term.json").text()
