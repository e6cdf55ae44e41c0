"""Rows to the immutable problem and timetable, and back."""

from __future__ import annotations

import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from django.db import connection, transaction
from django.db.models import CharField, F, Max, Value
from django.db.models.functions import Concat

from scheduling import models
from scheduling.exchange.term_file import as_lists, calendar_data, schema
from scheduling.exchange.term_file.validation import as_tuples, calendar_of
from scheduling.presenting.divided_groups import with_divided_groups
from scheduling.services import student_rows
from solver.problem import Course, Group, Ignored, Lecture, Period, Problem, Room, Rule, Teacher, Timetable, Walk

MODELS: dict[str, Any] = {
    "programme": models.Programme,
    "subject": models.Subject,
    "room": models.Room,
    "group": models.Group,
    "teacher": models.Teacher,
    "course": models.Course,
}
NUMBERS = {
    "room": ("capacity",),
    "group": ("size", "max_daily_hours"),
    "teacher": ("max_courses", "max_hours", "max_daily_hours", "max_days"),
    "course": ("hours", "max_per_day", "students", "needs_room"),
}
COURSE_WORDS = ("room_kind", "activity", "code")
LINKS = (("teacher", "subject"), ("course", "group"), ("course", "teacher"), ("course", "room"))
NAMED = ("teacher", "group", "course", "subject", "room")  # What a rule can list.
RULE_FIELDS = tuple(vars(Rule("")))
KEYS_IN_A_QUERY = 900  # SQLite takes 32,766 variables, or 999 before 3.32.
# For a moment, since names are unique at every moment and may change places.
NO_NAME = Concat(Value("\n\n"), "pk", output_field=CharField())
INSERT_LECTURE = (
    "INSERT INTO scheduling_lecture (version_id, course_id, day, period, length, room_id, locked, weeks)"
    " VALUES (%s, %s, %s, %s, %s, %s, %s, %s)"
)
_in_snapshot = ContextVar("in_snapshot", default=False)


@dataclass(frozen=True)
class Stored:
    """A term's problem, and the name of each row as it was when the problem was read."""

    term: models.Term
    problem: Problem
    names: Mapping[str, Mapping[int, str]]
    rule_pks: tuple[int, ...] = ()  # In the order of `problem.rules`.

    @cached_property
    def pks(self) -> dict[str, dict[str, int]]:
        return {kind: {name: pk for pk, name in names.items()} for kind, names in self.names.items()}

    def choices(self, kind: str) -> Mapping[int, str]:
        """Whoever has a week to show, by what stands for them in an address."""
        return with_divided_groups(self.problem, self.names[kind]) if kind == "group" else self.names[kind]

    def place_of(self, rule: models.Rule) -> int:
        """In `problem.rules`."""
        if rule.pk not in self.rule_pks:
            raise models.Rule.DoesNotExist
        return self.rule_pks.index(rule.pk)


@contextmanager
def snapshot() -> Iterator[None]:
    """Reads that see one moment of the database, and hold up no writer."""
    if connection.in_atomic_block or _in_snapshot.get():
        yield
        return
    with connection.cursor() as cursor:
        # Not `atomic`, which on SQLite takes the one write lock.
        cursor.execute("BEGIN" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ")
        _in_snapshot.set(True)
        try:
            yield
        finally:
            _in_snapshot.set(False)
            cursor.execute("ROLLBACK")


@contextmanager
def writing(term_id: int) -> Iterator[models.Term]:
    """One writer at a time for each term. Yields the term as it now is."""
    with transaction.atomic():
        yield models.Term.objects.select_for_update(no_key=True).get(pk=term_id)


@contextmanager
def changing(term_id: int) -> Iterator[models.Term]:
    """A change to the term's data, after which what was proven about its timetables no longer counts."""
    with writing(term_id) as term:
        term.revision, term.stamp = term.revision + 1, uuid.uuid4()
        term.save(update_fields=["revision", "stamp"])
        yield term


def batches(keys: Sequence[int]) -> Iterator[Sequence[int]]:
    """For a filter by a list of keys that may be long."""
    return (keys[start : start + KEYS_IN_A_QUERY] for start in range(0, len(keys), KEYS_IN_A_QUERY))


def link_table(owner: str, member: str) -> Any:
    return getattr(MODELS[owner], f"{member}s").through


def rule_of(row: Mapping[str, Any], names: Mapping[str, Mapping[int, str]]) -> Rule:
    values = {field: row[field] for field in RULE_FIELDS}
    for kind in NAMED:
        if isinstance(keys := row[f"{kind}s"], list):
            values[f"{kind}s"] = tuple(names[kind][key] for key in keys if key in names[kind])
    values["times"] = row["times"] and tuple(row["times"])
    return Rule(**values)


def rule_row(rule: Rule, pks: Mapping[str, Mapping[str, int]]) -> dict[str, Any]:
    values = {field: getattr(rule, field) for field in RULE_FIELDS}
    for kind in NAMED:
        if isinstance(listed := values[f"{kind}s"], tuple):
            values[f"{kind}s"] = [pks[kind][name] for name in listed]
    return values | {"times": rule.times and list(rule.times)}


def load_problem(term: models.Term) -> Stored:
    """Call it inside `snapshot` or `writing`, with a term that was read there."""
    rows = {kind: list(model.objects.filter(term=term).values()) for kind, model in MODELS.items()}
    names = {kind: {row["id"]: row["name"] for row in rows[kind]} for kind in MODELS}
    links: dict[tuple[str, str, int], list[str]] = defaultdict(list)
    for owner, member in LINKS:
        pairs = link_table(owner, member).objects.filter(**{f"{owner}__term": term}).order_by("pk")
        for owner_id, member_id in pairs.values_list(owner, member):
            links[owner, member, owner_id].append(names[member][member_id])

    rules = list(term.rules.values())

    def plain(kind: str, row: dict[str, Any]) -> dict[str, Any]:
        chart = tuple(row["availability"]) if row["availability"] else None
        return {"id": row["name"], "availability": chart, **{name: row[name] for name in NUMBERS[kind]}}

    problem = Problem(
        name=term.name,
        days=tuple(term.days),
        periods=tuple(Period(*period) for period in term.periods),
        weeks=dict(term.weeks),
        bells={day: tuple(Period(*period) for period in periods) for day, periods in term.bells.items()},
        walks=tuple(Walk((one, other), minutes) for one, other, minutes in term.walks),
        one_course_per_group=term.one_course_per_group,
        calendar=term.calendar and calendar_of(schema.Calendar(**term.calendar), term.days),
        rules=tuple(rule_of(row, names) for row in rules),
        order=term.order or None,
        students=student_rows.load_students(term, names),
        option_sets=student_rows.load_option_sets(term, names),
        ignored=tuple(Ignored(**entry) for entry in term.ignored),
        rooms=tuple(
            Room(kind=row["kind"] or None, building=row["building"] or None, **plain("room", row))
            for row in rows["room"]
        ),
        groups=tuple(
            Group(
                programme=names["programme"].get(row["programme_id"]),
                part_of=tuple(row["part_of"]),
                **plain("group", row),
            )
            for row in rows["group"]
        ),
        teachers=tuple(
            Teacher(
                subjects=tuple(links["teacher", "subject", row["id"]]),
                email=row["email"] or None,
                **plain("teacher", row),
            )
            for row in rows["teacher"]
        ),
        courses=tuple(
            Course(
                subject=names["subject"][row["subject_id"]],
                groups=tuple(links["course", "group", row["id"]]),
                teachers=tuple(links["course", "teacher", row["id"]]) if row["teachers_fixed"] else None,
                rooms=tuple(links["course", "room", row["id"]]),
                blocks=tuple(row["blocks"]),
                weeks=tuple(row["weeks"]),
                block_weeks=as_tuples(row["block_weeks"]),
                **dict[str, Any]((key, row[key] or None) for key in COURSE_WORDS),
                **plain("course", row),
            )
            for row in rows["course"]
        ),
    )
    return Stored(term, problem, names, tuple(row["id"] for row in rules))


def upsert(term: models.Term, kind: str, wanted: Mapping[str, Mapping[str, Any]]) -> dict[str, int]:
    """Make the named rows so, adding those that are new. Returns every row's key by name."""
    model = MODELS[kind]
    existing = {row.name: row for row in model.objects.filter(term=term)}
    for name, values in wanted.items():
        row = existing.get(name)
        if row is not None and any(getattr(row, field) != value for field, value in values.items()):
            model.objects.filter(pk=row.pk).update(revision=F("revision") + 1, **values)
    model.objects.bulk_create(
        model(term=term, name=name, **values) for name, values in wanted.items() if name not in existing
    )
    return dict(model.objects.filter(term=term).values_list("name", "pk"))


def rename(stored: Stored, renamed: Mapping[tuple[str, str], str]) -> None:
    """From a kind and an old name to the new one."""
    rows = [(MODELS[kind].objects.filter(pk=stored.pks[kind][old]), new) for (kind, old), new in renamed.items()]
    for row, _new in rows:
        row.update(name=NO_NAME)
    for row, new in rows:
        row.update(name=new, revision=F("revision") + 1)


def save_rules(term: models.Term, rules: Iterable[Rule], pks: Mapping[str, Mapping[str, int]]) -> None:
    """Make the term's list so. A rule that stays in its place keeps its row, and with it its address."""
    wanted = [rule_row(rule, pks) for rule in rules]
    rows: list[Mapping[str, Any]] = list(term.rules.values())
    for row, values in zip(rows, wanted, strict=False):
        if any(row[field] != value for field, value in values.items()):
            term.rules.filter(pk=row["id"]).update(revision=F("revision") + 1, **values)
    if len(rows) > len(wanted):
        term.rules.filter(pk__gte=rows[len(wanted)]["id"]).delete()
    models.Rule.objects.bulk_create((models.Rule(term=term, **values) for values in wanted[len(rows) :]), 1000)


def save_problem(term: models.Term, problem: Problem) -> Stored:
    """Add the problem's items to a term, replacing those of the same name, and give the term the problem's rules.

    Call it inside a transaction.
    """
    term.days, term.periods = list(problem.days), [[period.start, period.end] for period in problem.periods]
    term.weeks = [list(pair) for pair in problem.weeks.items()]
    term.bells = {day: [[period.start, period.end] for period in its] for day, its in problem.bells.items()}
    term.walks = [[*walk.between, walk.minutes] for walk in problem.walks]
    term.one_course_per_group = problem.one_course_per_group
    term.calendar = calendar_data(problem.calendar) if problem.calendar else term.calendar
    term.order, term.ignored = problem.order or "", [asdict(entry) for entry in problem.ignored]
    term.save()
    subjects = [
        *(course.subject for course in problem.courses),
        *(s for teacher in problem.teachers for s in teacher.subjects),
        *(s for rule in problem.rules for s in rule.subjects or ()),
    ]
    pks = {
        "subject": upsert(term, "subject", {name: {} for name in subjects}),
        "programme": upsert(term, "programme", {group.programme: {} for group in problem.groups if group.programme}),
    }

    def special(item: Any) -> dict[str, Any]:
        if isinstance(item, Course):
            fixed, subject = item.teachers is not None, pks["subject"][item.subject]
            return {
                "subject_id": subject,
                "teachers_fixed": fixed,
                "blocks": list(item.blocks),
                "weeks": list(item.weeks),
                "block_weeks": as_lists(item.block_weeks),
                **{key: getattr(item, key) or "" for key in COURSE_WORDS},
            }
        if isinstance(item, Teacher):
            return {"email": item.email or ""}
        if isinstance(item, Group):
            return {"programme_id": pks["programme"].get(item.programme or ""), "part_of": list(item.part_of)}
        return {"kind": item.kind or "", "building": item.building or ""} if isinstance(item, Room) else {}

    for kind, numbers in NUMBERS.items():
        wanted = {
            item.id: {
                "availability": list(item.availability) if item.availability else None,
                **{name: getattr(item, name) for name in numbers},
                **special(item),
            }
            for item in getattr(problem, f"{kind}s")
        }
        pks[kind] = upsert(term, kind, wanted)
    for owner, member in LINKS:
        table, items = link_table(owner, member), getattr(problem, f"{owner}s")
        for batch in batches([pks[owner][item.id] for item in items]):
            table.objects.filter(**{f"{owner}__in": batch}).delete()
        table.objects.bulk_create(
            table(**{f"{owner}_id": pks[owner][item.id], f"{member}_id": pks[member][name]})
            for item in items
            for name in getattr(item, f"{member}s") or ()
        )
    save_rules(term, problem.rules, pks)
    student_rows.save_students(term, problem.students, pks)
    student_rows.save_option_sets(term, problem.option_sets, pks)
    return load_problem(term)


def load_lectures(stored: Stored, version: models.Version) -> dict[int, Lecture]:
    courses, rooms = stored.names["course"], stored.names["room"]
    rows = version.lectures.values_list("pk", "course", "day", "period", "length", "room", "locked", "weeks")
    return {
        pk: Lecture(courses[course], day, period, length, rooms.get(room), locked, weeks or None)
        for pk, course, day, period, length, room, locked, weeks in rows
    }


def load_staffing(stored: Stored, version: models.Version) -> Timetable:
    """Its choice of teachers, with no lectures."""
    courses, teachers = stored.names["course"], stored.names["teacher"]
    rows = version.staffing.values_list("course", "teacher", "held")
    chosen = [
        (courses[c], teachers[t], held) for c, t, held in rows if stored.problem.course[courses[c]].teachers is None
    ]
    held_teachers = frozenset(course for course, _teacher, held in chosen if held)
    return Timetable((), {course: teacher for course, teacher, _held in chosen}, held_teachers)


def as_staffed_in(stored: Stored, version: models.Version) -> Stored:
    """The term with the teachers that a version had. The current one follows the data, and shows what that upsets."""
    if version.pk == stored.term.current_id:
        return stored
    courses, teachers, had = stored.names["course"], stored.names["teacher"], dict[str, tuple[str, ...] | None]()
    for course, teacher in version.fixed_staff.values_list("course", "teacher"):
        had[courses[course]] = (*(had.get(courses[course]) or ()), *([teachers[teacher]] if teacher else ()))
    had |= {courses[course]: None for course in version.staffing.values_list("course", flat=True)}
    then = tuple(replace(x, teachers=had.get(x.id, x.teachers)) for x in stored.problem.courses)
    return stored if then == stored.problem.courses else replace(stored, problem=replace(stored.problem, courses=then))


def save_fixed_staff(stored: Stored, version: models.Version) -> None:
    courses, teachers = stored.pks["course"], stored.pks["teacher"]
    fixed = [course for course in stored.problem.courses if course.teachers is not None]
    version.fixed_staff.all().delete()
    for some in batches([courses[course.id] for course in fixed]):
        version.staffing.filter(course__in=some).delete()
    models.FixedStaff.objects.bulk_create(
        models.FixedStaff(version=version, course_id=courses[course.id], teacher_id=teacher)
        for course in fixed
        for teacher in dict.fromkeys(map(teachers.get, course.teachers or ())) or [None]
    )


def load_timetable(stored: Stored, version: models.Version | None) -> Timetable:
    if version is None:
        return Timetable()
    return replace(load_staffing(stored, version), lectures=tuple(load_lectures(stored, version).values()))


def lecture_rows(stored: Stored, version: models.Version, lectures: Iterable[Lecture]) -> list[models.Lecture]:
    courses, rooms = stored.pks["course"], stored.pks["room"]
    return [
        models.Lecture(
            version=version,
            course_id=courses[x.course],
            day=x.day,
            period=x.period,
            length=x.length,
            room_id=rooms.get(x.room or ""),
            locked=x.locked,
            weeks=x.weeks or "",
        )
        for x in lectures
    ]


def save_timetable(stored: Stored, version: models.Version, timetable: Timetable) -> None:
    """Replace a version's lectures. Call it inside `writing`, with a `stored` that was read there."""
    version.lectures.all().delete()
    version.staffing.all().delete()
    courses, rooms = stored.pks["course"], stored.pks["room"]
    rows = [
        (version.pk, courses[x.course], x.day, x.period, x.length, rooms.get(x.room or ""), x.locked, x.weeks or "")
        for x in timetable.lectures
    ]
    with connection.cursor() as cursor:  # bulk_create takes several times as long, and every editor waits for it.
        cursor.executemany(INSERT_LECTURE, rows)
    models.Staffing.objects.bulk_create(
        models.Staffing(
            version=version,
            course_id=courses[course],
            teacher_id=stored.pks["teacher"][teacher],
            held=course in timetable.held_teachers,
        )
        for course, teacher in timetable.teachers.items()
    )
    save_fixed_staff(stored, version)


def carried(timetable: Timetable, then: Stored, now: Stored) -> Timetable:
    """A timetable in today's names, without what has been deleted since."""

    def renamed(kind: str, name: str | None) -> str | None:
        return now.names[kind].get(then.pks[kind][name]) if name else None

    lectures = (
        x._replace(course=course, room=renamed("room", x.room))
        for x in timetable.lectures
        if (course := renamed("course", x.course))
    )
    pairs = ((renamed("course", course), renamed("teacher", teacher)) for course, teacher in timetable.teachers.items())
    teachers = {course: teacher for course, teacher in pairs if course and teacher}
    held = {renamed("course", course) for course in timetable.held_teachers}
    return Timetable(tuple(lectures), teachers, frozenset(teachers.keys() & held))


def new_version(stored: Stored, timetable: Timetable, **fields: Any) -> models.Version:
    """Call it inside `writing`."""
    last = stored.term.versions.aggregate(last=Max("number"))["last"] or 0
    version = models.Version.objects.create(term=stored.term, number=last + 1, **fields)
    save_timetable(stored, version, timetable)
    return version


def make_current(version: models.Version) -> None:
    models.Term.objects.filter(pk=version.term_id).update(current=version)


def read(term_id: int, version: models.Version | None = None) -> tuple[Stored, Timetable]:
    """A term with one of its timetables, by default the current one."""
    with snapshot():
        stored = load_problem(models.Term.objects.select_related("current").get(pk=term_id))
        stored = as_staffed_in(stored, version) if version else stored
        return stored, load_timetable(stored, version or stored.term.current)
