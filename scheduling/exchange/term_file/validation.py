"""From the term file's plain data to a problem. Every format that is read comes through here."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from typing import Any

from pydantic import BaseModel, ValidationError

from scheduling import limits
from scheduling.exchange.imported import LEFT_OUT, BadInput, Imported, Note, at, refuse, shown
from scheduling.exchange.term_file import schema
from scheduling.exchange.term_file.rule_sizes import rule_size_faults as rule_size_faults
from scheduling.exchange.term_file.week_faults import Fault, repeats, unknown_buildings, week_faults
from scheduling.exchange.term_file.week_faults import Path as Path
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.occupancy import layers
from solver.problem import (
    Calendar,
    Course,
    Group,
    Ignored,
    Lecture,
    OptionSet,
    Period,
    Problem,
    Room,
    Rule,
    Student,
    Teacher,
    Timetable,
    Walk,
)
from solver.quoting import Speller, with_hint
from solver.rules.faults import UNKNOWN as UNKNOWN
from solver.rules.faults import chart_faults, faults

Locate = Callable[[Path], str | Message]

KINDS = {"rooms": Room, "groups": Group, "teachers": Teacher, "courses": Course}
CHOOSERS = {"students": Student, "option_sets": OptionSet}
CAUSES = {
    "missing": _("this is missing."),
    "int": _("“%(value)s” is not a whole number."),
    "finite": _("“%(value)s” is not a whole number."),
    "bool": _("“%(value)s” is neither true nor false."),
    "string_type": _("%(value)s should be text, in quotes."),
    "string_unicode": _("the text has a character that cannot be stored."),
    "string_too_short": _("this is empty."),
    "string_too_long": _("the text is longer than %(max_length)d characters."),
    "greater_than_equal": _("%(value)s is too small; the least is %(ge)d."),
    "less_than_equal": _("%(value)s is too large; the most is %(le)d."),
    "too_short": _("at least one is needed."),
    "too_long": _("there are too many; the most is %(max_length)d."),
    "list": _("this should be a list, in square brackets."),
    "model": _("this should be an object, in curly brackets."),
    "dict": _("this should be an object, in curly brackets."),
    "date": _("“%(value)s” is not a date such as 2027-01-31."),
    "zone": _("“%(value)s” is not a time zone such as America/Monterrey."),
    "time": _("“%(value)s” is not a time such as 07:30."),
    "choice": _('“%(value)s” should be "all", or a list of names in square brackets.'),
    "order": _("“%(value)s” is not an order. Write PEOPLE, ALL, or the letters G, C, T and perhaps W, in any order."),
}


def shape_faults(error: ValidationError) -> Iterator[Fault]:
    for item in error.errors():
        template = (
            CAUSES.get(item["type"]) or CAUSES.get(item["type"].split("_")[0]) or _("“%(value)s” is not allowed here.")
        )
        numbers = {key: value for key, value in item.get("ctx", {}).items() if isinstance(value, int)}
        yield item["loc"], say(template, value=shown(item["input"]) if "(value)" in template else "", **numbers)


def unknown_keys(shape: object, path: Path = ()) -> Iterator[Fault]:
    if isinstance(shape, BaseModel) and not isinstance(shape, schema.Rule):
        fields = type(shape).model_fields
        for key in shape.model_extra or ():
            if key != "$schema":
                yield (*path, key), with_hint(say(_("this is not part of the format, and was left out.")), key, fields)
        for key in fields:
            yield from unknown_keys(getattr(shape, key), (*path, key))
    elif isinstance(shape, list) and shape and isinstance(shape[0], BaseModel):
        for index, item in enumerate(shape):
            yield from unknown_keys(item, (*path, index))


def size_faults(term: Problem) -> Iterator[Message]:
    """The search keeps a grid for each layer of weeks."""
    if term.hours > limits.TERM_HOURS:
        yield say(_("they add up to %(hours)d hours; the most is %(most)d."), hours=term.hours, most=limits.TERM_HOURS)
    if len(term.students) > limits.STUDENTS:
        yield say(
            _("there are %(count)d students; the most is %(most)d."), count=len(term.students), most=limits.STUDENTS
        )
    bookings = sum(course.hours * (len(course.groups) + len(course.teachers or ())) for course in term.courses)
    grid = len(term.days) * len(term.periods) * sum(len(getattr(term, kind)) for kind in KINDS)
    if bookings > limits.BOOKINGS or grid > limits.GRID:
        yield say(_("the term is too large to solve as one. Split it by campus or faculty."))
    elif grid * (count := len(layers(term).weeks)) > limits.GRID:
        template = _("with %(count)d different weeks, the term is too large to solve as one. Split it by faculty.")
        yield say(template, count=count)


def reference_faults(term: schema.TermFile) -> Iterator[Fault]:
    known = {kind: {item.id for item in getattr(term, kind)} for kind in KINDS}
    speller = Speller()

    def refer(kind: str, name: str | None, *path: str | int) -> Iterator[Fault]:
        if name is not None and name not in known[kind]:
            yield path, speller.unknown(UNKNOWN[kind], name, known[kind])

    for kind in KINDS:
        yield from repeats([item.id for item in getattr(term, kind)], (kind,), "id")
        for index, item in enumerate(getattr(term, kind)):
            if item.availability is not None:
                for row, cause in chart_faults(item.availability, term.days, len(term.periods)):
                    yield (kind, index, "availability", *row), cause
    for index, course in enumerate(term.courses):
        for kind in ("groups", "teachers", "rooms"):
            yield from repeats(getattr(course, kind) or (), ("courses", index, kind))
            for name in getattr(course, kind) or ():
                yield from refer(kind, name, "courses", index, kind)
        if course.blocks and sum(course.blocks) != course.hours:
            template = _("the blocks add up to %(blocks)d, but the hours are %(hours)d.")
            yield ("courses", index, "blocks"), say(template, blocks=sum(course.blocks), hours=course.hours)
    for key in CHOOSERS:
        yield from repeats([item.id for item in getattr(term, key)], (key,), "id")
        for index, item in enumerate(getattr(term, key)):
            for kind in ("groups", "courses"):
                for name in getattr(item, kind):
                    yield from refer(kind, name, key, index, kind)
    for index, student in enumerate(term.students):
        for name in set(student.held).difference(student.courses):
            yield (
                ("students", index, "held"),
                say(_("“%(name)s” is not among this student's courses."), name=shown(name)),
            )
    for name, teacher in term.timetable.teachers.items():
        yield from refer("courses", name, "timetable", "teachers", name)
        yield from refer("teachers", teacher, "timetable", "teachers", name)
    for index, name in enumerate(term.timetable.held_teachers):
        yield from refer("courses", name, "timetable", "held_teachers", index)
        if name in known["courses"] and name not in term.timetable.teachers:
            cause = say(_("“%(name)s” has no chosen teacher to hold."), name=shown(name))
            yield ("timetable", "held_teachers", index), cause
    for index, lecture in enumerate(term.timetable.lectures):
        path = "timetable", "lectures", index
        yield from refer("courses", lecture.course, *path, "course")
        yield from refer("rooms", lecture.room, *path, "room")
        if lecture.day >= len(term.days):
            yield (
                (*path, "day"),
                say(
                    _("day %(day)d is outside the week, whose days are 0 to %(last)d."),
                    day=lecture.day,
                    last=len(term.days) - 1,
                ),
            )
        if lecture.period + lecture.length > len(term.periods):
            yield (*path, "period"), say(_("the lecture runs past the day's last period."))


def rule_faults(term: schema.TermFile, problem: Problem) -> Iterator[Fault]:
    speller, keys = Speller(), schema.Rule.model_fields
    for index, (shape, rule) in enumerate(zip(term.rules, problem.rules, strict=True)):
        # Elsewhere such a key is left out. Here that would make a rule about one teacher a rule about everybody.
        for key in shape.model_extra or ():
            yield ("rules", index, key), speller.unknown(_("a rule has no key “%(name)s”."), key, keys)
        for key, cause in faults(problem, rule, shape.model_fields_set, speller):
            yield ("rules", index, key), cause


def unknown_subjects(problem: Problem) -> Iterator[Fault]:
    """No error, since a subject is only a word, and a rule may outlast the last course that has it."""
    known = {course.subject for course in problem.courses} | set(problem.experts)
    speller, seen = Speller(), set(known)
    template = _("no course or teacher has the subject “%(name)s”, so the rule judges no lecture of it.")
    for index, rule in enumerate(problem.rules):
        for name in rule.subjects or ():
            if name not in seen:
                seen.add(name)
                yield ("rules", index, "subjects"), speller.unknown(template, name, known)


def calendar_of(calendar: schema.Calendar, days: Collection[str]) -> Calendar:
    """A stored one may name days that have left the week since."""
    weekdays = tuple(sorted(pair for pair in calendar.weekdays.items() if pair[0] in days))
    return replace(Calendar(**frozen(calendar)), weekdays=weekdays)


def as_tuples(value: Any) -> Any:
    return tuple(map(as_tuples, value)) if isinstance(value, list) else value


def frozen(item: BaseModel) -> dict[str, Any]:
    values = {key: getattr(item, key) for key in type(item).model_fields}
    return {key: None if value == "" else as_tuples(value) for key, value in values.items()}


def rule_of(shape: schema.Rule) -> Rule:
    values: dict[str, Any] = frozen(shape) | {"per": shape.per}
    return Rule(**{key: value for key, value in values.items() if value is not None})


def validate(data: Any, locate: Locate, notes: Iterable[Note] = ()) -> Imported:
    """`locate` turns a path in the data into the place that the user knows, such as a sheet and a cell."""

    def refuse_any(found: Iterable[Fault]) -> None:
        if messages := [at(locate(path), cause) for path, cause in found]:
            raise BadInput(messages)

    version = data.get("version") if isinstance(data, dict) else None
    if isinstance(version, int) and version > schema.VERSION:
        template = _("the file is of format version %(version)s, and this puvtt reads up to %(most)d. Update puvtt.")
        refuse_any([(("version",), say(template, version=shown(version), most=schema.VERSION))])
    try:
        term = schema.TermFile.model_validate(data)
    except ValidationError as error:
        raise BadInput(at(locate(path), cause) for path, cause in shape_faults(error)) from None
    refuse_any([*week_faults(term), *reference_faults(term)])
    for teacher in term.teachers:
        teacher.subjects = list(dict.fromkeys(teacher.subjects))
    for group in term.groups:
        group.part_of = list(dict.fromkeys(group.part_of))
    choosers: list[schema.Student | schema.OptionSet] = [*term.students, *term.option_sets]
    for chooser in choosers:
        chooser.groups, chooser.courses = list(dict.fromkeys(chooser.groups)), list(dict.fromkeys(chooser.courses))
    items: dict[str, Any] = {
        kind: tuple(make(**frozen(item)) for item in getattr(term, kind))
        for kind, make in {**KINDS, **CHOOSERS}.items()
    }
    periods = tuple(Period(**frozen(period)) for period in term.periods)
    items["weeks"], items["walks"] = term.weeks, tuple(Walk(**frozen(walk)) for walk in term.walks)
    items["bells"] = {day: tuple(Period(**frozen(period)) for period in its) for day, its in term.bells.items()}
    items["calendar"] = term.calendar and calendar_of(term.calendar, term.days)
    items["rules"], items["order"] = tuple(map(rule_of, term.rules)), term.order
    items["ignored"] = tuple(Ignored(**frozen(item)) for item in term.ignored)
    problem = Problem(term.name, tuple(term.days), periods, one_course_per_group=term.one_course_per_group, **items)
    refuse_any((("courses",), cause) for cause in size_faults(problem))
    refuse_any(rule_faults(term, problem))
    refuse_any((("rules",), cause) for cause in rule_size_faults(problem))
    timetable = Timetable(
        tuple(Lecture(**frozen(lecture)) for lecture in term.timetable.lectures),
        term.timetable.teachers,
        frozenset(term.timetable.held_teachers),
    )
    first_of_each = {path[-1]: (path, cause) for path, cause in reversed(list(unknown_keys(term)))}
    doubts = [*first_of_each.values(), *unknown_subjects(problem), *unknown_buildings(term)]
    return Imported(problem, timetable, (*notes, *(Note(LEFT_OUT, at(locate(path), cause)) for path, cause in doubts)))


def week_is_in_use(term: Problem) -> bool:
    return bool(term.courses or any(x.availability for x in term.resource.values()) or any(x.times for x in term.rules))


def check_same_week(base: Problem | None, days: int, periods: int) -> None:
    """A term's charts, lectures and rules' times would not fit another week. One that has none yet takes the file's."""
    if base and week_is_in_use(base) and (days, periods) != (len(base.days), len(base.periods)):
        template = _(
            "The file's week has %(days)d days of %(periods)d periods, unlike this term's."
            " Change the term's week first, or import into a new term."
        )
        refuse(template, days=days, periods=periods)
