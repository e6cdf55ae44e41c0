from playwright.sync_api import expect

from tests.browser.director import Director
from tests.files import planning_workbook


def test_from_a_planning_workbook_to_published_schedules(page, director, phone):
    director.press("Español")
    file = {"name": "Planeación.xlsx", "mimeType": "application/octet-stream", "buffer": planning_workbook()}
    page.get_by_label("Archivo").set_input_files(file)
    director.press("Subir")
    expect(page.get_by_role("heading", name="¿Qué significan los colores?")).to_be_visible()
    director.check_accessibility()
    page.get_by_label("Cuántas son").fill("A1, A2, A3, A4")
    page.get_by_label("Cuántas son").blur()
    expect(page.get_by_text("Aulas (altas: 4,")).to_be_visible()
    director.press("Importar")

    director.follow("Consultar docentes")
    director.press("Crear enlaces para todos")
    phone.goto(page.get_by_role("textbox", name="Eva Mora").input_value())
    phone.locator('[data-mark][data-day="0"][data-period="0"]').tap()
    expect(phone.locator("#chart-status")).to_have_text("Guardado")
    Director(phone).check_accessibility()
    page.reload()
    expect(page.get_by_text("Respondieron: 1 de 3")).to_be_visible()

    director.follow("Inicio")
    director.press("Generar horario")
    director.follow("Abrir el horario")
    director.follow("Publicar")
    director.press("Publicar Versión 2")
    phone.goto(page.get_by_label("Dirección").input_value())
    Director(phone).follow("MEC 1-1")
    expect(phone.get_by_text("Álgebra").locator("visible=true").first).to_be_visible()
    assert phone.evaluate("document.documentElement.scrollWidth") <= phone.viewport_size["width"]
    Director(phone).check_accessibility()
