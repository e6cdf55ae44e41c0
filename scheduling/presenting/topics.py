"""Under which heading a rule is listed, and on whose pages."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from django.utils.translation import gettext_lazy as _

from solver.problem import ALL, Choice, Course, Problem, Resource, Room, Rule, Timetable
from solver.rules.kind import Kind
from solver.rules.kinds import CATALOGUE
from solver.rules.sets import rulebook

TOPICS = {"teacher": _("Teachers"), "group": _("Groups"), "course": _("Courses"), "room": _("Rooms")}


def is_about_rooms(kind: Kind) -> bool:
    return bool(kind.each_hour_in or {"room", "building"} & set(kind.reads))


def topic_of(rule: Rule) -> str:
    if is_about_rooms(CATALOGUE[rule.kind]):
        return "room"
    return "teacher" if rule.teachers is not None else "group" if rule.groups is not None else "course"


def has_any(choice: Choice | None, names: Iterable[str]) -> bool:
    return choice is not None and any(choice == ALL or name in choice for name in names)


def counts(rule: Rule, course: Course) -> bool:
    return has_any(rule.courses, [course.id]) and (rule.subjects is None or course.subject in rule.subjects)


def touches_room(rule: Rule, room: Room) -> bool:
    kind = CATALOGUE[rule.kind]
    if rule.rooms is not None:
        return room.id in rule.rooms
    return bool((kind.each_hour_in and room.capacity is not None) or ("building" in kind.reads and room.building))


def touches_course(rule: Rule, course: Course, staff: Iterable[str]) -> bool:
    if rule.teachers is None and rule.groups is None:
        return counts(rule, course)
    listed = rule.courses != ALL and course.id in rule.courses
    return listed or (counts(rule, course) and (has_any(rule.teachers, staff) or has_any(rule.groups, course.groups)))


def touches_person(rule: Rule, person: Resource, courses: Iterable[Course]) -> bool:
    """A rule about courses touches those who have one that it singles out."""
    if rule.teachers is None and rule.groups is None:
        return (rule.courses != ALL or rule.subjects is not None) and any(counts(rule, x) for x in courses)
    return has_any(getattr(rule, f"{person.role}s"), [person.id])


def touching(problem: Problem, timetable: Timetable, item: Resource) -> Iterator[int]:
    """The places of the rules in the term's list."""
    rules = enumerate(problem.rules)
    if isinstance(item, Room):
        return (number for number, rule in rules if touches_room(rule, item))
    if isinstance(item, Course):
        staff = timetable.staff(item) or (problem.experts.get(item.subject, ()) if item.teachers is None else ())
        return (number for number, rule in rules if touches_course(rule, item, staff))
    if item.role == "group":
        courses = [problem.course[name] for name in rulebook(problem).curricula[item.id]]
    else:
        courses = [course for course in problem.courses if item.id in timetable.staff(course)]
    return (number for number, rule in rules if touches_person(rule, item, courses))
