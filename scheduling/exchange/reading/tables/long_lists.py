"""Lists that are too long for one cell, and go on in the cell below."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from scheduling.exchange.reading.cells import Sheet

BETWEEN, MORE = "; ", "…"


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
