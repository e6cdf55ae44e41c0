"""The term file: one JSON object with a term's data and, optionally, its timetable."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import MISSING, asdict, fields
from functools import partial
from itertools import accumulate
from typing import Any

from scheduling import limits
from scheduling.exchange.decoding import decode
from scheduling.exchange.imported import Imported, Note, refuse, shown
from scheduling.exchange.interview import Interview
from scheduling.exchange.validation import KINDS, Path, validate
from scheduling.presenting.wording import text
from solver.messages import Finding, Message, say
from solver.messages import gettext_noop as _
from solver.problem import Calendar, Lecture, Problem, Timetable
from solver.score import Score

STRINGS = re.compile(r'"(?:[^"\\]++|\\.)*+"?')


def locate(data: Any, path: Path) -> str | Message:
    """As in `courses[3] (“Physics”).hours`."""
    place, label = "", "kind" if path[:1] == ("rules",) else "id"
    for step in path:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        place += f"[{step}]" if isinstance(step, int) else f".{shown(step)}"
        if isinstance(step, int) and isinstance(data, dict) and (name := data.get(label) or data.get("course")):
            place += f" (“{shown(name)}”)"
    return place.lstrip(".") or say(_("The whole file"))


def no_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _value in pairs).most_common(1)[0][0]
        owner = found.get("id") or found.get("course") or found.get("name") or pairs[0][0]
        refuse(_("The key “%(key)s” appears twice in the object with “%(owner)s”."), key=shown(key), owner=shown(owner))
    return found


def whole_number(digits: str) -> int:
    if len(digits) > 30:
        refuse(_("The number %(number)s is far too large."), number=shown(digits))
    return int(digits)


def read(content: bytes, interview: Interview | None = None) -> Imported:
    notes: list[Note] = []
    written = decode(content, interview or Interview({}, notes))
    if max(sum(map(written.count, ",[]{}")), written.count('"') // 2) > 2 * limits.CELLS:
        refuse(_("The file has more than %(most)d values, which no term needs."), most=2 * limits.CELLS)
    brackets = re.sub(r"[^\[\]{}]+", "", STRINGS.sub("", written))
    if max(accumulate(1 if bracket in "[{" else -1 for bracket in brackets), default=0) > limits.NESTING:
        refuse(_("The file's brackets are nested more than %(most)d deep, which no term needs."), most=limits.NESTING)
    try:
        data = json.loads(written, object_pairs_hook=no_repeated_keys, parse_int=whole_number)
    except json.JSONDecodeError as error:
        template = _("Line %(line)d, column %(column)d: this is not valid JSON (%(reason)s).")
        refuse(template, line=error.lineno, column=error.colno, reason=error.msg)
    return validate(data, partial(locate, data), notes)


def item_data(item: Any) -> dict[str, Any]:
    """The fields that differ from their defaults, with the long chart last."""
    ordered = sorted(fields(item), key=lambda field: field.name in ("availability", "times"))
    values = {
        f.name: getattr(item, f.name) for f in ordered if f.default is MISSING or getattr(item, f.name) != f.default
    }
    return {key: list(value) if isinstance(value, tuple) else value for key, value in values.items()}


def calendar_data(calendar: Calendar) -> dict[str, Any]:
    days = {"first_day": str(calendar.first_day), "last_day": str(calendar.last_day)}
    data = {**days, "time_zone": calendar.time_zone, "holidays": [str(day) for day in calendar.holidays]}
    return {**data, "weekdays": dict(calendar.weekdays)} if calendar.weekdays else data


def overlay(base: Problem | None, data: dict[str, Any]) -> dict[str, Any]:
    """A file's data on top of a term's: an item keeps the fields that the file does not speak of.

    The file's items come first and in its order, so a path in the result is also one in the file.
    """
    old: dict[str, Any] = to_data(base, Timetable()) if base else {"version": 1}
    merged = {**old, **data}
    if "calendar" not in data and (said := old.get("calendar", {}).get("weekdays")):
        old["calendar"]["weekdays"] = {day: said[day] for day in said if day in merged["days"]}
    for kind in KINDS:
        known = {item["id"]: item for item in old.get(kind, ())}
        merged[kind] = [{**known.pop(item.get("id"), {}), **item} for item in data.get(kind, ())]
        merged[kind] += known.values()
    return merged


def version_of(problem: Problem) -> int:
    """The earliest that holds the term, so that a release which would solve it without its rules refuses it."""
    newer = (*(room.building for room in problem.rooms), *(group.part_of for group in problem.groups))
    return 2 if problem.rules or problem.order or problem.ignored or any(newer) else 1


def to_data(problem: Problem, timetable: Timetable) -> dict[str, Any]:
    data: dict[str, Any] = {"version": version_of(problem), "name": problem.name, "days": list(problem.days)}
    data["periods"] = [item_data(period) for period in problem.periods]
    data["one_course_per_group"] = problem.one_course_per_group
    data |= {kind: [item_data(item) for item in getattr(problem, kind)] for kind in KINDS}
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
