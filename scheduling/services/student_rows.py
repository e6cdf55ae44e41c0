"""Students and option sets, from their rows and back. A key whose row has been deleted names nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from scheduling import models
from solver.problem import OptionSet, Student

Names = Mapping[str, Mapping[int, str]]
Keys = Mapping[str, Mapping[str, int]]
KINDS = {"groups": "group", "courses": "course", "held": "course"}


def named(row: Mapping[str, Any], names: Names) -> dict[str, Any]:
    lists = ((field, names[kind], row[field]) for field, kind in KINDS.items() if field in row)
    return {field: tuple(known[key] for key in keys if key in known) for field, known, keys in lists}


def keyed(item: Student | OptionSet, pks: Keys) -> dict[str, list[int]]:
    return {field: [pks[KINDS[field]][name] for name in its] for field, its in vars(item).items() if field in KINDS}


def load_students(term: models.Term, names: Names) -> tuple[Student, ...]:
    found = []
    for row in term.cohorts.values():
        lists = named(row, names)
        found += [(place, Student(name, **lists)) for place, name in row["students"]]
    return tuple(student for _place, student in sorted(found, key=lambda pair: pair[0]))


def load_option_sets(term: models.Term, names: Names) -> tuple[OptionSet, ...]:
    rows = term.option_sets.values()
    return tuple(OptionSet(row["name"], apart=row["apart"], dealt=row["dealt"], **named(row, names)) for row in rows)


def save_students(term: models.Term, students: Iterable[Student], pks: Keys) -> None:
    """Make the term's list so. Only the cohorts that differ are written."""
    members, first = defaultdict[object, list[list[Any]]](list), dict[object, Student]()
    for place, student in enumerate(students):
        first.setdefault(alike := (student.groups, student.courses, student.held), student)
        members[alike].append([place, student.id])
    wanted = {repr(values := keyed(student, pks)): (values, members[alike]) for alike, student in first.items()}
    changed = []
    for row in term.cohorts.all():
        _values, its = wanted.pop(repr({field: getattr(row, field) for field in KINDS}), (None, []))
        if its != row.students:
            row.students = its
            changed.append(row)
    models.Cohort.objects.bulk_update(changed, ["students"], 200)
    term.cohorts.filter(students=[]).delete()
    new = (models.Cohort(term=term, students=its, **values) for values, its in wanted.values())
    models.Cohort.objects.bulk_create(new, 500)


def save_option_sets(term: models.Term, option_sets: Sequence[OptionSet], pks: Keys) -> None:
    """Make the term's list so. One that keeps its name keeps its row."""
    rows = {row.name: row.pk for row in term.option_sets.all()}
    for options in option_sets:
        values = {"apart": options.apart, "dealt": options.dealt, **keyed(options, pks)}
        models.OptionSet(pk=rows.pop(options.id, None), term=term, name=options.id, **values).save()
    term.option_sets.filter(pk__in=rows.values()).delete()
