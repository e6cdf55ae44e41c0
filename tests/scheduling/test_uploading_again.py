"""A list is uploaded, worked on, corrected and uploaded again."""

from dataclasses import replace

import pytest

from scheduling.exchange.reading.correcting import Correction
from scheduling.models import Term
from scheduling.services import imports, items, store
from scheduling.services.refusal import NotAllowed
from scheduling.services.rights import Rights
from solver.problem import Timetable, Walk
from tests.scheduling.pages import confirm, undo, upload
from tests.scheduling.test_choices_are_kept import now, send

LIST = """Subject,Group,Teacher,Monday,Tuesday,Wednesday,Room
Biology,2A,Nora Whitfield,08:00-10:00,,08:00-09:00,B1
History,2A,Owen Achebe,10:00-11:00,08:00-09:00,,B1
History,2B,Owen Achebe,08:00-09:00,09:00-10:00,,B2
Drawing,2B,Paula Lindqvist,,,09:00-11:00,B2
"""
SHORTER = LIST.replace("08:00-09:00,09:00-10:00,,B2", "08:00-09:00,,,B2")
WITHOUT_DRAWING = LIST[: LIST.index("Drawing")]


@pytest.fixture
def term(admin_client):
    """With a lecture moved, one locked, and a course typed in."""
    confirm(admin_client, upload(admin_client, "list.csv", LIST.encode()))
    term = Term.objects.get()
    send(admin_client, term, "move", "2A History", day=1, period=2)
    send(admin_client, term, "lock", "2A Biology", scope="course")
    with store.changing(term.pk):
        term.courses.create(term=term, name="Chess", subject=term.subjects.create(name="Chess"), hours=1)
    return term


def state(term):
    return store.read(term.pk)[0].problem, set(now(term).lectures)


def test_the_same_file_again_changes_nothing(admin_client, term):
    items.toggle_teacher(row := term.courses.get(name="2B Drawing"), row.revision, term.teachers.first())
    before, preview = state(term), upload(admin_client, "list.csv", LIST.encode(), term)
    assert "the term already has all that is in the file" in preview.text
    confirm(admin_client, preview)
    assert (state(term), term.versions.count(), term.steps.count()) == (before, 1, 0)


def test_the_director_can_go_back_to_the_file(admin_client, term):
    answers = {"into": term.pk, "answer-since": "file"}
    preview = admin_client.post(upload(admin_client, "list.csv", LIST.encode(), term).request["PATH_INFO"], answers)
    assert "Tuesday at 10:00 → Tuesday at 08:00" in preview.text
    confirm(admin_client, preview, **answers)
    assert ("2A History", 1, 0, 1) in {x.spot for x in now(term).lectures}


def test_a_correction_changes_only_its_course_and_is_undone(admin_client, term):
    before, preview = state(term), upload(admin_client, "new.csv", SHORTER.encode(), term)
    assert preview.context["shown"].difference.counts == {"taken_out": 1}
    confirm(admin_client, preview)
    problem, lectures = state(term)
    assert (problem.course["2B History"].hours, [x.spot for x in before[1] ^ lectures]) == (
        1,
        [("2B History", 1, 1, 1)],
    )
    undo(admin_client, term)
    assert state(term) == before


def test_a_renamed_subject_keeps_its_row_and_its_locks(admin_client, term):
    pk, locked = term.courses.get(name="2A Biology").pk, len(now(term).locks().lectures)
    confirm(admin_client, upload(admin_client, "new.csv", LIST.replace("Biology", "Life science").encode(), term))
    assert (term.courses.get(pk=pk).subject.name, len(now(term).locks().lectures)) == ("Life science", locked)
    assert term.courses.count() == 5


def test_what_the_file_has_lost_is_named_kept_and_removed_with_one_click(admin_client, term):
    before = state(term)
    confirm(admin_client, upload(admin_client, "new.csv", WITHOUT_DRAWING.encode(), term))
    preview = upload(admin_client, "new.csv", WITHOUT_DRAWING.encode(), term)
    assert (state(term), preview.context["shown"].missing) == (before, ("2B Drawing",))
    clicked = {"into": term.pk, "remove-all": "1", "missing": "2B Drawing"}
    preview = admin_client.post(preview.request["PATH_INFO"], clicked)
    assert "Removed: <b>2B Drawing" in preview.text
    confirm(admin_client, preview, remove="2B Drawing")
    assert state(term)[0].course.keys() == before[0].course.keys() - {"2B Drawing"}
    undo(admin_client, term)
    assert state(term) == before


def test_another_list_names_none_of_this_ones_courses(admin_client, term):
    other = LIST.splitlines()[0] + "\nMusic,2B,Paula Lindqvist,,10:00-11:00,,B2\n"
    before, preview = state(term), upload(admin_client, "more.csv", other.encode(), term)
    assert preview.context["shown"].missing == ()
    confirm(admin_client, preview)
    assert [x.course for x in state(term)[1] ^ before[1]] == ["2B Music"]


IN_WEEKS = """Subject,Group,Teacher,Day,Time,Weeks
Art,2A,Nora Whitfield,Mon,8:00-9:00,1-3
Law,2A,Owen Achebe,Mon,8:00-9:00,4-6
Latin,2A,Owen Achebe,Tue,9:00-10:00,
"""


@pytest.mark.parametrize(
    ("edition", "day", "weeks"),
    [
        (IN_WEEKS, 2, "1–3"),
        ("\n".join(row.rpartition(",")[0] for row in IN_WEEKS.splitlines()), 2, "1–3"),
        (IN_WEEKS.replace("1-3", "1-2"), 0, "1–2"),
    ],
    ids=["the same", "without weeks", "other weeks"],
)
def test_a_move_made_here_stays_unless_the_list_corrects_the_weeks(admin_client, edition, day, weeks):
    preview = upload(admin_client, "list.csv", IN_WEEKS.encode())
    assert "Monday 08:00–09:00 in weeks 1–3" in preview.text
    confirm(admin_client, preview)
    send(admin_client, term := Term.objects.get(), "move", "2A Art", day=2, period=0)
    confirm(admin_client, upload(admin_client, "list.csv", edition.encode(), term))
    problem, lectures = state(term)
    assert [(x.day, x.weeks) for x in lectures if x.course == "2A Art"] == [(day, weeks)]
    assert problem.course["2A Art"].weeks == (weeks,)


def test_a_director_may_add_a_pattern_but_not_change_the_terms_weeks(admin_client, django_user_model):
    confirm(admin_client, upload(admin_client, "list.csv", IN_WEEKS.encode()))
    stored = store.read(Term.objects.get().pk)[0]
    rights = Rights.of(django_user_model.objects.create_user("director"), stored.term.pk)

    def check(**changes):
        correction = Correction(replace(stored.problem, **changes), Timetable(), {}, frozenset())
        imports.check_rights(imports.Preview(None, stored, Timetable(), correction), stored, rights)

    check(weeks={**stored.problem.weeks, "new": "100001"})
    for changes in (
        {"weeks": {**stored.problem.weeks, "1–3": "110000"}},
        {"bells": {"Monday": ()}},
        {"walks": (Walk(("N", "S"), 5),)},
    ):
        with pytest.raises(NotAllowed, match="only an administrator"):
            check(**changes)
