"""Sheets that refer to one another: by ids, or by the number of the term in which a subject is taken."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.tables.values import Row
from scheduling.presenting.wording import folded


def learn_ids(kind: str, rows: Iterable[Row], names: Names) -> None:
    for row in rows:
        for code in filter(None, (row.sheet.text(row.at, column) for column in row.table.every("key", "code"))):
            if name := row.written(kind[:-1]):
                names.also_called(kind, names.one(kind, name, row.place(kind[:-1])), code)


def level(row: Row) -> str:
    """`3`, `3°` and `3er` are one term."""
    words = folded(row.text("term"))
    return "".join(filter(str.isdigit, words)).lstrip("0") or words


class Catalogue:
    """The subjects, with the hours that a course of each has unless it says otherwise."""

    def __init__(self, subjects: Sequence[Row], groups: Iterable[Row]) -> None:
        self.subjects, self.taken = subjects, set[Row]()
        self.by_name = {folded(row.text(key)): row for key in ("subject", "key", "code") for row in subjects}
        self.groups: dict[str, list[Row]] = defaultdict(list)
        for group in groups:
            self.groups[level(group)].append(group)
        self.groups.pop("", None)

    def entry(self, course: Row) -> Row | None:
        found = self.by_name.get(folded(course.text("subject"))) if course.text("subject") else None
        self.taken.update([found] if found else [])
        return found

    def takers(self, subject: Row) -> Iterator[Row]:
        for group in self.groups.get(level(subject), ()):
            if len({folded(row.text("programme")) for row in (subject, group)} - {""}) < 2:
                yield group
