from playwright.sync_api import expect

from solver.problem import Group, Lecture, Student, Timetable
from tests.builders import course, term

COURSES = [course(f"G1 {subject}", teachers=()) for subject in ("Law", "Seminar A", "Seminar B")]
TERM = term(*COURSES, groups=[Group("G1", size=4)], students=tuple(Student(x, ("G1",)) for x in ("Ada", "Bo", "Cy")))
PLACED = Timetable(tuple(Lecture(x.id, 0, n // 2, 1, f"R{1 + n % 2}") for n, x in enumerate(COURSES)))


def test_seminars_become_options_and_students_are_dealt_out_and_moved(page, director):
    director.upload(TERM, PLACED)
    director.follow("Students")
    page.get_by_label("Search").fill("bo")
    expect(page.locator("#table tbody th")).to_have_text(["Bo"])
    director.check_accessibility()
    director.follow("Options")
    director.follow("Add a set of options")
    page.get_by_label("Name", exact=True).fill("Seminars")
    for name in ("G1", "G1 Seminar A", "G1 Seminar B"):
        page.get_by_label(name, exact=True).check()
    page.get_by_label("Who decides").select_option("Students are dealt out")
    director.check_accessibility()
    director.press("Save")
    expect(page.get_by_role("heading", name="What will change")).to_be_visible()
    director.press("Save")
    director.follow("Deal the students out")
    director.press("Deal the students out")
    expect(page.locator("section tbody td:nth-child(2)")).to_have_text(["1", "2"])
    director.check_accessibility()
    director.follow("Clashes")
    director.check_accessibility()
    page.locator("tbody td a").click()
    expect(page.get_by_text("A clash on Mon at 08:00")).to_be_visible()
    director.check_accessibility()
    page.get_by_label("Seminars", exact=True).select_option("Seminar B (2/2)")
    director.press("Save")
    expect(page.get_by_text("Seminar B now has more students (3) than seats (2).")).to_be_visible()
    expect(page.get_by_label("Keep in Seminar B when dealing")).to_be_checked()
