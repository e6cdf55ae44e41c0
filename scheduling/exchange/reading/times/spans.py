"""Stretches of the day in a cell, among other words: `0700-0859`, `12:30PM - 1:20PM`, `de 7 a 9`, `0709/R1`."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from scheduling.exchange.reading.cells import whole_number
from scheduling.exchange.reading.notation import parse_times
from solver.problem import minutes

Span = tuple[int, int]  # In minutes since midnight.

DAY, NOON = 24 * 60, 12 * 60
NIGHT = range(60, 6 * 60)  # A time in it, with no a.m., is in the afternoon.
CLOCK = r"\d{1,2}(?:[:.h]?\d{2}(?::00)?|h)?(?:\s?[ap]\.?\s?m\b\.?|[ap]\b)?"
UNIT = r"(?:\s?h(?:rs?|oras)?\b\.?)?"
RANGE = re.compile(
    rf"(?<!\w)(?<!\d[:.])({CLOCK}){UNIT}\s*(?:[-–—]|a las|às|a|à|to|hasta(?: las)?|bis)\s*({CLOCK}){UNIT}(?![\w:])",
    re.IGNORECASE,
)
PACKED = re.compile(r"(?<![\w:.-])([0-2]\d)([0-2]\d)(?![\w:.])")  # Two whole hours.
LONGEST = 2_000
CACHED = 20_000


def as_typed(words: str) -> str:
    """With what a spreadsheet does to a time undone: 0.375 for 9:00, and 9.3 for 09.30."""
    if fraction := re.fullmatch(r"0[.,]([0-9]+)", words):
        return "{:02}:{:02}".format(*divmod(round(DAY * float(f"0.{fraction[1]}")), 60))
    return (
        f"{words}0"
        if re.fullmatch(r"[0-9]{1,2}\.[0-5]", words)
        else re.sub(r"(?i)(?<=\d[ap])\b(?!\.?\s?m)", "m", words)
    )


@lru_cache(CACHED)
def time_of(words: str) -> int | None:
    times = parse_times(as_typed(words[:40]))
    if len(times) != 1:
        return None
    time = minutes(times[0])
    return time + NOON if time in NIGHT and "m" not in words.lower() else time


@lru_cache(CACHED)
def span_of(first: str, last: str) -> Span | None:
    times = parse_times(f"{as_typed(first[:40])} - {as_typed(last[:40])}")
    if len(times) != 2:
        return None
    start, end = map(minutes, times)
    start += NOON if start in NIGHT and "m" not in first.lower() else 0
    end = end or DAY
    end += NOON if end <= start and "m" not in last.lower() and end + NOON - start <= NOON - 60 else 0
    end += end % 5 == 4  # Registrars end a class a minute early.
    return (start, end) if start < end <= DAY else None


@lru_cache(CACHED)
def spans_in(written: str, *, packed: bool = False) -> tuple[tuple[Span, ...], tuple[str, ...]]:
    """The spans, and the words before, between and after them."""
    words = unicodedata.normalize("NFKC", written)
    if len(words) > LONGEST:
        return (), (written,)
    found = [(match, span) for match in RANGE.finditer(words) if (span := span_of(match[1], match[2]))]
    if not found and len(words) < 40 and len(times := parse_times(words)) == 2 and (span := span_of(*times)):
        return (span,), ("", "")
    if not found and packed:
        hours = ((match, int(match[1]), int(match[2])) for match in PACKED.finditer(words))
        found = [(match, (60 * start, 60 * end)) for match, start, end in hours if 5 < start < end <= 24]
    # In `9:00-10:00 12-104`, the second is a room.
    found = [(match, span) for n, (match, span) in enumerate(found) if not n or span[0] % 5 == span[1] % 5 == 0]
    cuts = [0, *(edge for match, _span in found for edge in match.span()), len(words)]
    return tuple(span for _match, span in found), tuple(words[a:b] for a, b in zip(cuts[::2], cuts[1::2], strict=True))


def numbers_in(words: str) -> Span | None:
    """Numbered periods, as in `3`, `P3`, `3rd` or `1-2`: the first, and one past the last."""
    if re.fullmatch(r"\d\d?[.,]0|\d(?:[.,]\d+)?[eE]\+\d+", words):  # As a spreadsheet may save a whole number.
        words = str(whole_number(words))
    word = r"(?:p|per\.?|periodo?|hora|h|m[oó]dulo|bloque|lesson)?\s?"
    number = word + r"(\d{1,2})(?:\.?[ªº°]|a(?= hora)|st|nd|rd|th|ra|da|\.)?"
    found = re.fullmatch(rf"{number}(?:\s?(?:[-–,+y&]|to|a)\s?{number})?(?: (?:hora|period|hour))?", words[:30].lower())
    if not found or int(found[2] or found[1]) < int(found[1]):
        return None
    return int(found[1]), int(found[2] or found[1]) + 1
