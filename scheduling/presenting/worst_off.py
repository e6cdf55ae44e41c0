"""The teachers and groups whom a timetable treats worst, and why. No student is named."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from solver.cohorts import students_in
from solver.messages import Message, hours, names, say
from solver.messages import gettext_noop as _
from solver.occupancy import Key, bookings, by_weeks, periods_of, week_of
from solver.problem import Lecture, Problem, Resource, Rule, Timetable
from solver.rules import LIMITS, STUDENT_CLASHES, Violation, violations
from solver.rules.judging import idle_in
from solver.rules.kinds import CATALOGUE
from solver.rules.sentences import sentence
from solver.rules.students import overlap, students

PEOPLE_SHOWN, REASONS_SHOWN = 5, 4
SHORT = 2  # The hours of a lecture that is not worth a journey by itself.
# Each as so many idle periods a week.
LONE_LECTURE, OVER_A_LIMIT, BROKEN_MUST, STUDENT_CLASH = 2, 3, 5, 5


class Grievance(NamedTuple):
    burden: float
    reason: Message


class Sufferer(NamedTuple):
    role: str
    name: str
    reasons: Sequence[Message]


def on_days(problem: Problem, days: Iterable[int]) -> Message | str:
    return names(problem.days[day] for day in sorted(set(days)))


def is_lone(lectures: Sequence[Lecture]) -> bool:
    return len(lectures) == 1 and lectures[0].length <= SHORT


def of_the_week(problem: Problem, person: Resource, lectures: Sequence[Lecture]) -> Iterator[Grievance]:
    """What anybody minds, whether or not the term has a wish about it."""
    waits, waiting_days, lone_days = Counter[int](), set[int](), Counter[int]()
    for weeks, held in by_weeks(problem, lectures):
        waits[weeks] = 0
        for day in {lecture.day for lecture in held}:
            its = [lecture for lecture in held if lecture.day == day]
            if idle := idle_in(problem, person, day, periods_of(its)).bit_count():
                waits[weeks] += idle
                waiting_days.add(day)
            if is_lone(its) and len(held) > 1:  # A week's only lecture cannot share a day.
                lone_days[day] += weeks.bit_count()
    if waiting_days:
        template = _("Waits %(hours)s a week between lectures: %(days)s.")
        if len(set(waits.values())) > 1:
            template = _("Waits up to %(hours)s a week between lectures: %(days)s.")
        reason = say(template, hours=hours(max(waits.values())), days=on_days(problem, waiting_days))
        yield Grievance(sum(idle * weeks.bit_count() for weeks, idle in waits.items()) / problem.week_count, reason)
    if lone_days:
        template = _("Comes in for a single lecture: %(days)s.")
        if min(lone_days.values()) < problem.week_count:
            template = _("In some weeks, comes in for a single lecture: %(days)s.")
        reason = say(template, days=on_days(problem, lone_days))
        yield Grievance(LONE_LECTURE * lone_days.total() / problem.week_count, reason)


def is_already_said(problem: Problem, violation: Violation) -> bool:
    """A wish about gaps, or about a day that has a single lecture."""
    rule = problem.rules[violation.rule or 0]
    too_short = rule.kind == "hours" and rule.per == "day" and bool(rule.min) and is_lone(violation.lectures)
    return rule.weight is not None and (too_short or (rule.kind == "idle" and not rule.min))


def not_kept(problem: Problem, rule: Rule, found: Iterable[Violation]) -> Message:
    kind, said = CATALOGUE[rule.kind], sentence(problem, rule)
    if kind.each_day and ("per" not in kind.takes or rule.per == "day"):
        days = on_days(problem, (lecture.day for violation in found for lecture in violation.lectures))
        return say(_("“%(rule)s” is not kept on %(day)s."), rule=said, day=days)
    return say(_("“%(rule)s” is not kept."), rule=said)


def of_the_rules(problem: Problem, found: Sequence[Violation]) -> Iterator[Grievance]:
    """A wish counts once however far it is missed, or a full week would always come before a badly planned one."""
    weeks, by_rule = problem.week_count, defaultdict(list)
    for violation in found:
        if violation.measure in LIMITS:
            yield Grievance(OVER_A_LIMIT * violation.amount / weeks, violation.message)
        elif violation.rule is not None and not is_already_said(problem, violation):
            by_rule[violation.rule].append(violation)
    for number, its in by_rule.items():
        rule, amount = problem.rules[number], sum(violation.amount for violation in its) / weeks
        burden = BROKEN_MUST * amount if rule.weight is None else min(amount, rule.weight)
        yield Grievance(burden, not_kept(problem, rule, its))
    if unwelcome := [violation for violation in found if violation.measure == "rather_not"]:
        days = on_days(problem, (violation.lectures[0].day for violation in unwelcome))
        reason = say(_("Has lectures in “rather not” periods: %(days)s."), days=days)
        yield Grievance(sum(violation.amount for violation in unwelcome) / weeks, reason)


def of_the_students(problem: Problem, found: Iterable[Violation]) -> Iterator[tuple[Key, Grievance]]:
    torn = reduce(or_, (overlap(problem, v.lectures)[1] for v in found if v.measure == STUDENT_CLASHES), 0)
    affected = students_in(problem, torn) if torn else []
    for group, count in Counter(group for x in affected if x.id for group in x.groups).items():
        reason = say(_("Two lectures at once for %(students)s."), students=students(count))
        yield ("group", group), Grievance(STUDENT_CLASH * count, reason)
    for group in {group for x in affected if not x.id for group in x.groups}:
        yield ("group", group), Grievance(STUDENT_CLASH, say(_("One of its options clashes with another lecture.")))


def worst_off(problem: Problem, timetable: Timetable, courses: Container[str] | None = None) -> list[Sufferer]:
    """The worst first, and each one's weightiest reason first. With `courses`, only those who have one of them."""
    booked = bookings(problem, timetable)
    found = violations(problem, timetable, booked=booked)
    about, grievances = defaultdict(list), defaultdict(list)
    for violation in found:
        about[violation.about].append(violation)
    for key, grievance in of_the_students(problem, found):
        grievances[key].append(grievance)
    people: list[Resource] = [*problem.groups, *problem.teachers]
    if courses is not None:
        people = [x for x in people if any(lecture.course in courses for lecture in week_of(booked, x.key))]
    for person in people:
        grievances[person.key] += of_the_week(problem, person, week_of(booked, person.key))
        grievances[person.key] += of_the_rules(problem, about[person.key])
        grievances[person.key].sort(key=lambda grievance: -grievance.burden)
    ranked = sorted((x.key for x in people if grievances[x.key]), key=lambda k: -sum(g.burden for g in grievances[k]))
    return [Sufferer(*key, [x.reason for x in grievances[key][:REASONS_SHOWN]]) for key in ranked[:PEOPLE_SHOWN]]
