"""Lists that are too long for one cell, and go on in the cell below."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any

from scheduling.exchange.reading.tables.long_lists import BETWEEN, MORE
from scheduling.exchange.writing.sheets import escaped

CELL_LENGTH = 32_000  # Excel's cells hold 32,767 UTF-16 units, and openpyxl cuts the rest off without a word.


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
