"""The term file: one JSON object with a term's data and, optionally, its timetable."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import MISSING, asdict, fields, replace
from typing import Any

from scheduling import limits
from scheduling.exchange.term_file.validation import CHOOSERS, KINDS
from scheduling.presenting.wording import text
from solver.messages import Finding
from solver.problem import Calendar, Lecture, Period, Problem, Timetable
from solver.rules.kinds import CATALOGUE
from solver.score import Score


def as_lists(value: Any) -> Any:
    return list(map(as_lists, value)) if isinstance(value, tuple) else value


def item_data(item: Any) -> dict[str, Any]:
    """The fields that differ from their defaults, with the long chart last."""
    ordered = sorted(fields(item), key=lambda field: field.name in ("availability", "times"))
    values = {
        f.name: getattr(item, f.name) for f in ordered if f.default is MISSING or getattr(item, f.name) != f.default
    }
    return {key: as_lists(value) for key, value in values.items()}


def calendar_data(calendar: Calendar) -> dict[str, Any]:
    days = {"first_day": str(calendar.first_day), "last_day": str(calendar.last_day)}
    data = {**days, "time_zone": calendar.time_zone, "holidays": [str(day) for day in calendar.holidays]}
    return {**data, "weekdays": dict(calendar.weekdays)} if calendar.weekdays else data


def bells_kept(base: Problem, days: Sequence[str], periods: int) -> dict[str, tuple[Period, ...]]:
    """A term's own bells in a file's week, which may call the days otherwise."""
    renamed = dict(zip(base.days, days, strict=True)) if len(days) == len(base.days) else {}
    named = {day if day in days else renamed.get(day): its[:periods] for day, its in base.bells.items()}
    return {day: its for day, its in named.items() if day}


def lengths_in(course: dict[str, Any]) -> list[int]:
    return course.get("blocks") or [1] * min(course.get("hours") or 0, limits.COURSE_HOURS)


def item_over(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """Where a course's blocks change, each takes the weeks of an old one: of its length, if there is one."""
    item = {**old, **new}
    if not old.get("block_weeks") or "block_weeks" in new:
        return item
    left, lengths = list(zip(lengths_in(old), old["block_weeks"], strict=True)), lengths_in(item)
    found = {}
    for alike in (True, False):
        for place, length in enumerate(lengths):
            if place not in found and (same := [x for x in left if x[0] == length or not alike]):
                left.remove(same[0])
                found[place] = same[0][1]
    weeks = [found.get(place, []) for place in range(len(lengths))]
    return item | {"block_weeks": weeks if new.get("weeks") is None and any(weeks) else []}


def overlay(base: Problem | None, data: dict[str, Any]) -> dict[str, Any]:
    """A file's data on top of a term's: an item keeps the fields that the file does not speak of.

    The file's items come first and in its order, so a path in the result is also one in the file.
    The term's students and option sets are left for `union` to keep, which spares checking them again.
    """
    old: dict[str, Any] = to_data(replace(base, students=(), option_sets=()), Timetable()) if base else {"version": 1}
    merged = {**old, **data}
    if "calendar" not in data and (said := old.get("calendar", {}).get("weekdays")):
        old["calendar"]["weekdays"] = {day: said[day] for day in said if day in merged["days"]}
    if base:
        kept = bells_kept(base, merged["days"], len(merged["periods"]))
        merged["bells"] = {day: list(map(item_data, its)) for day, its in kept.items()} | data.get("bells", {})
        told = {frozenset(walk["between"]) for walk in data.get("walks", ())}
        others = (walk for walk in old.get("walks", ()) if frozenset(walk["between"]) not in told)
        merged["walks"] = [*data.get("walks", ()), *others]
    for kind in KINDS:
        known = {item["id"]: item for item in old.get(kind, ())}
        merged[kind] = [item_over(known.pop(item.get("id"), {}), item) for item in data.get(kind, ())]
        merged[kind] += known.values()
    return merged


def version_of(problem: Problem) -> int:
    """The earliest that holds the term, so that a release which would solve it without its rules refuses it."""
    described = any(course.activity or course.code for course in problem.courses)
    if problem.weeks or problem.bells or problem.walks or problem.students or problem.option_sets or described:
        return 3
    newer = (*(room.building for room in problem.rooms), *(group.part_of for group in problem.groups))
    least = 2 if problem.order or problem.ignored or any(newer) else 1
    return max([least, *(CATALOGUE[rule.kind].version for rule in problem.rules)])


def to_data(problem: Problem, timetable: Timetable) -> dict[str, Any]:
    data: dict[str, Any] = {"version": version_of(problem), "name": problem.name, "days": list(problem.days)}
    data["periods"] = [item_data(period) for period in problem.periods]
    bells = {day: list(map(item_data, periods)) for day, periods in problem.bells.items()}
    newer = {"weeks": dict(problem.weeks), "bells": bells, "walks": list(map(item_data, problem.walks))}
    data |= {key: value for key, value in newer.items() if value}
    data["one_course_per_group"] = problem.one_course_per_group
    data |= {kind: [item_data(item) for item in getattr(problem, kind)] for kind in KINDS}
    data |= {key: list(map(item_data, its)) for key in CHOOSERS if (its := getattr(problem, key))}
    if problem.rules:
        data["rules"] = [item_data(rule) for rule in problem.rules]
    if problem.order:
        data["order"] = problem.order
    if problem.ignored:
        data["ignored"] = [asdict(item) for item in problem.ignored]
    if problem.calendar:
        data["calendar"] = calendar_data(problem.calendar)
    defaults = Lecture._field_defaults
    lectures = [{k: v for k, v in x._asdict().items() if v != defaults.get(k, MISSING)} for x in timetable.lectures]
    courses = sorted(timetable.held_teachers.intersection(timetable.teachers))
    held = {"held_teachers": courses} if courses else {}
    data["timetable"] = {"teachers": dict(timetable.teachers), **held, "lectures": lectures}
    return data


def report(score: Score, findings: Iterable[Finding]) -> dict[str, Any]:
    return {
        "score": {
            "broken": [text(message) for message in score.broken],
            **score.figures(),
            "amounts": list(score.amounts),
        },
        "findings": [{"code": finding.code, "message": text(finding.message)} for finding in findings],
    }


def laid_out(value: Any, indent: str = "") -> str:
    """JSON with one room, group, teacher, course, rule or lecture on each line."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = (
            f"{inner}{json.dumps(key, ensure_ascii=False)}: {laid_out(item, inner)}" for key, item in value.items()
        )
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + json.dumps(item, ensure_ascii=False) for item in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)


def write(problem: Problem, timetable: Timetable, solved: dict[str, Any] | None = None) -> bytes:
    return (laid_out(to_data(problem, timetable) | ({"report": solved} if solved else {})) + "\n").encode()
