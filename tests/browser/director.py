"""What a director does on the pages, in a few words."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from scheduling.exchange import term_file
from solver.problem import Timetable


class Director:
    checks_accessibility = True

    def __init__(self, page):
        self.page = page

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def follow(self, name):
        self.page.get_by_role("link", name=name, exact=True).first.click()
        self.page.wait_for_load_state()

    def upload(self, problem, timetable=None):
        self.page.goto("/")
        content = term_file.write(problem, timetable or Timetable())
        self.page.get_by_label("File").set_input_files(
            {"name": "term.json", "mimeType": "application/json", "buffer": content}
        )
        self.press("Upload")
        self.press("Import")

    def cell(self, day, period, week=0):
        """In the week in view, or in one of those beside it."""
        return self.page.locator(".pane").nth(week).locator(f'td[data-day="{day}"][data-period="{period}"]')

    def drag(self, source, target):
        source.hover()
        self.page.mouse.down()
        if source.locator(".card").count():  # Its teacher's week opens, and the cells shift.
            self.page.mouse.move(source.bounding_box()["x"] + 3, source.bounding_box()["y"] + 3)
            expect(self.page.locator("#picked")).to_be_visible()
        box = target.bounding_box()
        self.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=5)
        self.page.mouse.up()

    def told(self, words):
        expect(self.page.locator("#outcome")).to_contain_text(words)
        expect(self.page.locator("#announcer")).to_contain_text(words)

    def limit_time(self, seconds):
        self.page.get_by_text("Set a time limit").click()
        self.page.get_by_label("Seconds at most").fill(str(seconds))

    def rerun(self, how):
        self.page.get_by_text("Re-run", exact=True).click()
        self.press(how)
        expect(self.page.get_by_role("link", name="Open the timetable")).to_be_visible()

    def check_accessibility(self):
        if not self.checks_accessibility:
            return
        found = Axe().run(self.page).response["violations"]
        serious = [
            (v["id"], v["nodes"][0]["html"], v["nodes"][0]["failureSummary"])
            for v in found
            if v["impact"] in ("serious", "critical")
        ]
        assert serious == [], self.page.url
