"""Changing a term's patterns of weeks. Call these inside `history.step`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle, islice

from django.db.models import F
from django.utils.translation import gettext as _

from scheduling import limits
from scheduling.models import Course, Edit, Lecture, Step, Term
from scheduling.presenting import patterns
from scheduling.services import item_merging, items, refitting, store
from scheduling.services.refusal import Refusal
from solver.occupancy import weeks_of
from solver.problem import HELD, NOT_HELD, Problem
from solver.week_words import as_ranges

WEEKS_IN_A_RECORD = slice(6, 7)  # Of a lecture in an edit. A weekly one stops short of it.


def resized(problem: Problem, count: int, *, repeating: bool) -> dict[str, str]:
    """For a term of `count` weeks. A pattern that is left with none goes."""
    made = {name: patterns.as_marks(weeks, count) for name, weeks in patterns.ready(count).items()}
    found = {}
    for name, marks in problem.weeks.items():
        goes_on = repeating or NOT_HELD not in marks
        plain = "".join(islice(cycle(marks), count)) if goes_on else marks[:count].ljust(count, NOT_HELD)
        found[name] = made.get(patterns.ready_as(problem, name) or "", plain)
    return {name: marks for name, marks in found.items() if HELD in marks} or made


def names_in(course: Course) -> set[str]:
    return {name for names in (course.weeks, *course.block_weeks) for name in names}


def users_of(term: Term) -> dict[str, list[str]]:
    """The courses that may have each pattern."""
    found: dict[str, list[str]] = {name: [] for name, _marks in term.weeks}
    for course in term.courses.only("term", "name", "weeks", "block_weeks"):
        for name in names_in(course):
            found[name].append(course.name)
    return found


def mend_courses(term: Term, renamed: Mapping[str, str]) -> Iterator[int]:
    """Takes out the patterns that the term no longer has. Yields the keys of the courses that it changes."""
    known = dict(term.weeks)

    def kept(names: Sequence[str]) -> list[str]:
        return [new for name in names if (new := renamed.get(name, name)) in known]

    for course in term.courses.all():
        weeks, each = kept(course.weeks), [kept(names) for names in course.block_weeks]
        fits = len(each) == (len(course.blocks) or course.hours)  # An undo may have brought back other blocks.
        if each and (not fits or (each != course.block_weeks and not any(each))):
            weeks, each = [], []
        if (weeks, each) != (course.weeks, course.block_weeks):
            Course.objects.filter(pk=course.pk).update(weeks=weeks, block_weeks=each, revision=F("revision") + 1)
            yield course.pk


def mend_edits(term: Term, renamed: Mapping[str, str]) -> None:
    """An edit that would bring back a pattern that has gone can no longer be undone."""
    known = dict(term.weeks)
    for edit in Edit.objects.filter(version__term=term):
        rows = [row for side in (edit.before, edit.after) for row in side["lectures"] if row[WEEKS_IN_A_RECORD]]
        names = {name for row in rows for name in row[WEEKS_IN_A_RECORD]}
        if any(renamed.get(name, name) not in known for name in names):
            edit.delete()
        elif names & renamed.keys():
            for row in rows:
                row[WEEKS_IN_A_RECORD] = [renamed.get(name, name) for name in row[WEEKS_IN_A_RECORD]]
            edit.save()


def follow(term: Term, former: Mapping[str, str], renamed: Mapping[str, str]) -> None:
    """Makes courses, lectures and edits fit the patterns that the term now has."""
    now, lectures = dict(term.weeks), Lecture.objects.filter(version__term=term)
    for old, new in renamed.items():
        lectures.filter(weeks=old).update(weeks=new)
    former = {renamed.get(name, name): marks for name, marks in former.items()}
    courses = set(mend_courses(term, renamed))
    held = lectures.exclude(weeks="").order_by().values_list("course", "weeks").distinct()
    courses |= {course for course, name in held if name not in now or former.get(name) != now[name]}
    mend_edits(term, renamed)
    refitting.refit(term.pk, former, courses)


def change(step: Step, weeks: Mapping[str, str], renamed: Mapping[str, str] | None = None) -> None:
    term = step.term
    former = dict(term.weeks)
    if len(weeks) > limits.PATTERNS:
        raise Refusal(_("There can be at most %(most)d.") % {"most": limits.PATTERNS})
    if any(weeks.get(name) != marks for name, marks in former.items()):
        item_merging.require_no_run(term)
    term.weeks, step.way_back["patterns"] = [list(pair) for pair in weeks.items()], list(weeks)
    step.way_back["renamed_patterns"] = dict(renamed or {})
    term.save(update_fields=["weeks"])
    follow(term, former, renamed or {})
    items.touch(term.versions.all())


def set_count(step: Step, count: int, *, repeating: bool) -> None:
    """A pattern that was given no name is called after its weeks, and goes on being so."""
    old = patterns.only_weeks(step.term.weeks)
    new = Problem("", (), (), weeks=resized(old, count, repeating=repeating))
    unnamed = (name for name in new.weeks if name in old.weeks and patterns.is_unnamed(old, name))
    former_names = {as_ranges(weeks_of(new)[name]): name for name in unnamed}
    renamed = {name: ranges for ranges, name in former_names.items() if ranges not in old.weeks}
    change(step, {renamed.get(name, name): marks for name, marks in new.weeks.items()}, renamed)


def after_undoing(step: Step, term: Term, then: store.Stored) -> None:
    """Patterns made since the step stay while the term has weeks, and nothing is left with one that has gone."""
    if not term.weeks and not then.problem.weeks and not step.way_back["rows"].keys() & {"course", "lecture"}:
        return
    if dict(term.weeks) != then.problem.weeks:
        item_merging.require_no_run(term)
    if term.weeks and "patterns" in step.way_back:
        restored, count = dict(term.weeks), patterns.only_weeks(term.weeks).week_count
        fitted = resized(then.problem, count, repeating=False)
        made_since = then.problem.weeks.keys() - {*step.way_back["patterns"], *restored}
        term.weeks += [[name, marks] for name, marks in fitted.items() if name in made_since]
        term.save(update_fields=["weeks"])
    renamed = {new: old for old, new in step.way_back.get("renamed_patterns", {}).items()}
    # The rows that came back were made for the patterns that came back, so those count as unchanged.
    follow(term, {**then.problem.weeks, **dict(term.weeks)}, renamed)
    if term.weeks:
        refitting.refit(term.pk, dict(term.weeks), courses_with_other_weeks(step))


def courses_with_other_weeks(step: Step) -> set[int]:
    changed = step.way_back["rows"].get("course", {}).get("changed", ())
    keys = {pk for pk, old in changed if old.keys() & {"weeks", "block_weeks"}}
    return keys & set(step.term.courses.values_list("pk", flat=True))
