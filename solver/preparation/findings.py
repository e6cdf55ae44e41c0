"""What counting proves about a term, before any search."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import networkx as nx

from solver.derived import derived
from solver.messages import Finding, Message, hours, names, say
from solver.messages import gettext_noop as _
from solver.occupancy import teaching_periods, weeks_of
from solver.preparation.flows import Bottleneck, jams
from solver.preparation.indexed_term import IndexedTerm, Week, count, meet, starts
from solver.preparation.locks import contradictions
from solver.preparation.overbooked import Overbooked
from solver.preparation.overloads import limits_in_the_way
from solver.preparation.rule_findings import ignored
from solver.preparation.tallies import Tally, blocks_of, tallies, weeks_as_busy
from solver.preparation.unavoidable import Unavoidable
from solver.problem import Problem, Timetable
from solver.week_words import weeks_in_words


class Shortfall(NamedTuple):
    """In every timetable, these courses together lack at least so many hours."""

    finding: Finding
    courses: frozenset[int]
    hours: int

    def told(self, indexed: IndexedTerm) -> Finding:
        return replace(
            self.finding, courses=tuple(indexed.demands[course].course.id for course in sorted(self.courses))
        )


def shortfall(
    code: str,
    about: tuple[str, str],
    courses: Iterable[int],
    missing: int,
    template: str,
    /,
    **values: str | int | Message,
) -> Shortfall:
    return Shortfall(Finding(code, say(template, **values), about), frozenset(courses), missing)


def named(indexed: IndexedTerm, owners: Iterable[int]) -> str | Message:
    return names(indexed.owners[owner].resource.id for owner in owners)


def subjects(indexed: IndexedTerm, courses: Iterable[int]) -> str | Message:
    return names(dict.fromkeys(indexed.demands[course].course.subject for course in courses))


def from_jam(
    indexed: IndexedTerm,
    tally: Tally,
    code: str,
    about: tuple[str, str],
    jam: Bottleneck,
    template: str,
    **values: str | Message,
) -> Shortfall:
    missing = tally.hours_to_drop(indexed, jam.courses, jam.needed - jam.available)
    return shortfall(code, about, jam.courses, missing, template, **values, **figures(tally, jam))


def figures(tally: Tally, jam: Bottleneck) -> dict[str, int | Message]:
    needed, available = tally.in_busiest_week(jam.needed), jam.available // tally.scale
    return {"needed": hours(needed), "available": available, "missing": hours(needed - available)}


Check = Callable[[IndexedTerm, list[int]], Iterator[Shortfall]]


def with_its_weeks(indexed: IndexedTerm, tally: Tally, item: Shortfall) -> Shortfall:
    message, problem = item.finding.message, indexed.problem
    if tally.scale > 1:
        message = say(_("In the busiest week, whichever weeks are chosen: %(reason)s"), reason=message)
    elif (weeks := weeks_as_busy(indexed, tally, item.courses)) != weeks_of(problem)[None]:
        message = say(_("In %(weeks)s: %(reason)s"), weeks=weeks_in_words(weeks, problem.week_count), reason=message)
    return item._replace(finding=replace(item.finding, message=message))


def week_by_week(check: Callable[[IndexedTerm, list[int], Tally], Iterator[Shortfall]]) -> Check:
    """A fault that shows in several tallies is told once, where it is worst."""

    def checked(indexed: IndexedTerm, courses: list[int]) -> Iterator[Shortfall]:
        found = [
            (tally, item)
            for tally in tallies(indexed)
            for item in check(indexed, courses, tally)
            if tally.scale == 1 or any(len(x.weeks) > 1 for c in item.courses for x in blocks_of(indexed, c))
        ]
        kept: list[tuple[Tally, Shortfall]] = []
        for tally, item in sorted(found, key=lambda pair: -pair[1].hours) if indexed.problem.weeks else found:
            rivals = (other for its, other in kept if its is not tally and other.finding.about == item.finding.about)
            if all(item.courses.isdisjoint(other.courses) for other in rivals):
                kept.append((tally, item))
        return (with_its_weeks(indexed, tally, item) for tally, item in kept)

    return checked


def subjects_have_teachers(indexed: IndexedTerm, courses: list[int]) -> Iterator[Shortfall]:
    choosing = [c for c in courses if indexed.demands[c].candidates == []]
    for subject in dict.fromkeys(indexed.demands[c].course.subject for c in choosing):
        its = [c for c in choosing if indexed.demands[c].course.subject == subject]
        missing = sum(indexed.demands[c].course.hours for c in its)
        if experts := indexed.problem.experts.get(subject):
            template = _(
                "Everyone who can teach %(courses)s (%(teachers)s) already has a course with %(groups)s."
                " Give %(subject)s to another teacher."
            )
            groups = names(dict.fromkeys(group for c in its for group in indexed.demands[c].course.groups))
            values = {"courses": named(indexed, its), "teachers": names(experts), "groups": groups}
            yield shortfall("same_group", ("subject", subject), its, missing, template, subject=subject, **values)
        else:
            template = _(
                "Nobody can teach %(subject)s. Add it to a teacher's subjects, or fix who teaches %(courses)s."
            )
            yield shortfall(
                "no_teacher", ("subject", subject), its, missing, template, subject=subject, courses=named(indexed, its)
            )


def courses_have_rooms(indexed: IndexedTerm, courses: list[int]) -> Iterator[Shortfall]:
    problem = indexed.problem
    homeless = [c for c in courses if indexed.demands[c].course.needs_room and not indexed.demands[c].pools]
    kinds: dict[str | None, list[int]] = {}
    for number in homeless:
        course = indexed.demands[number].course
        rooms = [r for r in problem.rooms if (r.id in course.rooms if course.rooms else r.kind == course.room_kind)]
        if not rooms:
            kinds.setdefault(course.room_kind, []).append(number)
            continue
        room = max(rooms, key=lambda room: room.capacity or 0)
        template = _(
            "%(course)s (%(groups)s) has %(students)d students, and the largest room for it, %(room)s, seats %(seats)d."
            " Add a larger room, or split the course."
        )
        values = {"course": course.id, "groups": names(course.groups) or course.subject, "room": room.id}
        numbers = {"students": problem.headcount(course), "seats": room.capacity or 0}
        yield shortfall("no_room", course.key, [number], course.hours, template, **values, **numbers)
    for kind, its in kinds.items():
        template = _("There is no ordinary classroom for %(courses)s. Add one.")
        if kind:
            template = _("There is no room of the kind “%(kind)s” for %(courses)s. Add one, or change the kind.")
        missing = sum(indexed.demands[c].course.hours for c in its)
        yield shortfall("no_room", ("room", ""), its, missing, template, kind=kind or "", courses=named(indexed, its))


def weeks_with_each_teacher(indexed: IndexedTerm, course: int) -> list[tuple[int, Week]]:
    demand = indexed.demands[course]
    return [
        (teacher, meet([demand.open, indexed.owners[teacher].open]))
        for teacher in demand.candidates or demand.fixed[:1]
    ]


def alone(indexed: IndexedTerm, course: int) -> tuple[list[Week], tuple[str, str], str | Message]:
    """When a course can be held under each teacher, whose page mends that, and the people who decide it."""
    demand = indexed.demands[course]
    weeks = [week for _teacher, week in weeks_with_each_teacher(indexed, course)] or [demand.open]
    teachers = [*demand.fixed, *(demand.candidates or ())]
    about = indexed.owners[teachers[0]].resource.key if len(teachers) == 1 else demand.course.key
    return weeks, about, named(indexed, [*teachers, *demand.groups]) or demand.course.id


@week_by_week
def each_course_has_the_periods(indexed: IndexedTerm, courses: list[int], tally: Tally) -> Iterator[Shortfall]:
    for number in courses:
        weeks, about, people = alone(indexed, number)
        jam = Bottleneck([number], [], tally.loads[number], tally.scale * max(map(count, weeks)))
        if jam.available < jam.needed:
            template = _(
                "%(course)s needs %(needed)s, but the availability and locks of %(people)s"
                " leave %(available)d. Widen one of them."
            )
            course = named(indexed, [number])
            yield from_jam(indexed, tally, "course_periods", about, jam, template, course=course, people=people)


def each_course_fits_alone(indexed: IndexedTerm, courses: list[int]) -> Iterator[Shortfall]:
    short = list(each_course_has_the_periods(indexed, courses))
    yield from short
    blamed = {course for item in short for course in item.courses}
    for number in courses:
        course = indexed.demands[number].course
        weeks, about, people = alone(indexed, number)
        longest = max(course.lengths)
        if number not in blamed and not any(next(starts(week, longest), None) for week in weeks):
            template = _(
                "%(course)s has a block of %(length)s, but %(people)s are never free together for so long."
                " Shorten the block, or widen an availability."
            )
            yield shortfall(
                "block", about, [number], longest, template, course=course.id, length=hours(longest), people=people
            )


def a_group_has_a_teacher_for_each_course(indexed: IndexedTerm, courses: list[int]) -> Iterator[Shortfall]:
    wanted = set(courses)
    for group in indexed.role("group") if indexed.problem.one_course_per_group else ():
        choices = {c: indexed.demands[c].candidates or [] for c in indexed.owners[group].courses if c in wanted}
        choices = {course: teachers for course, teachers in choices.items() if teachers}
        graph = nx.Graph((course, teacher) for course, teachers in choices.items() for teacher in teachers)
        matched = nx.bipartite.hopcroft_karp_matching(graph, choices)
        if left_over := [course for course in choices if course not in matched]:
            detours = nx.DiGraph((c, matched[t]) for c, teachers in choices.items() for t in teachers if t in matched)
            rivals = sorted({*left_over, *(c for course in left_over for c in nx.descendants(detours, course))})
            teachers = sorted({teacher for course in rivals for teacher in choices[course]})
            template = _(
                "Only %(teachers)s can teach %(subjects)s to %(group)s, and no teacher gives two courses to one group."
                " Give one of these subjects to another teacher."
            )
            missing = sum(sorted(indexed.demands[c].course.hours for c in rivals)[: len(left_over)])
            values = {
                "teachers": named(indexed, teachers),
                "subjects": subjects(indexed, rivals),
                "group": named(indexed, [group]),
            }
            yield shortfall(
                "same_group",
                ("subject", indexed.demands[left_over[0]].course.subject),
                rivals,
                missing,
                template,
                **values,
            )


def own_jams(indexed: IndexedTerm, tally: Tally, owner: int, courses: Iterable[int]) -> Iterator[Bottleneck]:
    """Among courses that all need this owner."""
    reach = {course: indexed.reach(course) for course in courses}
    order = sorted(reach, key=lambda course: count(reach[course]))
    sums = accumulate(tally.loads[course] for course in order)
    if any(needed > tally.scale * count(reach[course]) for course, needed in zip(order, sums, strict=True)):
        yield from jams(indexed, tally, {course: [(owner, week)] for course, week in reach.items()})


@week_by_week
def teachers_have_the_periods(indexed: IndexedTerm, courses: list[int], tally: Tally) -> Iterator[Shortfall]:
    found = list(jams(indexed, tally, {c: weeks for c in courses if (weeks := weeks_with_each_teacher(indexed, c))}))
    wanted, seen = set(courses), {lane for jam in found for lane in jam.lanes}
    for teacher in sorted({t for c in courses for t in indexed.demands[c].fixed[1:]} - seen):
        fixed = [c for c in indexed.owners[teacher].courses if c in wanted and teacher in indexed.demands[c].fixed]
        found += own_jams(indexed, tally, teacher, fixed)
    for jam in found:
        if len(jam.lanes) > 1:
            template = _("Only %(teachers)s can teach %(subjects)s: %(needed)s needed, %(available)d available.")
        elif all(indexed.demands[course].candidates for course in jam.courses):
            template = _("%(teachers)s alone can teach %(subjects)s: %(needed)s needed, %(available)d available.")
        else:
            template = _("%(teachers)s has to teach %(subjects)s: %(needed)s needed, %(available)d available.")
        values = {"teachers": named(indexed, jam.lanes), "subjects": subjects(indexed, jam.courses)}
        reason = say(template, **figures(tally, jam), **values)
        template = _("%(reason)s Add %(missing)s of availability when the groups can come, or another teacher.")
        about = indexed.owners[jam.lanes[0]].resource.key
        yield from_jam(indexed, tally, "teacher_periods", about, jam, template, reason=reason)


@week_by_week
def groups_have_the_periods(indexed: IndexedTerm, courses: list[int], tally: Tally) -> Iterator[Shortfall]:
    wanted = set(courses)
    for number in indexed.role("group"):
        owner = indexed.owners[number]
        for jam in own_jams(indexed, tally, number, wanted.intersection(owner.courses)):
            template = _(
                "%(group)s has %(needed)s of lectures, and its shift has %(available)d. Lengthen it by %(missing)s."
            )
            if jam.available < tally.scale * count(meet([owner.open, teaching_periods(indexed.problem)])):
                template = _(
                    "%(group)s needs %(needed)s for %(subjects)s, but only %(available)d of its free periods suit their"
                    " teachers. Widen the shift or their availability."
                )
            values = {"group": owner.resource.id, "subjects": subjects(indexed, jam.courses)}
            yield from_jam(indexed, tally, "group_periods", owner.resource.key, jam, template, **values)


@week_by_week
def there_are_enough_rooms(indexed: IndexedTerm, courses: list[int], tally: Tally) -> Iterator[Shortfall]:
    wants = {
        course: [
            (pool, meet([indexed.reach(course), indexed.pools[pool].open])) for pool in indexed.demands[course].pools
        ]
        for course in courses
        if indexed.demands[course].pools
    }
    for jam in jams(indexed, tally, wants, {k: len(pool.rooms) for k, pool in enumerate(indexed.pools)}):
        rooms = names(room.id for pool in jam.lanes for room in indexed.pools[pool].rooms)
        template = _(
            "There are too few rooms for %(subjects)s: %(needed)s needed, %(available)d available in %(rooms)s."
            " Add a room, or widen the rooms' availability."
        )
        yield from_jam(
            indexed,
            tally,
            "few_rooms",
            ("room", ""),
            jam,
            template,
            subjects=subjects(indexed, jam.courses),
            rooms=rooms,
        )


# A course that one stage has blamed is left out of the later ones, so that no fault is told twice.
STAGES: tuple[tuple[Check, ...], ...] = (
    (subjects_have_teachers, courses_have_rooms),
    (a_group_has_a_teacher_for_each_course, each_course_fits_alone),
    (teachers_have_the_periods, groups_have_the_periods),
    (there_are_enough_rooms,),
)


def shortfalls(indexed: IndexedTerm) -> list[Shortfall]:
    return list(count_shortfalls(indexed.pooled))


@derived
def count_shortfalls(indexed: IndexedTerm) -> list[Shortfall]:
    found: list[Shortfall] = []
    rooms = tuple(replace(room, availability=None) for room in indexed.problem.rooms)
    # Until the last stage, rooms are taken to be always open, so that nobody else is blamed for their charts.
    people = (
        indexed if rooms == indexed.problem.rooms else IndexedTerm(replace(indexed.problem, rooms=rooms), indexed.held)
    )
    for stage in STAGES:
        blamed = {course for item in found for course in item.courses}
        courses = [course for course in range(len(indexed.demands)) if course not in blamed]
        found += [item for check in stage for item in check(indexed if stage is STAGES[-1] else people, courses)]
    return found


def least_unplaced(found: Iterable[Shortfall]) -> int:
    """Shortfalls add up only where they have no course in common."""
    least, counted = 0, set[int]()
    for item in sorted(found, key=lambda item: -item.hours):
        if counted.isdisjoint(item.courses):
            least += item.hours
            counted |= item.courses
    return least


@derived
def unavoidable(indexed: IndexedTerm) -> Unavoidable:
    """It leaves aside the courses with a shortfall, so it holds wherever no more than `least_unplaced` are left out."""
    doubtful = {course for item in shortfalls(indexed) for course in item.courses} if indexed.book.checks else set()
    return Unavoidable(indexed, doubtful)


@derived
def overbooked(indexed: IndexedTerm) -> Overbooked:
    """It holds where `unavoidable` does."""
    return Overbooked(indexed, {course for item in shortfalls(indexed) for course in item.courses})


def check(problem: Problem, timetable: Timetable) -> list[Finding]:
    """All that can be said without a search. Contradictions come alone, since nothing else counts until they go."""
    if found := list(contradictions(problem, timetable)):
        return [*found, *ignored(problem)]
    indexed = IndexedTerm(problem, timetable.locks())
    unplaced = (item.told(indexed) for item in shortfalls(indexed))
    musts, clashes = unavoidable(indexed).findings(), overbooked(indexed).findings()
    return [*unplaced, *musts, *limits_in_the_way(indexed), *clashes, *ignored(problem)]
