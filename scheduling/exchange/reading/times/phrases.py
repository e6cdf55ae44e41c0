"""Days with their hours in one cell: `MWF 9:00-9:50 Room 4`, or `Martes 7-9 y 11-13, jueves por la tarde`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from scheduling.exchange.reading.notation import clock
from scheduling.exchange.reading.times.spans import CLOCK, DAY, UNIT, Span, spans_in, time_of
from scheduling.presenting.wording import folded

WHOLE_DAY = (0, DAY)
AFTERNOON, EVENING = 14 * 60, 18 * 60
PARTS_OF_THE_DAY = {
    r"todo el dia|all day|any ?time|cualquier hora(?:rio)?|completo|libre": WHOLE_DAY,
    r"(?:por |en )?(?:las? )?mananas?|matutino|mornings?": (0, AFTERNOON),
    r"(?:por |en )?(?:las? )?tardes?|vespertino|afternoons?": (AFTERNOON, DAY),
    r"(?:por |en )?(?:las? )?noches?|nocturno|evenings?": (EVENING, DAY),
}
EVERY_DAY = r"\b(?:todos los dias|toda la semana|every ?day|all week|daily|diario|weekdays|entre semana)\b"
OPEN_ENDED = re.compile(
    rf"\b(?:(after|despues de|a partir de|desde|from)|before|antes de|hasta|until)(?: las?)? ({CLOCK}){UNIT}"
    r"(?![\w:])(?: en adelante| on(?:wards?)?)?"
)
SMALL_WORDS = r"de|desde|las|from|at|on|in the|los|el|y|and|solo|only|hr|hrs|horas|das"
FRONT, BACK = (
    re.compile(rf"^(?:[\s,;:./|()\[\]-]|\b(?:{words})\b)+", re.IGNORECASE) for words in (SMALL_WORDS, SMALL_WORDS[::-1])
)
MOST_WORDS = 14  # In a list of days.

Days = Callable[[str], tuple[str, ...]]


class Entry(NamedTuple):
    days: tuple[str, ...]  # None, if the cell does not say.
    span: Span | None
    rest: str  # Such as a room.


def trimmed(words: str) -> str:
    """Without the punctuation and small words around it. The end is matched backwards, which takes linear time."""
    return BACK.sub("", FRONT.sub("", words)[::-1])[::-1]


def with_ranges(words: str) -> str:
    """Words for parts of the day, as ranges. What is left of the text is folded."""
    spans, between = spans_in(words)
    parts = [re.sub(EVERY_DAY, " ", folded(part.replace("\n", ", "))) for part in between]

    def written(span: Span) -> str:
        return f" {clock(span[0])}-{clock(span[1])} "

    def open_ended(found: re.Match[str]) -> str:
        time = time_of(found[2])
        return found[0] if time is None else written((time, DAY) if found[1] else (0, time))

    parts = [OPEN_ENDED.sub(open_ended, part) for part in parts]
    for pattern, span in PARTS_OF_THE_DAY.items():
        parts = [re.sub(rf"\b(?:{pattern})\b", written(span), part) for part in parts]
    return "".join(part + (written(spans[n]) if n < len(spans) else "") for n, part in enumerate(parts))


def days_at_the_end(words: str, days: Days) -> tuple[str, tuple[str, ...]]:
    """What comes before them, and the days."""
    words = trimmed(words)
    starts = [found.start() for found in re.finditer(r"(?<![\w-])\w", words)][-MOST_WORDS:]
    return next(((trimmed(words[:start]), found) for start in starts if (found := days(words[start:]))), (words, ()))


def day_words(cells: Iterable[str]) -> Iterator[str]:
    """What a `DayReader` should learn from."""
    for cell in cells:
        for part in filter(None, map(trimmed, spans_in(cell)[1])):
            yield from (part, part.split()[-1])


def entries_in(cell: str, days: Days) -> Iterator[Entry]:
    """Hours with no days before them are on the same days as the last."""
    current: tuple[str, ...] = ()
    for clause in filter(str.strip, cell.split(";")):
        spans, between = spans_in(clause)
        cut = [days_at_the_end(part, days) for part in between]
        if spans and not any(cut[0]) and cut[-1][1]:  # The days follow their hours.
            for n, span in enumerate(spans, start=1):
                yield Entry(next(found for _rest, found in cut[n:] if found), span, cut[n][0])
            continue
        if cut[0][0]:
            yield Entry((), None, cut[0][0])
        for n, span in enumerate(spans):
            current = cut[n][1] or current
            yield Entry(current, span, cut[n + 1][0])
        if cut[-1][1]:
            yield Entry(cut[-1][1], None, "")
