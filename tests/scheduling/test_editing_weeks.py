"""Editing a timetable whose weeks differ."""

from dataclasses import replace

import pytest

from scheduling.differences import words
from scheduling.differences.difference import Difference, between
from scheduling.differences.states import State
from scheduling.editing.changes import Change
from scheduling.editing.replaying import replayed
from scheduling.editing.working_timetable import WorkingTimetable
from scheduling.models import Run
from scheduling.services import store, terms
from scheduling.services.edit_records import PatternIsGone, change_of
from solver.problem import Lecture, Timetable
from tests.labs import LABS, LABS_TIMETABLE

LECTURE, OPTICS, CIRCUITS, SEMINAR = LABS_TIMETABLE.lectures


class Page:
    """The week of G1."""

    def __init__(self, client, problem=LABS, timetable=LABS_TIMETABLE):
        self.client, self.version = client, terms.create(problem, timetable, None).current

    def get(self, page="", **values):
        self.version.refresh_from_db()
        return self.client.get(f"/versions/{self.version.pk}/{page}", {"revision": self.version.revision, **values})

    def pick(self, lecture):
        return self.version.lectures.get(course__name=lecture.course).pk

    def marks(self, pick, **values):
        cells = self.get("preview/", pick=pick, **values).json()["cells"]
        return {(x["day"], x["period"], x["weeks"]): x for x in cells}

    def edit(self, action, lecture=None, page="edit", **values):
        self.version.refresh_from_db()
        data = {"action": action, "revision": self.version.revision, "pick": lecture and self.pick(lecture)} | values
        return self.client.post(
            f"/versions/{self.version.pk}/{page}/", {k: v for k, v in data.items() if v is not None}
        )

    def shown(self, **values):
        rows = self.get(**values).context["grid"]["rows"]
        return {x["card"].lecture for row in rows for _cell, cards, *_rest in row["cells"] for x in cards}

    @property
    def lectures(self):
        return set(store.read(self.version.term_id)[1].lectures)


@pytest.fixture
def page(admin_client):
    return Page(admin_client)


def test_a_lecture_changes_its_weeks_in_its_own_cell_and_back(page):
    assert (
        "G1 Optics moved to Mon at 09:00 in even weeks."
        in page.edit("move", OPTICS, day=0, period=1, weeks="even").text
    )
    assert page.lectures == {LECTURE, OPTICS._replace(weeks="even"), CIRCUITS, SEMINAR}
    page.edit("undo")
    assert page.lectures == set(LABS_TIMETABLE.lectures)


def test_two_labs_share_a_cell_and_a_room_and_can_trade_weeks(page):
    page.edit("move", OPTICS, day=1, period=0, weeks="even")
    assert {OPTICS._replace(day=1, period=0, weeks="even"), CIRCUITS} < page.lectures
    assert "swapped with" in page.edit("move", OPTICS, day=1, period=0, weeks="odd").text
    assert {OPTICS._replace(day=1, period=0), CIRCUITS._replace(weeks="even")} < page.lectures


@pytest.mark.parametrize(
    ("lecture", "values", "said"),
    [
        (OPTICS, {"day": 0, "period": 3, "weeks": "first half"}, "your change was not made"),
        (LECTURE, {"day": 0, "period": 3, "weeks": "odd"}, "your change was not made"),
        (OPTICS, {"day": 2, "period": 2}, "past the end of the day"),
        (OPTICS, {"day": 0, "period": 2, "weeks": "even"}, "G1 is booked twice on Mon at 10:00 in week 2"),
        (SEMINAR, {"day": 0, "period": 2, "weeks": "second half"}, "This lecture is locked."),
    ],
)
def test_a_refused_drop_says_why(page, lecture, values, said):
    assert said in page.edit("move", lecture, **values).text
    assert page.lectures == set(LABS_TIMETABLE.lectures)


def test_each_pattern_has_its_own_mark_with_the_effect_on_the_mean_week(page):
    marks = page.marks(page.pick(OPTICS))
    assert [marks[1, 0, name]["state"] for name in ("odd", "even")] == ["swap", "free"]
    assert (0, 1, "odd") not in marks and (2, 2, "odd") not in marks
    assert (marks[0, 1, "even"]["part"], marks[0, 1, "even"]["label"]) == (1, "even")
    assert marks[1, 2, "odd"]["words"] == "Odd weeks · Free: group idle +0.75"
    assert {key[2] for key in page.marks(page.pick(OPTICS), week=3)} == {"odd"}


def test_with_many_patterns_a_cell_offers_its_best(admin_client):
    courses = tuple(replace(x, weeks=tuple(LABS.weeks)) if x.id == OPTICS.course else x for x in LABS.courses)
    page = Page(admin_client, replace(LABS, courses=courses))
    marks = page.marks(page.pick(OPTICS))
    assert len({key[:2] for key in marks}) == len(marks)
    assert marks[0, 2, "second half"]["state"] == marks[1, 3, "odd"]["state"] == "free"


def test_the_tray_has_each_block_with_its_weeks(admin_client):
    courses = (replace(LABS.courses[0], hours=2, block_weeks=((), ("odd", "even"))),)
    page = Page(admin_client, replace(LABS, courses=courses), Timetable())
    weekly, fortnightly = page.get().context["tray"]
    assert (weekly["weeks"], fortnightly["weeks"]) == ("", "odd / even")
    assert {key[2] for key in page.marks(weekly["pick"])} == {""}
    page.edit("move", pick=fortnightly["pick"], day=0, period=0, weeks="even")
    assert page.lectures == {Lecture(LECTURE.course, 0, 0, weeks="even")}
    assert [item["pick"] for item in page.get().context["tray"]] == [weekly["pick"]]


def test_one_week_or_one_activity_is_shown(page):
    assert page.shown() == page.shown(week=99, activity="none such") == set(LABS_TIMETABLE.lectures)
    assert page.shown(week=2) == {LECTURE, SEMINAR}
    assert page.shown(activity="LAB") == {OPTICS, CIRCUITS}
    assert page.get(week=2, activity="lab").context["view"].query.endswith("&week=2&activity=lab")


def test_all_groups_shows_every_card_of_a_cell(page):
    page.edit("move", OPTICS, day=1, period=0, weeks="even")
    (group,) = page.get(by="all").context["overview"]
    content = group["rows"][0][1][1][1]
    assert content.index("ELE110<small>▲odd") < content.index("PHY101<small>▲even")


def test_a_plain_term_has_no_word_of_weeks_or_activities(admin_client, term):
    page = admin_client.get(term.current.get_absolute_url()).text
    assert not any(word in page for word in ("which-week", "which-activity", 'class="tags"', 'class="bell'))


def test_the_longer_search_locks_the_weeks_that_were_meant(page):
    page.edit("move", OPTICS, "search-longer", day=0, period=0, weeks="even")
    run = Run.objects.get()
    assert Lecture(OPTICS.course, 0, 0, locked=True, weeks="even") in store.read(run.term_id, run.source)[1].lectures


def test_leaving_a_clash_of_three_is_no_new_clash():
    weekly = [LECTURE, LECTURE._replace(course=SEMINAR.course), OPTICS._replace(period=0)]
    working = WorkingTimetable(LABS, Timetable(tuple(weekly)))
    assert not working.judge(Change((weekly[2],), (OPTICS,))).clashes


def test_an_edit_is_carried_over_to_the_lecture_of_its_own_block():
    course = replace(LABS.courses[0], hours=2, block_weeks=((), ("odd", "even")))
    odd, even = LECTURE._replace(day=2, weeks="odd"), LECTURE._replace(period=1, weeks="even")
    working = WorkingTimetable(replace(LABS, courses=(course,)), Timetable((LECTURE, odd)))
    change = replayed(working, Change((odd._replace(day=1),), (even,)), "GCT")
    assert (change.removed, change.added) == ((odd,), (even,))


def test_a_step_outlasts_its_patterns_name_but_not_its_weeks(page):
    page.edit("move", OPTICS, day=0, period=1, weeks="even")
    stored, edit = store.read(page.version.term_id)[0], page.version.edits.get()

    def step_under(weeks):
        return change_of(replace(stored, problem=replace(LABS, weeks=weeks)), edit.before, edit.after)

    assert step_under({"odd": "1010", "B": "0101"}).added == (OPTICS._replace(weeks="B"),)
    with pytest.raises(PatternIsGone):
        step_under({"odd": "1010"})


def test_other_weeks_are_a_move_and_figures_are_the_mean_weeks():
    after = Timetable((LECTURE, OPTICS._replace(weeks="even"), CIRCUITS, SEMINAR._replace(period=3)))
    found = between(State(LABS, LABS_TIMETABLE), State(LABS, after))
    assert found.counts["moved"] == 2 and Difference.from_json(found.to_json()) == found
    assert "Mon at 09:00 in odd weeks → Mon at 09:00 in even weeks" in [str(x.changes[0]) for x in found.courses]
    assert ("Idle periods of groups, per week", 0.25, 0.75) in words.figures(found)


def test_turning_weeks_on_changes_no_figure():
    timetable = Timetable((LECTURE, SEMINAR._replace(weeks=None)))
    problem = replace(LABS, courses=tuple(replace(x, weeks=()) for x in LABS.courses))
    assert between(State(replace(problem, weeks={}), timetable), State(problem, timetable)).figures == {}
