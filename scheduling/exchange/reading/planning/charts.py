"""From coloured grids to the week and the teachers' availability charts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from scheduling.exchange.imported import LEFT_OUT, Question, at, plain, shown
from scheduling.exchange.reading import notation
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.names.likeness import match
from scheduling.exchange.reading.tables.grid_marks import look_of, meanings, written
from scheduling.exchange.reading.tables.grids import Grid
from scheduling.presenting.wording import folded
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import UNAVAILABLE

NAMES = _("Whose grid is it?")
NOBODY, NEW = "-", "+"


class Charts:
    def __init__(self, grids: Sequence[Grid], groups: Sequence[str], interview: Interview) -> None:
        self.grids, self.interview = grids, interview
        self.group_named = {folded(group): group for group in groups}
        widest = max(grids, key=lambda grid: len(grid.days))
        self.weekday = {day: notation.weekday_among(day, ()) or 0 for grid in (*grids, widest) for day in grid.days}
        named = {self.weekday[day]: day for grid in (*grids, widest) for day in grid.days}
        self.weekdays = list(dict.fromkeys([*map(self.weekday.__getitem__, widest.days), *sorted(named)]))
        self.days = [named[day] for day in self.weekdays]
        moments = [slot.moment for grid in reversed(grids) for slot in grid.slots]
        ends = dict(moment.span for moment in moments)
        self.starts = sorted(ends)
        self.periods = [{"start": notation.clock(start), "end": notation.clock(ends[start])} for start in self.starts]
        if moments[0].numbered:
            self.periods = notation.plain_periods(len(self.starts))
        self.taught: dict[str, set[str]] = defaultdict(set)  # The groups written in each teacher's grid.
        self.seen_at: dict[str, set[int]] = defaultdict(set)  # The periods at which each group is written.

    def owners(self, teachers: Sequence[str]) -> dict[str, Grid]:
        matches, found = match([grid.name for grid in self.grids], teachers), dict[str, Grid]()
        choices = (
            (NOBODY, say(_("Nobody: leave it out"))),
            (NEW, say(_("Add as a new teacher"))),
            *((t, plain(t)) for t in teachers),
        )
        for number, grid in enumerate(self.grids):
            place, guess = grid.sheet.place(*grid.spot), matches.get(number, (NOBODY, False))
            label, name = at(place, plain(f"“{shown(grid.name)}”")), " ".join(grid.name.split())
            answer = self.interview.ask(Question(f"grid-{number + 1}", NAMES, label, guess[0], choices, guess[1]))
            if answer == NOBODY:
                self.interview.note(
                    place,
                    _("the grid “%(name)s” is of nobody in the matrix, and was left out."),
                    LEFT_OUT,
                    name=shown(grid.name),
                )
            elif found.setdefault(name if answer == NEW else answer, grid) is not grid:
                self.interview.note(
                    place, _("%(name)s already has a grid, so this one was left out."), LEFT_OUT, name=answer
                )
        return found

    def read(self, teachers: Sequence[str]) -> dict[str, list[str]]:
        cells = (
            (look_of(grid, slot), self.group_named.get(written(grid, slot)), grid.sheet.place(*slot.spots[0]))
            for grid in self.grids
            for slot in grid.slots
        )
        meaning, charts = meanings(cells, self.interview), {}
        for teacher, grid in self.owners(teachers).items():
            marks = [[UNAVAILABLE] * len(self.periods) for _day in self.days]
            for slot in grid.slots:
                period = self.starts.index(slot.moment.span[0])
                marks[self.weekdays.index(self.weekday[slot.moment.day])][period] = meaning[look_of(grid, slot)]
                if group := self.group_named.get(written(grid, slot)):
                    self.taught[teacher].add(group)
                    self.seen_at[group].add(period)
            charts[teacher] = ["".join(day) for day in marks]
        return charts
