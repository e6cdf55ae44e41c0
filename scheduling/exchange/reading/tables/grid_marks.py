"""What the colours and marks of availability grids mean."""

from __future__ import annotations

import colorsys
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from scheduling.exchange.imported import Question, plain
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.tables.grids import Grid, Slot
from scheduling.exchange.reading.tables.looks import MARKS
from scheduling.presenting.wording import folded
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE

COLOURS = _("What do the colours mean?")
MEANINGS = ((AVAILABLE, say(_("Available"))), (RATHER_NOT, say(_("Rather not"))), (UNAVAILABLE, say(_("Unavailable"))))
BLANK, TEXT = "blank", "text:"
CROSSES = ("x", "✓", "✔", "*", "1")


def written(grid: Grid, slot: Slot) -> str:
    return folded(grid.sheet.text(*slot.spots[0]))


def look_of(grid: Grid, slot: Slot) -> str:
    words = written(grid, slot)
    return grid.sheet.colour(*slot.spots[0]) or (f"{TEXT}{words[:30]}" if words else BLANK)


def are_of_availability(grids: Sequence[Grid]) -> bool:
    """By their cells, which are mostly marks, or paint with no words."""
    cells = [(written(grid, slot), look_of(grid, slot)) for grid in grids for slot in grid.slots]
    marked = sum(words in MARKS or (not words and look != BLANK) for words, look in cells)
    worded = [words for words, _look in cells if words and words not in MARKS]
    return marked >= len(worded) and 2 * sum(len(words) > 12 for words in worded) <= max(len(worded), 4)


def guess_meaning(look: str, has_groups: bool, negated: bool) -> tuple[str, bool]:
    """The mark, and whether the guess is safe. A cell in which a group is taught is available."""
    if look.startswith(TEXT):
        words = look.removeprefix(TEXT)
        return UNAVAILABLE if negated and words in CROSSES else MARKS.get(words, AVAILABLE), has_groups
    hue, saturation, _value = colorsys.rgb_to_hsv(*bytes.fromhex(look))
    if has_groups:
        return AVAILABLE, True
    return UNAVAILABLE if saturation < 0.06 or not 15 < 360 * hue < 345 else AVAILABLE, False


def meanings(
    cells: Iterable[tuple[str, str | None, Message]], interview: Interview, *, negated: bool = False
) -> Mapping[str, str]:
    """From each cell's look, the group written in it and its place, to the mark for each look."""
    counts, groups, first = Counter[str](), defaultdict[str, list[str]](list), dict[str, Message]()
    for look, group, place in cells:
        counts[look] += 1
        first.setdefault(look, place)
        groups[look] += [group] if group else []
    # A stray note does not make a colour a group's: most of its cells must have one.
    guesses = {x: guess_meaning(x, 2 * len(groups[x]) > counts[x], negated) for x in counts if x != BLANK}
    guesses[BLANK] = UNAVAILABLE if any(mark == AVAILABLE for mark, _sure in guesses.values()) else AVAILABLE, False
    found = {}
    for look, count in counts.most_common():
        is_text = look.startswith(TEXT)
        what = (
            say(_("No colour")) if look == BLANK else plain(f"“{look.removeprefix(TEXT)}”" if is_text else f"#{look}")
        )
        label = say(_("%(what)s, cells: %(count)d, first at %(place)s"), what=what, count=count, place=first[look])
        if groups[look]:
            label = say("%(label)s (%(groups)s)", label=label, groups=names(dict.fromkeys(groups[look])))
        mark, sure = guesses[look]
        colour = "" if is_text or look == BLANK else look
        found[look] = interview.ask(Question(f"colour-{look}", COLOURS, label, mark, MEANINGS, sure, colour))
    return found
