"""The minutes that it takes to walk between buildings."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from django import forms

from scheduling.differences.difference import digest_of
from scheduling.models import Term

LONGEST = 24 * 60


def buildings_of(term: Term) -> list[str]:
    return list(dict.fromkeys(term.rooms.exclude(building="").values_list("building", flat=True)))


class WalksForm(forms.Form):
    def __init__(self, term: Term, data: Any = None) -> None:
        super().__init__(data)
        self.term, self.buildings = term, buildings_of(term)
        self.initial = {self.name_of(one, other): minutes for one, other, minutes in term.walks}
        self.pairs = {self.name_of(*pair): pair for pair in combinations(self.buildings, 2)}
        for name, pair in self.pairs.items():
            label = " ↔ ".join(pair)
            most, widget = max(LONGEST, self.initial.get(name, 0)), forms.NumberInput({"aria-label": label})
            self.fields[name] = forms.IntegerField(
                label=label, required=False, min_value=0, max_value=most, widget=widget
            )

    @staticmethod
    def name_of(*ends: str) -> str:
        return f"walk-{digest_of(sorted(ends))[:16]}"

    def rows(self) -> Iterator[tuple[str, list[forms.BoundField | None]]]:
        """The half of the table that lies below its diagonal."""
        for row, one in enumerate(self.buildings[1:], start=1):
            columns = enumerate(self.buildings[:-1])
            yield one, [self[self.name_of(one, other)] if column < row else None for column, other in columns]

    def walks(self) -> list[list[Any]]:
        """Those of a building that has no room at present stay."""
        ends = {self.name_of(one, other): (one, other) for one, other, _minutes in self.term.walks}
        minutes = {**self.initial, **self.cleaned_data}
        return [[*(ends.get(name) or self.pairs[name]), its] for name, its in minutes.items() if its is not None]
