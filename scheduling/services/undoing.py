"""Undoing a step. What was done since stays, as far as it can."""

from __future__ import annotations

from collections.abc import Mapping

from django.utils.translation import gettext as _

from scheduling.models import Step, Term
from scheduling.services import bells, items, patterns, rows, rules, sections, store, student_steps, week_steps
from scheduling.services.adopting import Adoption
from scheduling.services.merging import same_for
from scheduling.services.refusal import Refusal
from scheduling.services.rights import Rights
from solver.problem import Timetable
from solver.rules import narrowing


def delete_added(term: Term, added: Mapping[str, list[int]]) -> None:
    stored = store.load_problem(term)
    names = {kind: {stored.names[kind].get(pk, "") for pk in added.get(kind, ())} for kind in store.NAMED}
    names["course"] |= {course.id for course in stored.problem.courses if course.subject in names["subject"]}
    rules.rewrite(stored, narrowing.without(stored.problem, names))
    for kind, keys in added.items():
        for some in store.batches(keys):
            store.MODELS[kind].objects.filter(pk__in=some).delete()


def check_rights(rights: Rights, then: store.Stored, old: Timetable) -> None:
    """Other programmes may have come to use what a director added."""
    now, new = store.read(then.term.pk)
    theirs = then.problem.course.keys() - rights.own_courses(then)
    for name in theirs:
        course = now.problem.course.get(name)
        if course is None or len(course.groups) < len(then.problem.course[name].groups):
            rights.refuse([name])
    if not same_for(theirs, old, new):
        rights.refuse(name for name in theirs if not same_for({name}, old, new))


def undo(step: Step, undoing: Step, adoption: Adoption) -> None:
    """Call it inside `history.step`, which gives `undoing`."""
    term = undoing.term
    if not Step.objects.filter(pk=step.pk, undone=False).update(undone=True):
        raise Refusal(_("This has already been undone."))
    then, old = store.read(term.pk)
    if way := step.way_back["rows"]:
        week_steps.take_back(step, undoing)
        sections.take_back(step, term)
        rows.go_back(term, way)
        term.refresh_from_db()
        bells.after_undoing(term, then.problem)
        patterns.after_undoing(step, term, then)
        delete_added(term, rows.added_items(way))
        items.check_size(term)
        items.touch(term.versions.all())
    if students := step.way_back.get("students"):
        student_steps.go_back(term, students)
    if "current" in step.way_back:
        if not (version := term.versions.filter(pk=step.way_back["current"]).first()):
            raise Refusal(_("The version that was current before this has been deleted, so it cannot be undone."))
        adoption.restore(version, step.created)
    if not adoption.rights.administers:
        check_rights(adoption.rights, then, old)
