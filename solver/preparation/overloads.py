"""Limits that every complete timetable has to exceed, by counting."""

from __future__ import annotations

from collections.abc import Iterator

from solver.messages import Finding, hours, names, say
from solver.messages import gettext_noop as _
from solver.preparation.flows import SINK, SOURCE, Network
from solver.preparation.indexed_term import IndexedTerm, count
from solver.preparation.tallies import tallies, weeks_as_busy
from solver.rules import LIMITS, violations
from solver.rules.standing import too_many_hours
from solver.week_words import in_weeks


def too_few_days(indexed: IndexedTerm) -> Iterator[Finding]:
    for number, demand in enumerate(indexed.demands):
        course, reach = demand.course, indexed.reach(number)
        allowed = sum(min(day.bit_count(), course.daily_limit) for day in reach)
        busiest = max(tally.in_busiest_week(tally.loads[number]) for tally in tallies(indexed))
        if allowed < busiest <= count(reach):
            template = _("%(course)s has %(hours)s, and too few possible days to stay within %(limit)d a day.")
            message = say(template, course=course.id, hours=hours(busiest), limit=course.daily_limit)
            yield Finding("over_limit", message, course.key)


def too_many_courses(indexed: IndexedTerm) -> Iterator[Finding]:
    network = Network(indexed)
    first = network.add(len(indexed.owners))
    choices = {number: demand.candidates for number, demand in enumerate(indexed.demands) if demand.candidates}
    for course, teachers in choices.items():
        network.flow.add_arc_with_capacity(SOURCE, first + course, 1)
        for teacher in teachers:
            network.flow.add_arc_with_capacity(first + course, first + teacher, 2)
    for number in indexed.role("teacher"):
        owner = indexed.owners[number]
        most = indexed.problem.teacher[owner.resource.id].max_courses
        fixed = sum(number in indexed.demands[course].fixed for course in owner.courses)
        network.flow.add_arc_with_capacity(
            first + number, SINK, len(owner.courses) if most is None else max(0, most - fixed)
        )
    if (staffed := network.most()) < len(choices):
        crowded = {node - first for node in network.flow.get_source_side_min_cut() if node >= first}
        people = [indexed.owners[number].resource for number in sorted(crowded - choices.keys())]
        subjects = dict.fromkeys(indexed.demands[course].course.subject for course in choices if course in crowded)
        template = _(
            "%(subjects)s: the courses are %(count)d more than the limits of %(teachers)s allow."
            " Raise a limit, or add a teacher."
        )
        extra = len(choices) - staffed
        message = say(template, subjects=names(subjects), count=extra, teachers=names(person.id for person in people))
        yield Finding("over_limit", message, people[0].key)


def too_many_fixed_hours(indexed: IndexedTerm) -> Iterator[Finding]:
    """Under weeks, the plain rules count only the lectures that are placed."""
    problem = indexed.problem
    for teacher in (teacher for teacher in problem.teachers if problem.weeks and teacher.max_hours is not None):
        number = indexed.number[teacher.key]
        fixed = [course for course in indexed.owners[number].courses if number in indexed.demands[course].fixed]
        tally = max(tallies(indexed), key=lambda tally: tally.in_busiest_week(tally.total(fixed)))
        who = teacher.id if tally.scale > 1 else in_weeks(problem, teacher.id, weeks_as_busy(indexed, tally, fixed))
        for violation in too_many_hours(teacher, tally.in_busiest_week(tally.total(fixed)), who, 1):
            yield Finding("over_limit", violation.message, violation.about)


def limits_in_the_way(indexed: IndexedTerm) -> Iterator[Finding]:
    held = [
        Finding("over_limit", v.message, v.about)
        for v in violations(indexed.problem, indexed.held)
        if v.measure in LIMITS
    ]
    yield from held
    yield from (finding for finding in too_many_fixed_hours(indexed) if finding not in held)
    yield from too_few_days(indexed)
    yield from too_many_courses(indexed)
