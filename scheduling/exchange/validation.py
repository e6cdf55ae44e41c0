"""From the term file's plain data to a problem. Every format that is read comes through here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel, ValidationError

from scheduling import limits
from scheduling.exchange import schema
from scheduling.exchange.imported import LEFT_OUT, BadInput, Imported, Note, at, refuse, shown
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import (
    AVAILABLE,
    RATHER_NOT,
    UNAVAILABLE,
    Calendar,
    Course,
    Group,
    Lecture,
    Period,
    Problem,
    Room,
    Teacher,
    Timetable,
)

Path = tuple[str | int, ...]
Fault = tuple[Path, Message]
Locate = Callable[[Path], str | Message]

KINDS = {"rooms": Room, "groups": Group, "teachers": Teacher, "courses": Course}
UNKNOWN = {
    "rooms": _("there is no room named “%(name)s”."),
    "groups": _("there is no group named “%(name)s”."),
    "teachers": _("there is no teacher named “%(name)s”."),
    "courses": _("there is no course named “%(name)s”."),
}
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
}


def shape_faults(error: ValidationError) -> Iterator[Fault]:
    for item in error.errors():
        template = (
            CAUSES.get(item["type"]) or CAUSES.get(item["type"].split("_")[0]) or _("“%(value)s” is not allowed here.")
        )
        numbers = {key: value for key, value in item.get("ctx", {}).items() if isinstance(value, int)}
        yield item["loc"], say(template, value=shown(item["input"]) if "(value)" in template else "", **numbers)


def with_hint(cause: Message, name: str, known: Iterable[str]) -> Message:
    choices = list(known)
    close = get_close_matches(name, choices, 1, 0.8) if len(choices) <= 2000 else []
    return say(_("%(cause)s Did you mean “%(name)s”?"), cause=cause, name=close[0]) if close else cause


def unknown_keys(shape: object, path: Path = ()) -> Iterator[Fault]:
    if isinstance(shape, BaseModel):
        fields = type(shape).model_fields
        for key in shape.model_extra or ():
            if key != "$schema":
                yield (*path, key), with_hint(say(_("this is not part of the format, and was left out.")), key, fields)
        for key in fields:
            yield from unknown_keys(getattr(shape, key), (*path, key))
    elif isinstance(shape, list) and shape and isinstance(shape[0], BaseModel):
        for index, item in enumerate(shape):
            yield from unknown_keys(item, (*path, index))


def repeats(names: Sequence[str], path: Path, *tail: str) -> Iterator[Fault]:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            yield (*path, index, *tail), say(_("“%(name)s” appears twice."), name=shown(name))
        seen.add(name)


def chart_faults(chart: Sequence[str], term: schema.TermFile, path: Path) -> Iterator[Fault]:
    if len(chart) != len(term.days):
        template = _("the chart needs one row for each day: %(days)d, not %(rows)d.")
        yield path, say(template, rows=len(chart), days=len(term.days))
        return
    for day, row in enumerate(chart):
        if len(row) != len(term.periods):
            template = _("%(day)s needs one mark for each period: %(periods)d, not %(marks)d.")
            yield (*path, day), say(template, day=term.days[day], marks=len(row), periods=len(term.periods))
        elif odd := set(row) - {AVAILABLE, RATHER_NOT, UNAVAILABLE}:
            yield (*path, day), say(_("“%(mark)s” is not one of the marks 1, ? and 0."), mark=shown(min(odd)))


def week_faults(term: schema.TermFile) -> Iterator[Fault]:
    yield from repeats(term.days, ("days",))
    if term.calendar and term.calendar.last_day < term.calendar.first_day:
        yield ("calendar", "last_day"), say(_("the last day comes before the first."))
    for index, period in enumerate(term.periods):
        if period.end <= period.start and period.end != "00:00":
            yield (
                ("periods", index),
                say(
                    _("the period ends at %(end)s, which is not after %(start)s."),
                    **period.model_dump(include={"start", "end"}),
                ),
            )


def size_faults(term: schema.TermFile) -> Iterator[Fault]:
    if (hours := sum(course.hours for course in term.courses)) > limits.TERM_HOURS:
        yield (
            ("courses",),
            say(_("they add up to %(hours)d hours; the most is %(most)d."), hours=hours, most=limits.TERM_HOURS),
        )
    bookings = sum(course.hours * (len(course.groups) + len(course.teachers or ())) for course in term.courses)
    grid = len(term.days) * len(term.periods) * sum(len(getattr(term, kind)) for kind in KINDS)
    if bookings > limits.BOOKINGS or grid > limits.GRID:
        yield ("courses",), say(_("the term is too large to solve as one. Split it by campus or faculty."))


def reference_faults(term: schema.TermFile) -> Iterator[Fault]:
    known = {kind: {item.id for item in getattr(term, kind)} for kind in KINDS}
    hints = iter(range(20))

    def refer(kind: str, name: str | None, *path: str | int) -> Iterator[Fault]:
        if name is not None and name not in known[kind]:
            choices = known[kind] if next(hints, None) is not None else ()
            yield path, with_hint(say(UNKNOWN[kind], name=shown(name)), name, choices)

    for kind in KINDS:
        yield from repeats([item.id for item in getattr(term, kind)], (kind,), "id")
        for index, item in enumerate(getattr(term, kind)):
            if item.availability is not None:
                yield from chart_faults(item.availability, term, (kind, index, "availability"))
    for index, course in enumerate(term.courses):
        for kind in ("groups", "teachers", "rooms"):
            yield from repeats(getattr(course, kind) or (), ("courses", index, kind))
            for name in getattr(course, kind) or ():
                yield from refer(kind, name, "courses", index, kind)
        if course.blocks and sum(course.blocks) != course.hours:
            template = _("the blocks add up to %(blocks)d, but the hours are %(hours)d.")
            yield ("courses", index, "blocks"), say(template, blocks=sum(course.blocks), hours=course.hours)
    for name, teacher in term.timetable.teachers.items():
        yield from refer("courses", name, "timetable", "teachers", name)
        yield from refer("teachers", teacher, "timetable", "teachers", name)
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


def frozen(item: BaseModel) -> dict[str, Any]:
    values = {key: getattr(item, key) for key in type(item).model_fields}
    return {
        key: tuple(value) if isinstance(value, list) else None if value == "" else value
        for key, value in values.items()
    }


def validate(data: Any, locate: Locate, notes: Iterable[Note] = ()) -> Imported:
    """`locate` turns a path in the data into the place that the user knows, such as a sheet and a cell."""

    def refuse_any(faults: Iterable[Fault]) -> None:
        if messages := [at(locate(path), cause) for path, cause in faults]:
            raise BadInput(messages)

    version = data.get("version") if isinstance(data, dict) else None
    if isinstance(version, int) and version > 1:
        template = _("the file is of format version %(version)s, and this puvtt reads version 1. Update puvtt.")
        refuse_any([(("version",), say(template, version=shown(version)))])
    try:
        term = schema.TermFile.model_validate(data)
    except ValidationError as error:
        raise BadInput(at(locate(path), cause) for path, cause in shape_faults(error)) from None
    refuse_any([*week_faults(term), *size_faults(term), *reference_faults(term)])
    for teacher in term.teachers:
        teacher.subjects = list(dict.fromkeys(teacher.subjects))
    items: dict[str, Any] = {
        kind: tuple(make(**frozen(item)) for item in getattr(term, kind)) for kind, make in KINDS.items()
    }
    periods = tuple(Period(**frozen(period)) for period in term.periods)
    items["calendar"] = term.calendar and Calendar(**frozen(term.calendar))
    problem = Problem(term.name, tuple(term.days), periods, one_course_per_group=term.one_course_per_group, **items)
    timetable = Timetable(
        tuple(Lecture(**frozen(lecture)) for lecture in term.timetable.lectures), term.timetable.teachers
    )
    first_of_each = {path[-1]: (path, cause) for path, cause in reversed(list(unknown_keys(term)))}
    ignored = [Note(LEFT_OUT, at(locate(path), cause)) for path, cause in first_of_each.values()]
    return Imported(problem, timetable, (*notes, *ignored))


def check_same_week(base: Problem | None, days: int, periods: int) -> None:
    """A term's charts and lectures would not fit another week. One that has none yet takes the file's."""
    if (
        base
        and (base.courses or any(x.availability for x in base.resource.values()))
        and (days, periods) != (len(base.days), len(base.periods))
    ):
        template = _(
            "The file's week has %(days)d days of %(periods)d periods, unlike this term's."
            " Change the term's week first, or import into a new term."
        )
        refuse(template, days=days, periods=periods)
