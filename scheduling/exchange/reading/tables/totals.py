"""The rows in which people add a table up."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from scheduling.exchange.imported import GUESSED, LEFT_OUT, Note, at, shown
from scheduling.exchange.reading.cells import Sheet, whole_number
from scheduling.presenting.wording import folded
from solver.messages import gettext_noop as _
from solver.messages import say

LABEL = re.compile(
    r"(sub ?|grand? )?(total|totales|totals|suma|sum)( general| de \w+| (hours|horas|seats|students))?:?"
)


def without_totals(sheet: Sheet, rows: Sequence[int], notes: list[Note]) -> Iterator[int]:
    """Something may really be called Total, so a row goes only if all else is figures, with a formula, sum or count."""
    whole, part = Counter[int](), Counter[int]()  # Each column's sum, and under 0 the number of rows.
    with_formulas = {row for row, _column in sheet.formulas}
    for row in rows:
        cells = sheet.rows[row]
        numbers = {column: number for column, words in cells.items() if (number := whole_number(words))}
        if labels := [column for column, words in cells.items() if LABEL.fullmatch(folded(words[:40]))]:
            place = sheet.place(row, labels[0])
            adds_up = any(n in (whole[c], part[c], whole[0], part[0]) for c, n in numbers.items())
            only_figures = sum(whole_number(words) is None for words in cells.values()) == 1
            if only_figures and (adds_up or row in with_formulas) and whole[0] > 1:
                notes.append(Note(LEFT_OUT, at(place, say(_("this row adds up those above, and was left out.")))))
                part.clear()
                continue
            template = _("“%(value)s” was read as a name. If this row adds up the others, delete it.")
            notes.append(Note(GUESSED, at(place, say(template, value=shown(cells[labels[0]])))))
        for sums in (whole, part):
            sums.update({0: 1, **numbers})
        yield row
