"""Lists that are too long for one cell, and go on in the cell below."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any

from scheduling.exchange.cells import Sheet
from scheduling.exchange.sheets import escaped

CELL_LENGTH = 32_000  # Excel's cells hold 32,767 UTF-16 units, and openpyxl cuts the rest off without a word.
BETWEEN, MORE = "; ", "…"


def pieces(value: Any) -> Iterator[Any]:
    if not isinstance(value, str) or BETWEEN not in value:
        yield value
        return
    piece, length = list[str](), 0
    for name in value.split(BETWEEN):
        size = len(escaped(name).encode("utf-16-le")) // 2 + len(BETWEEN)
        if length + size > CELL_LENGTH:
            yield BETWEEN.join([*piece, MORE])
            piece, length = [], 0
        piece.append(name)
        length += size
    yield BETWEEN.join(piece)


def continued(rows: Iterable[Iterable[Any]]) -> Iterator[Sequence[Any]]:
    for row in rows:
        yield from zip_longest(*map(pieces, row))


def rejoined(sheet: Sheet, rows: Sequence[int], lists: Collection[int]) -> Iterator[int]:
    """The rows that begin something. The cells of those that only continue their lists are moved up into them."""
    top, parts = 0, dict[int, list[str]]()

    def finish() -> None:
        for column, its in parts.items():
            sheet.texts[top, column] = "".join([*(part.removesuffix(MORE) for part in its[:-1]), its[-1]])

    for row in rows:
        cells = sheet.rows[row]
        if all(column in parts and parts[column][-1].endswith(BETWEEN + MORE) for column in cells):
            for column, words in cells.items():
                parts[column].append(words)
        else:
            finish()
            top, parts = row, {c: [cells[c]] for c in lists if cells.get(c, "").endswith(BETWEEN + MORE)}
            yield row
    finish()
