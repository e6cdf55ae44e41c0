"""Freezing a timetable for people without a login."""

from __future__ import annotations

import threading
from dataclasses import asdict
from typing import Any

from cachetools import LRUCache, cached
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from scheduling.exchange import term_file
from scheduling.exchange.validation import validate
from scheduling.models import Link, Publication, Version
from scheduling.presenting.costs import amounts
from scheduling.presenting.schedules import Schedules
from scheduling.presenting.wording import text
from scheduling.services import store
from scheduling.services.refusal import Refusal, Stale
from solver.problem import Course, Group, Problem, Room, Teacher, Timetable
from solver.rules import OVER_RULES, Violation
from solver.rules.sentences import sentence

SCOPES = ("programme", "group", "teacher", "room")


def frozen_data(problem: Problem, timetable: Timetable) -> dict[str, Any]:
    """Built from what may be seen, so that nothing private can show by oversight."""
    public = Problem(
        problem.name,
        problem.days,
        problem.periods,
        calendar=problem.calendar,
        rooms=tuple(Room(room.id, building=room.building) for room in problem.rooms),
        groups=tuple(Group(group.id, group.programme, part_of=group.part_of) for group in problem.groups),
        teachers=tuple(Teacher(teacher.id) for teacher in problem.teachers),
        courses=tuple(
            Course(c.id, c.subject, c.groups, c.hours, timetable.staff(c), c.blocks, needs_room=c.needs_room)
            for c in problem.courses
        ),
        one_course_per_group=False,
    )
    lectures = sorted((lecture._replace(locked=False) for lecture in timetable.lectures), key=lambda x: x.spot)
    return term_file.to_data(public, Timetable(tuple(lectures)))


def is_published(publication: Publication, problem: Problem, timetable: Timetable) -> bool:
    return {key: value for key, value in publication.data.items() if key != "report"} == frozen_data(problem, timetable)


def broken_musts(schedules: Schedules) -> list[Violation]:
    return [violation for violation in schedules.violations if violation.measure == OVER_RULES]


def record(schedules: Schedules) -> dict[str, Any]:
    """How the timetable fared when it was published, for those with an account. Reading a term file skips it."""
    problem = schedules.problem
    return {
        "score": dict(schedules.score.figures()),
        "rules": [
            [sentence(problem, problem.rules[number]).to_json(), problem.rules[number].weight, amount]
            for number, amount in amounts(problem, schedules.score).items()
        ],
        "confirmed": [violation.message.to_json() for violation in broken_musts(schedules)],
        "ignored": list(map(asdict, problem.ignored)),
    }


def publish(version: Version, revision: int, author: User | None, confirmed: int | None = None) -> Publication:
    """`confirmed` is the revision of the term at which the author saw the broken musts, and accepted them."""
    with store.writing(version.term_id) as term:
        if not Version.objects.filter(pk=version.pk, revision=revision).exists():
            raise Stale
        stored, timetable = store.read(term.pk, version)
        schedules = Schedules(stored.problem, timetable)
        if broken := schedules.score.broken:
            raise Refusal(
                _("Only a timetable without clashes can be published. %(reason)s") % {"reason": text(broken[0])}
            )
        if not timetable.lectures:
            raise Refusal(_("This version has no lectures yet."))
        if (musts := broken_musts(schedules)) and confirmed != term.revision:
            if confirmed is not None:
                raise Stale
            reason = _("This timetable breaks a must. Mend it, or confirm on the Publish page. %(reason)s")
            raise Refusal(reason % {"reason": text(musts[0].message)})
        if not term.publications.exists() and not term.links.exists():
            Link.objects.create(term=term, author=author)
        data = frozen_data(stored.problem, timetable) | {"report": record(schedules)}
        names = {kind: {str(pk): name for pk, name in stored.choices(kind).items()} for kind in SCOPES}
        return term.publications.create(name=str(version), data=data, names=names, author=author)


@cached(LRUCache(8), key=lambda publication: (publication.pk, publication.created), lock=threading.Lock())
def schedules_of(publication: Publication) -> Schedules:
    imported = validate(publication.data, str)
    return Schedules(imported.problem, imported.timetable)
