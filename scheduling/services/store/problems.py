"""A term's data, from its rows and back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from django.db.models import CharField, F, Value
from django.db.models.functions import Concat

from scheduling import models
from scheduling.exchange.term_file import as_lists, calendar_data, schema
from scheduling.exchange.term_file.validation import as_tuples, calendar_of
from scheduling.presenting.divided_groups import with_divided_groups
from scheduling.services import student_rows
from scheduling.services.store.transactions import batches
from solver.problem import Course, Group, Ignored, Period, Problem, Room, Rule, Teacher, Walk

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
# For a moment, since names are unique at every moment and may change places.
NO_NAME = Concat(Value("\n\n"), "pk", output_field=CharField())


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
