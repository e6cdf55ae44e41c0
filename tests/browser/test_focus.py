from playwright.sync_api import expect

from solver.problem import Lecture, Timetable
from tests.builders import course, teacher, term

TERM = term(
    course("G1 Maths"),
    course("G1 Law"),
    teachers=[teacher("Ana", "Maths"), teacher("Luis", "Law"), teacher("Eva", "Law")],
)
PLACED = Timetable(
    (Lecture("G1 Maths", 0, 0, 1, "R1"), Lecture("G1 Law", 1, 2, 1, "R1")), {"G1 Maths": "Ana", "G1 Law": "Luis"}
)


def test_the_focus_stays_on_the_lecture_through_every_edit(page, director):
    director.upload(TERM, PLACED)
    director.follow("Timetable")
    law = page.locator('#panes > .pane td:has(.card:has-text("Law")), #tray .card')
    panel = page.locator("#picked")

    def from_the_panel(button, words, unfold=None):
        page.keyboard.press("Enter")
        if unfold:
            panel.get_by_text(unfold).press("Enter")
        button.press("Enter")
        director.told(words)
        expect(law).to_be_focused()

    def named(name):
        return panel.get_by_role("button", name=name).first

    law.focus()
    from_the_panel(named("Lock"), "Lectures locked: 1.")
    from_the_panel(named("Unlock"), "Lectures unlocked: 1.")
    from_the_panel(named("R2"), "moved to room R2", "Change the room")
    from_the_panel(named("Eva"), "given to Eva", "Change the teacher")
    expect(law.locator(".held-teacher")).to_be_visible()
    from_the_panel(named("Tue at 08:00").or_(named("Mon at 09:00")).first, "G1 Law moved to")
    page.keyboard.press("Control+z")
    director.told("Undone: G1 Law moved to")
    expect(director.cell(1, 2)).to_be_focused()
    from_the_panel(named("To the tray"), "taken out to the tray")
    page.locator("#undo").press("Enter")
    director.told("Undone: G1 Law taken out")
    expect(director.cell(1, 2)).to_be_focused()
    page.keyboard.press("Enter")
    named("Let go").press("Enter")
    expect(director.cell(1, 2)).to_be_focused()
    page.locator("#lock-week").press("Enter")
    director.told("Lectures locked: 2.")
    expect(page.locator("#lock-week")).to_be_focused()
