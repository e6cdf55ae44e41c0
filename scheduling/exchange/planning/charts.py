"""From coloured grids to the week and the teachers' availability charts."""

from __future__ import annotations

import colorsys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from scheduling.exchange import week
from scheduling.exchange.imported import LEFT_OUT, Question, at, plain, shown
from scheduling.exchange.planning.grids import Grid
from scheduling.exchange.planning.interview import Interview
from scheduling.exchange.planning.matching import match
from scheduling.exchange.tables.headings import NO
from scheduling.presenting.schedules import minutes
from scheduling.presenting.wording import folded
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE

COLOURS, NAMES = _("What do the colours mean?"), _("Whose grid is it?")
MEANINGS = ((AVAILABLE, say(_("Available"))), (RATHER_NOT, say(_("Rather not"))), (UNAVAILABLE, say(_("Unavailable"))))
BLANK, NOBODY, NEW = "blank", "-", "+"


def guess_meaning(look: str, has_groups: bool) -> tuple[str, bool]:
    """The mark, and whether the guess is safe. A cell in which a group is taught is available."""
    if look.startswith("text:"):
        words = look.removeprefix("text:")
        return UNAVAILABLE if words in NO else RATHER_NOT if words == "?" else AVAILABLE, has_groups
    hue, saturation, _value = colorsys.rgb_to_hsv(*bytes.fromhex(look))
    if has_groups:
        return AVAILABLE, True
    return UNAVAILABLE if saturation < 0.06 or not 15 < 360 * hue < 345 else AVAILABLE, False


class Charts:
    def __init__(self, grids: Sequence[Grid], groups: Sequence[str], interview: Interview) -> None:
        self.grids, self.interview = grids, interview
        self.group_named = {folded(group): group for group in groups}
        widest = max(grids, key=lambda grid: len(grid.days))
        named = {
            day: name
            for grid in (*grids, widest)
            for day, name in zip(grid.days.values(), week.full_names(grid.headings), strict=True)
        }
        self.weekdays = list(dict.fromkeys([*widest.days.values(), *sorted(named)]))
        self.days = [named[day] for day in self.weekdays]
        ends = {times[0]: times[1:] for grid in reversed(grids) for times in grid.rows.values()}
        self.starts = sorted(ends)
        step = min((minutes(b) - minutes(a) for a, b in zip(self.starts, self.starts[1:], strict=False)), default=60)
        self.periods = [
            {"start": s, "end": ends[s][0] if ends[s] else week.clock(minutes(s) + step)} for s in self.starts
        ]
        self.taught: dict[str, set[str]] = defaultdict(set)  # The groups written in each teacher's grid.
        self.seen_at: dict[str, set[int]] = defaultdict(set)  # The periods at which each group is written.

    def cells(self, grid: Grid) -> Iterator[tuple[int, int, str, str | None, tuple[int, int]]]:
        """Day, period, look, the group written there, and the cell."""
        for row, times in grid.rows.items():
            for column, weekday in grid.days.items():
                words = folded(grid.sheet.text(row, column))
                look = grid.sheet.colour(row, column) or (f"text:{words[:30]}" if words else BLANK)
                yield (
                    self.weekdays.index(weekday),
                    self.starts.index(times[0]),
                    look,
                    self.group_named.get(words),
                    (row, column),
                )

    def meanings(self) -> dict[str, str]:
        counts: Counter[str] = Counter()
        groups: dict[str, list[str]] = defaultdict(list)
        first: dict[str, Message] = {}
        for grid in self.grids:
            for _day, _period, look, group, spot in self.cells(grid):
                counts[look] += 1
                first.setdefault(look, grid.sheet.place(*spot))
                groups[look] += [group] if group else []
        # A stray note does not make a colour a group's: most of its cells must have one.
        guesses = {look: guess_meaning(look, 2 * len(groups[look]) > counts[look]) for look in counts if look != BLANK}
        guesses[BLANK] = UNAVAILABLE if any(mark == AVAILABLE for mark, _sure in guesses.values()) else AVAILABLE, False
        found = {}
        for look, count in counts.most_common():
            what = (
                say(_("No colour"))
                if look == BLANK
                else plain(f"“{look[5:]}”" if look.startswith("text:") else f"#{look}")
            )
            label = say(_("%(what)s, cells: %(count)d, first at %(place)s"), what=what, count=count, place=first[look])
            if groups[look]:
                label = say("%(label)s (%(groups)s)", label=label, groups=names(dict.fromkeys(groups[look])))
            colour = look if look.isupper() or look.isdigit() else ""
            mark, sure = guesses[look]
            found[look] = self.interview.ask(Question(f"colour-{look}", COLOURS, label, mark, MEANINGS, sure, colour))
        return found

    def owners(self, teachers: Sequence[str]) -> dict[str, Grid]:
        matches, found = match([grid.name for grid in self.grids], teachers), dict[str, Grid]()
        choices = (
            (NOBODY, say(_("Nobody: leave it out"))),
            (NEW, say(_("Add as a new teacher"))),
            *((t, plain(t)) for t in teachers),
        )
        for number, grid in enumerate(self.grids):
            place, guess = grid.sheet.place(*grid.spot), matches.get(number, (NOBODY, False))
            label = at(place, plain(f"“{shown(grid.name)}”"))
            answer = self.interview.ask(Question(f"grid-{number + 1}", NAMES, label, guess[0], choices, guess[1]))
            if answer == NOBODY:
                self.interview.note(
                    place,
                    _("the grid “%(name)s” is of nobody in the matrix, and was left out."),
                    LEFT_OUT,
                    name=shown(grid.name),
                )
            elif found.setdefault(grid.name if answer == NEW else answer, grid) is not grid:
                self.interview.note(
                    place, _("%(name)s already has a grid, so this one was left out."), LEFT_OUT, name=answer
                )
        return found

    def read(self, teachers: Sequence[str]) -> dict[str, list[str]]:
        meanings, charts = self.meanings(), {}
        for teacher, grid in self.owners(teachers).items():
            marks = [[UNAVAILABLE] * len(self.periods) for _day in self.days]
            for day, period, look, group, _spot in self.cells(grid):
                marks[day][period] = meanings[look]
                if group:
                    self.taught[teacher].add(group)
                    self.seen_at[group].add(period)
            charts[teacher] = ["".join(day) for day in marks]
        return charts
