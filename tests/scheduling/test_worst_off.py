"""Who is worst off in a result, and students' clashes among its figures."""

import json
from dataclasses import replace

import pytest

from scheduling.differences import words as difference_words
from scheduling.differences.difference import between
from scheduling.differences.states import State
from scheduling.presenting.proofs import is_beaten
from scheduling.presenting.worst_off import worst_off
from scheduling.services import store, terms
from solver.problem import Course, Lecture, OptionSet, Rule, Student, Timetable
from tests import builders
from tests.builders import course, teacher
from tests.scheduling.test_rules_in_timetables import begin, end, words


def weeks_of(days, **fields):
    """A group for each name, with a lecture in each of these periods, counted through days of nine."""
    courses = (
        course(f"{name} Maths", len(its), teachers=(), needs_room=False, max_per_day=9) for name, its in days.items()
    )
    lectures = (Lecture(f"{name} Maths", *divmod(period, 9)) for name, its in days.items() for period in its)
    return builders.term(*courses, periods=9, teachers=[], **fields), Timetable(tuple(lectures))


def said(*arguments):
    return {name: list(map(str, reasons)) for _role, name, reasons in worst_off(*arguments)}


def with_a_clash():
    """In odd weeks, two of A's three students have the choir during Maths."""
    students = (Student("Ada Quill", ("A",), ("Choir",)), Student("Bo", ("A",), ("Choir",)), Student("Cy", ("A",)))
    problem, timetable = weeks_of({"A": (0, 1), "B": (0, 3)}, weeks={"odd": "1010"})
    choir = Course("Choir", "Choir", (), 1, teachers=(), needs_room=False, weeks=("odd",))
    problem = replace(problem, courses=(*problem.courses, choir), students=students)
    return problem, Timetable((*timetable.lectures, Lecture("Choir", 0, 1, weeks="odd")))


def test_the_five_worst_off_come_worst_first_and_the_content_are_left_out():
    days = {"A": (0, 2), "B": (0, 8), "C": (0, 1), "D": (0, 4), "E": (3, 9, 10), "F": (0, 5), "G": (0, 6)}
    found = said(*weeks_of(days))
    assert list(found) == ["B", "G", "F", "D", "E"]
    assert found["B"] == ["Waits 7 hours a week between lectures: Mon."]
    assert found["E"] == ["Comes in for a single lecture: Mon."]
    assert list(said(*weeks_of(days), {"A Maths", "C Maths"})) == ["A"]


def test_a_wish_adds_a_reason_only_if_it_says_something_new_and_a_full_day_is_not_the_worst():
    rules = (
        Rule("idle", groups="all", max=0, weight=1),
        Rule("hours", groups="all", per="day", min=2, max=3, weight=1),
    )
    found = said(*weeks_of({"Full": range(9), "Lone": (0, 9, 10), "Visitor": (0,), "Waits": (0, 4)}, rules=rules))
    assert [(name, len(reasons)) for name, reasons in found.items()] == [("Waits", 1), ("Lone", 1), ("Full", 1)]
    assert found["Full"][0].endswith("is not kept on Mon.")


def test_a_teachers_limits_unwelcome_periods_and_weeks_are_told():
    tired = teacher("Vega", max_daily_hours=1, availability=("?111", "1111"))
    maths = course("A Maths", 2, teachers=("Vega",), needs_room=False, blocks=(1, 1), block_weeks=((), ("odd",)))
    problem = builders.term(maths, teachers=[tired], weeks={"odd": "10"})
    found = said(problem, Timetable((Lecture("A Maths", 0, 0), Lecture("A Maths", 0, 2, weeks="odd"))))
    assert found["Vega"] == [
        "Vega has 2 hours on Mon in odd weeks; the limit is 1.",
        "Has lectures in “rather not” periods: Mon.",
        "Waits up to 1 hour a week between lectures: Mon.",
    ]


def test_a_clash_with_options_that_nobody_has_chosen_yet_counts_no_students():
    problem, timetable = with_a_clash()
    problem = replace(problem, students=(), option_sets=(OptionSet("Options", ("Choir",), ("A",)),))
    assert said(problem, timetable)["A"] == ["One of its options clashes with another lecture."]


def test_the_result_links_to_their_weeks_follows_a_rename_and_names_no_student(admin_client):
    term = terms.create(*with_a_clash(), None)
    run = end(*begin(admin_client, term), with_a_clash()[1])
    with store.changing(term.pk):
        term.groups.filter(name="A").update(name="First")
    page = admin_client.get(run.get_absolute_url())
    assert "Who is worst off First Two lectures at once for 2 students. See their week B Waits 2 hours" in words(page)
    assert f"{run.result.get_absolute_url()}?by=group&amp;id={term.groups.get(name='First').pk}" in page.text
    assert "Quill" not in json.dumps([run.result.report, run.changes, run.findings])


@pytest.mark.parametrize("students", [True, False])
def test_students_clashes_are_a_weeks_mean_wherever_figures_are_and_only_with_students(admin_client, students):
    problem, timetable = with_a_clash()
    its = problem if students else replace(problem, students=())
    term = terms.create(its, timetable, None)
    run, version = end(*begin(admin_client, term, mode="compare"), timetable), term.current_id
    pages = [run, term, run.result]
    addresses = [f"/versions/{version}/figures/", f"/terms/{term.pk}/compare/?a={version}&b={run.result_id}"]
    for address in (*(page.get_absolute_url() for page in pages), *addresses, f"/priorities/{run.comparison}/"):
        shown = words(admin_client.get(address))
        assert "Idle periods" in shown or address.endswith("figures/")
        assert ("Students' clashes, per week" in shown) == students, address
    home = admin_client.get(term.get_absolute_url())
    assert ("Students' clashes, per week 1 " in words(home)) == students
    assert ("two lectures at once" in home.text) == students
    assert ('value="improve"' in home.text, 'value="repair"' in home.text) == (students, False)


def test_a_difference_and_a_comparison_count_students_clashes():
    problem, timetable = with_a_clash()
    difference = between(State(replace(problem, students=()), timetable), State(problem, timetable))
    assert list(difference_words.figures(difference)) == [("Students' clashes, per week", 0, 1)]
    ours = {"rooms": 5, "student_clashes": 0}
    assert not is_beaten(ours, [{"rooms": 4, "student_clashes": 1}])
