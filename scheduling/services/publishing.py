"""Freezing a timetable for people without a login."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from cachetools import LRUCache, cached
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from scheduling.exchange.term_file.frozen import frozen_data, schedules_in
from scheduling.exchange.writing import calendars
from scheduling.models import Link, Publication, Version
from scheduling.presenting import own_week
from scheduling.presenting.costs import amounts
from scheduling.presenting.means import with_weeks
from scheduling.presenting.news import Edition, News
from scheduling.presenting.schedules import Schedules
from scheduling.presenting.wording import text
from scheduling.services import former_items, store
from scheduling.services.refusal import Refusal, Stale
from solver.problem import Lecture, Problem, Resource, Timetable
from solver.rules import OVER_RULES, Violation
from solver.rules.sentences import sentence
from solver.rules.violation import STUDENT_CLASHES

SCOPES = ("programme", "group", "teacher", "room")


def is_published(publication: Publication, problem: Problem, timetable: Timetable) -> bool:
    return {key: value for key, value in publication.data.items() if key != "report"} == frozen_data(problem, timetable)


def broken_musts(schedules: Schedules) -> list[Violation]:
    return [violation for violation in schedules.violations if violation.measure == OVER_RULES]


def record(schedules: Schedules) -> dict[str, Any]:
    """How the timetable fared when it was published, for those with an account. Reading a term file skips it."""
    problem = schedules.problem
    figures = dict(schedules.score.figures())
    if not problem.students and not problem.option_sets:
        del figures[STUDENT_CLASHES]
    return {
        "score": with_weeks(figures, problem.week_count),
        "rules": [
            [sentence(problem, problem.rules[number]).to_json(), problem.rules[number].weight, amount]
            for number, amount in amounts(problem, schedules.score).items()
        ],
        "confirmed": [violation.message.to_json() for violation in broken_musts(schedules)],
        "ignored": list(map(asdict, problem.ignored)),
    }


def names_in(stored: store.Stored) -> dict[str, dict[str, str]]:
    return {kind: {str(pk): name for pk, name in stored.choices(kind).items()} for kind in SCOPES}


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
        names = names_in(stored)
        if schedules.options is not None:  # A student's choice is of keys, so that it outlasts a rename.
            names["course"] = {str(pk): name for pk, name in stored.names["course"].items()}
        return term.publications.create(name=str(version), data=data, names=names, author=author)


def identity(publication: Publication) -> tuple[object, ...]:
    return publication.pk, publication.created


@cached(LRUCache(8), key=identity, lock=threading.Lock())
def schedules_of(publication: Publication) -> Schedules:
    return schedules_in(publication.data)


def edition(publication: Publication) -> Edition:
    return Edition(schedules_of(publication), publication.names)


@cached(LRUCache(4), key=identity, lock=threading.Lock())
def news_of(publication: Publication) -> News | None:
    """Against the publication before it."""
    before = Publication.objects.filter(term=publication.term_id, pk__lt=publication.pk).defer("data").first()
    return News(edition(before), edition(publication)) if before else None


def merged_since(publication: Publication) -> dict[str, dict[int, int]]:
    """From the keys that an earlier choice of a student may have, to the published ones that took their place."""
    if schedules_of(publication).options is None:
        return {}
    known = {kind: set(map(int, publication.names.get(kind, ()))) for kind in own_week.KINDS}
    return {kind: former_items.followed(former_items.successors(publication.term, kind), known[kind]) for kind in known}


def calendar_of(publication: Publication, resource: Resource, scope: str) -> bytes | None:
    """Without a group's options, most of which its subscriber does not take."""
    return calendar_with(publication, schedules_of(publication).booked_for(resource), resource.id, scope)


def calendar_with(publication: Publication, lectures: Iterable[Lecture], name: str, scope: str) -> bytes | None:
    schedules = schedules_of(publication)
    if not calendars.possible(schedules.problem):
        return None
    title, same_events = f"{schedules.problem.name} - {name}", f"{publication.term.created.isoformat()}:{scope}"
    return calendars.write(schedules, lectures, title, same_events, publication.pk)
