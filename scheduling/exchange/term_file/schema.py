"""The shape of a term file. docs/term-file.schema.json is generated from it."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import date
from functools import cache
from typing import Annotated, Any, Literal
from zoneinfo import available_timezones

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, WrapValidator, model_validator
from pydantic_core import PydanticCustomError

from scheduling import limits
from solver.problem import ALL
from solver.rules.faults import PARAMETERS, PER, WEIGHTS
from solver.rules.kind import RANGE
from solver.rules.kinds import CATALOGUE
from solver.score import EVERY_ORDER

VERSION = 3
YEARS = range(1972, 2200)


def not_a_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise PydanticCustomError("int_type", "")
    return value


def storable(name: str) -> str:
    if "\0" in name:
        raise PydanticCustomError("string_unicode", "")
    return name


def not_blank(name: str) -> str:
    if not name.strip():
        raise PydanticCustomError("string_too_short", "")
    return name


def clock(time: str) -> str:
    found = re.fullmatch(r"\s*([01]?[0-9]|2[0-3]|24(?=:00)):([0-5][0-9])(?::00)?\s*", time)
    if not found:
        raise PydanticCustomError("time", "")
    return f"{int(found[1]):02}:{found[2]}"


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime"})


def known_zone(name: str) -> str:
    if name not in time_zones():
        raise PydanticCustomError("zone", "")
    return name


def modern(day: date) -> date:
    if day.year not in YEARS:
        raise PydanticCustomError("date", "")
    return day


def known_order(order: str) -> str:
    if order not in EVERY_ORDER:
        raise PydanticCustomError("order", "")
    return order


def all_or_names(value: object, as_names: Callable[[object], object]) -> object:
    if isinstance(value, str) and value != ALL:
        raise PydanticCustomError("choice", "")
    return value if value == ALL else as_names(value)


def describe_rule(schema: dict[str, Any]) -> None:
    """What `solver.rules.faults` checks, as far as JSON Schema can say it."""
    keys = schema["properties"]
    keys["kind"]["enum"] = list(CATALOGUE)
    keys["per"]["enum"] = list(PER)
    keys["weight"]["anyOf"][0] |= {"minimum": WEIGHTS[0], "maximum": WEIGHTS[-1]}
    for key in ("teachers", "groups", "courses"):
        keys[key] = {"anyOf": [{"const": ALL}, keys["subjects"]], "title": keys[key]["title"]}
    schema["additionalProperties"] = False
    schema["allOf"] = []
    for kind in CATALOGUE.values():
        then: dict[str, Any] = {"properties": {key: {"type": "null"} for key in PARAMETERS if key not in kind.takes}}
        if kind.needs:
            then["required"] = list(kind.needs)
        if ends := [{"required": [key]} for key in RANGE if key in kind.takes]:
            then["anyOf"] = ends
        schema["allOf"].append({"if": {"properties": {"kind": {"const": kind.name}}}, "then": then})


Date = Annotated[date, AfterValidator(modern)]
Text = Annotated[str, Field(max_length=limits.NAME_LENGTH), AfterValidator(storable)]
Name = Annotated[Text, AfterValidator(not_blank)]
Number = Annotated[int, Field(ge=0, le=limits.NUMBER), BeforeValidator(not_a_truth_value)]
Hours = Annotated[int, Field(ge=1, le=limits.COURSE_HOURS), BeforeValidator(not_a_truth_value)]
Time = Annotated[str, AfterValidator(clock), Field(description="HH:MM")]
Names = Annotated[list[Name], Field(max_length=limits.ITEMS, fail_fast=True)]
Choice = Annotated[Names, WrapValidator(all_or_names)]
Chart = Annotated[list[str], Field(max_length=limits.DAYS)]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
Order = Annotated[str, AfterValidator(known_order), Field(json_schema_extra={"enum": list(EVERY_ORDER)})]


class Shape(BaseModel):
    model_config = ConfigDict(extra="allow")

    @model_validator(mode="before")
    @classmethod
    def null_is_absent(cls, data: Any) -> Any:
        return {key: value for key, value in data.items() if value is not None} if isinstance(data, dict) else data


class Period(Shape):
    start: Time
    end: Time


class Walk(Shape):
    between: Names = Field(description="Two buildings")
    minutes: Number


class Charted(Shape):
    id: Name
    availability: Chart | None = Field(
        None, description="One string a day, one character a period: 1 available, ? rather not, 0 unavailable"
    )


class Room(Charted):
    capacity: Number | None = None
    kind: Text | None = None
    building: Text | None = None


class Group(Charted):
    programme: Text | None = None
    size: Number | None = None
    max_daily_hours: Number | None = None
    part_of: Names = []


class Teacher(Charted):
    subjects: Names = []
    max_courses: Number | None = None
    max_hours: Number | None = None
    max_daily_hours: Number | None = None
    max_days: Number | None = None
    email: Text | None = Field(None, description="Never published")


class Course(Charted):
    subject: Name
    groups: Names
    hours: Hours
    teachers: Names | None = None
    blocks: list[Hours] = Field([], max_length=limits.COURSE_HOURS)
    max_per_day: Number | None = None
    students: Number | None = None
    room_kind: Text | None = None
    rooms: Names = []
    needs_room: bool = True
    weeks: Names = Field([], description="Names of patterns. With several, each lecture has one of them")
    block_weeks: list[Names] = Field([], max_length=limits.COURSE_HOURS, description="The same for each block in turn")
    activity: Text | None = None
    code: Text | None = None


class Student(Shape):
    id: Name
    groups: Names = []
    courses: Names = []
    held: Names = Field(default=[], description="Those of the courses that were given by hand, which dealing keeps")


class OptionSet(Shape):
    id: Name
    courses: Names
    groups: Names = Field(default=[], description="Those whose students each take one of the courses")
    apart: bool = Field(default=False, description="A student may take several, so no two may meet")
    dealt: bool = Field(default=False, description="Students do not choose, and are dealt out")


class Rule(Shape):
    model_config = ConfigDict(json_schema_extra=describe_rule)

    kind: Name
    teachers: Choice | None = None
    groups: Choice | None = None
    courses: Choice | None = None
    subjects: Names | None = None
    each: bool = False
    min: Number | None = None
    max: Number | None = None
    per: Text = PER[0]
    minutes: Number | None = None
    rooms: Names | None = None
    times: Chart | None = Field(None, description="One string a day, one character a period: 1 counts, 0 does not")
    weight: Annotated[int, BeforeValidator(not_a_truth_value)] | None = Field(
        None, description="With one the rule is a wish, and without one it is compulsory"
    )
    active: bool = True
    note: Annotated[str, Field(max_length=limits.NOTE_LENGTH), AfterValidator(storable)] = ""


class Ignored(Shape):
    name: Name
    count: Annotated[int, Field(ge=1, le=limits.NUMBER), BeforeValidator(not_a_truth_value)] = 1
    compulsory: bool = False


class Lecture(Shape):
    course: Name
    day: Number
    period: Number
    length: Hours = 1
    room: Name | None = None
    locked: bool = False
    weeks: Name | None = None


class Timetable(Shape):
    teachers: dict[str, Name] = {}
    held_teachers: Names = Field(
        default=[], description="Courses whose recorded teacher was chosen by hand, and is held"
    )
    lectures: list[Lecture] = Field(default=[], max_length=limits.TERM_HOURS)


class Calendar(Shape):
    first_day: Date
    last_day: Date
    time_zone: Annotated[Name, AfterValidator(known_zone)] = Field(description="Such as America/Monterrey")
    holidays: list[Date] = Field(default=[], max_length=limits.HOLIDAYS)
    weekdays: dict[Name, Weekday] = Field(
        default={}, max_length=limits.DAYS, description="The weekday of each day whose name does not tell it"
    )


class TermFile(Shape):
    version: Literal[1, 2, 3]
    name: Name
    days: list[Name] = Field(min_length=1, max_length=limits.DAYS)
    periods: list[Period] = Field(min_length=1, max_length=limits.PERIODS)
    weeks: dict[Name, Annotated[str, Field(max_length=limits.WEEKS)]] = Field(
        {}, max_length=limits.PATTERNS, description="Patterns of one length, one character a week: 1 held, 0 not"
    )
    bells: dict[Name, list[Period]] = Field({}, max_length=limits.DAYS, description="Of days with periods of their own")
    walks: list[Walk] = Field([], max_length=limits.ITEMS)
    one_course_per_group: bool = True
    rooms: list[Room] = Field(max_length=limits.ITEMS)
    groups: list[Group] = Field(max_length=limits.ITEMS)
    teachers: list[Teacher] = Field(max_length=limits.ITEMS)
    courses: list[Course] = Field(max_length=limits.ITEMS)
    students: list[Student] = Field(default=[], max_length=limits.STUDENTS)
    option_sets: list[OptionSet] = Field(default=[], max_length=limits.ITEMS)
    rules: list[Rule] = Field(default=[], max_length=limits.RULES)
    order: Order | None = Field(None, description="The order of the aims when none is asked for")
    ignored: list[Ignored] = Field(
        default=[], max_length=limits.ITEMS, description="Constraints of an imported file that the term does not have"
    )
    calendar: Calendar | None = None
    timetable: Timetable = Timetable()
    report: Any = Field(None, description="Written by `puvtt solve`, and ignored on input")
