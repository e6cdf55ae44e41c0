import re

from playwright.sync_api import expect

from scheduling.exchange.reading import json_file
from solver.problem import Rule
from tests.builders import course, term

# Two days of four periods. The must leaves Sport only the first period, and the wish cannot be had.
SMALL = term(course("G1 Sport", 2), course("G1 Maths", 3), course("G1 Lab", 1))


def pick(director, search, title):
    director.follow("Rules")
    director.follow("Add a rule")
    director.page.get_by_label("Search").fill(search)
    director.page.get_by_role("link", name=title).first.click()
    director.page.wait_for_load_state()


def test_a_must_and_a_wish_from_the_page_to_the_grid_and_back(page, director):
    director.upload(SMALL)
    pick(director, "morning", "In the morning")
    page.get_by_label("G1 Sport").check()
    for time in ("09:00", "10:00", "11:00"):
        director.press(time)
    page.get_by_label("A must").check()
    must = "G1 Sport must start lectures only at 08:00"
    expect(page.locator("#reading")).to_contain_text(must)
    director.check_accessibility()
    director.press("Save")

    pick(director, "days off", "All groups should")
    page.get_by_label("How many", exact=True).fill("1")
    page.get_by_label("A wish of high importance").check()
    wish = "All groups should have lectures on at most 1 day a week"
    expect(page.locator("#reading")).to_contain_text(wish)
    director.press("Save")

    director.follow("Home")
    director.limit_time(3)
    director.press("Generate timetable")
    director.follow("Open the timetable")
    director.cell(0, 0).get_by_text("Sport").first.click()
    expect(director.cell(0, 3).locator(".verdict")).to_contain_text(re.compile(must))
    director.cell(0, 3).click()
    director.told(must)
    expect(page.get_by_role("button", name="Do it anyway")).to_be_visible()
    expect(director.cell(0, 0)).to_contain_text("Sport")

    director.follow("Rules")
    expect(page.get_by_role("listitem").filter(has_text=must)).to_contain_text("Kept")
    expect(page.get_by_role("listitem").filter(has_text=wish)).to_contain_text("Costs 10")
    director.check_accessibility()
    director.follow("See the lectures")
    page.locator("#where .lectures a").first.click()
    expect(page.locator(".card.pointed-at")).to_be_visible()


def test_in_spanish_courses_keep_the_order_in_which_they_are_ticked(page, director):
    director.upload(SMALL)
    director.press("Español")
    director.follow("Reglas")
    director.follow("Agregar una regla")
    director.check_accessibility()
    page.get_by_label("Buscar").fill("teoria antes")
    expect(page.get_by_role("heading", name="Docentes")).to_be_hidden()
    page.get_by_role("link", name="Teoría antes del laboratorio").click()
    page.wait_for_load_state()
    director.press("Guardar")
    expect(page.get_by_role("alert")).to_contain_text("Cursos: Marque al menos una casilla.")
    page.wait_for_load_state()
    for name in ("G1 Lab", "G1 Sport", "G1 Maths", "G1 Lab", "G1 Lab"):
        page.get_by_label(name).click()
    page.get_by_label("Obligatoria").check()
    expect(page.locator(".sentence")).to_contain_text("deben tener sus clases en el orden indicado")
    director.press("Guardar")
    director.follow("Editar")
    director.press("Guardar")
    director.press("Desactivar")
    expect(page.get_by_role("button", name="Activar", exact=True)).to_be_visible()
    [rule] = json_file.read(page.request.get("/versions/1/term.json").body()).problem.rules
    assert rule == Rule("in_order", courses=("G1 Sport", "G1 Maths", "G1 Lab"), active=False)
