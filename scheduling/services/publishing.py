"""Freezing a timetable for people without a login."""

from __future__ import annotations

import threading
from dataclasses import replace
from typing import Any

from cachetools import LRUCache, cached
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from scheduling.exchange import term_file
from scheduling.exchange.validation import validate
from scheduling.models import Link, Publication, Version
from scheduling.presenting.schedules import Schedules
from scheduling.presenting.wording import text
from scheduling.services import store
from scheduling.services.refusal import Refusal, Stale
from solver.problem import Course, Group, Problem, Room, Teacher, Timetable
from solver.score import score

SCOPES = ("programme", "group", "teacher", "room")


def frozen_data(problem: Problem, timetable: Timetable) -> dict[str, Any]:
    """Built from what may be seen, so that nothing private can show by oversight."""
    public = replace(
        problem,
        rooms=tuple(Room(room.id) for room in problem.rooms),
        groups=tuple(Group(group.id, group.programme) for group in problem.groups),
        teachers=tuple(Teacher(teacher.id) for teacher in problem.teachers),
        courses=tuple(
            Course(c.id, c.subject, c.groups, c.hours, timetable.staff(c), c.blocks, needs_room=c.needs_room)
            for c in problem.courses
        ),
        one_course_per_group=False,
    )
    lectures = sorted((lecture._replace(locked=False) for lecture in timetable.lectures), key=lambda x: x.spot)
    return term_file.to_data(public, Timetable(tuple(lectures)))


def publish(version: Version, revision: int, author: User | None) -> Publication:
    with store.writing(version.term_id) as term:
        if not Version.objects.filter(pk=version.pk, revision=revision).exists():
            raise Stale
        stored, timetable = store.read(term.pk, version)
        if broken := score(stored.problem, timetable).broken:
            raise Refusal(
                _("Only a timetable without clashes can be published. %(reason)s") % {"reason": text(broken[0])}
            )
        if not timetable.lectures:
            raise Refusal(_("This version has no lectures yet."))
        if not term.publications.exists() and not term.links.exists():
            Link.objects.create(term=term, author=author)
        data = frozen_data(stored.problem, timetable)
        names = {kind: {str(pk): name for pk, name in stored.names[kind].items()} for kind in SCOPES}
        return term.publications.create(name=str(version), data=data, names=names, author=author)


@cached(LRUCache(8), key=lambda publication: (publication.pk, publication.created), lock=threading.Lock())
def schedules_of(publication: Publication) -> Schedules:
    imported = validate(publication.data, str)
    return Schedules(imported.problem, imported.timetable)
