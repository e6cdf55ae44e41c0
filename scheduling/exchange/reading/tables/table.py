"""A table of a sheet, and how it is read. The reading is plain data: a kind, and a role for each column."""

from __future__ import annotations

from dataclasses import dataclass, field

from scheduling.exchange.reading.cells import Sheet
from solver.messages import Message

OWNERS = ("course", "teacher", "group", "room")
MEETINGS, OFFERS, GRIDS, SUBJECTS, NOTHING = "meetings", "offers", "grids", "subjects", "nothing"


@dataclass(eq=False)
class Table:
    sheet: Sheet
    header: int  # Its row, or 0 if it has none.
    headings: dict[int, str]  # By column. Some may be empty.
    hint: str | None = None  # The kind that its title names.
    caption: str = ""  # The sheet's name and the lines above the header.
    rows: list[int] = field(default_factory=list)
    faults: list[Message] = field(default_factory=list)  # Rows whose cells are not under their headings.
    strays: list[tuple[int, int]] = field(default_factory=list)  # Cells beside it.
    key: str = ""  # Of its questions.
    kind: str = NOTHING
    roles: dict[int, str] = field(default_factory=dict)  # A column with none is left out.
    columns: dict[str, int] = field(default_factory=dict)  # The first with each role.
    unsure: set[int] = field(default_factory=set)

    def assign(self, roles: dict[int, str]) -> None:
        self.roles = {column: role for column, role in sorted(roles.items()) if role}
        self.columns = {}
        for column, role in self.roles.items():
            self.columns.setdefault(role, column)

    def has(self, *roles: str) -> bool:
        return any(role in self.columns for role in roles)

    def every(self, *roles: str) -> list[int]:
        return [column for column, role in self.roles.items() if role in roles]

    def cells(self, row: int) -> dict[int, str]:
        return {column: words for column, words in self.sheet.rows[row].items() if column in self.headings}

    def is_lone(self, row: int) -> bool:
        """Such as a teacher's name above their sections."""
        return len(self.headings) > 2 and len(self.cells(row)) == 1

    def values(self, *columns: int) -> list[str]:
        return [words for column in columns for row in self.rows if (words := self.sheet.text(row, column))]

    def text(self, row: int, role: str) -> str:
        return self.sheet.text(row, self.columns[role]) if role in self.columns else ""

    def place(self, column: int | None = None) -> Message:
        return self.sheet.place(self.header or self.rows[0], column or min(self.headings))
