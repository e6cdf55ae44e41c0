"""Sets of weeks as people write them, in English and Spanish. Bit w of a set stands for week w + 1."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache

from scheduling.presenting.wording import folded
from solver.occupancy import span
from solver.week_words import first_half, odd_weeks

LONGEST = 400
FILLER = re.compile(
    r"(?<![a-z])(?:weeks?|wks?|w|semanas?|sem|s|only|solo|in|en|the|las?|from|del?|desde|of|term|periodo)(?![a-z])\.?"
)
EXCEPT = re.compile(r"\b(?:except|excluding|but not|but|not|excepto|salvo|menos|sin)\b")
THROUGH = re.compile(r"(?<=\d) *(?:[-–—‑−~]|\.\.+|to|through|thru|until|al?|hasta) *(?=\d)")
DURATION = re.compile(r"(?i)[0-9]{1,3} ?(?:weeks|wks|semanas)")
RANGE = re.compile(r"([0-9]{1,3})(?:-([0-9]{1,3}))?(?![0-9])")
MASK = re.compile(r"[01]{6,}")  # As other programs export them.
STEP = re.compile(r"(?<=-)([0-9]+)/2\b(?!-)")
BETWEEN = re.compile(r"[\s,;.&+()\[\]]+|(?<=\d)/(?=\d)|\b(?:and|y)\b")
EITHER = re.compile(
    r"every (?:other|second|2|two)|fortnight(?:ly)?|bi-?weekly|alternat\w+|quincenal\w*|alternas?|cada (?:2|dos)"
)


WORDS: dict[str, Callable[[int], int]] = {
    "(?:first|1st) half|(?:primera|1r?a\\.?) mitad": first_half,
    "(?:second|2nd|last) half|(?:segunda|2d?a\\.?) mitad": lambda count: span(0, count) ^ first_half(count),
    "every|all|each|weekly|both|always|todas|cada|semanal(?:mente)?|ambas|siempre|a ?[/+&,]? ?b": lambda n: span(0, n),
    "odd|impar(?:es)?|non(?:es)?(?<!none)|a|i": odd_weeks,
    "even|par(?:es)?|b|ii": lambda count: span(0, count) ^ odd_weeks(count),
}


@lru_cache(2_000)
def tidied(text: str) -> str:
    words = FILLER.sub(" ", folded(text)) if len(text) <= LONGEST else ""
    words = THROUGH.sub("-", re.sub(r"^w(?=[ab]$)|(?<=\b\d)[ao]\s*$", "", words))
    return " ".join(STEP.sub(r"\1 fortnightly", words).split())


def is_either(text: str) -> bool:
    """Every other week, with no word on which."""
    return bool(EITHER.fullmatch(tidied(text)))


def last_week_in(text: str) -> int:
    """The highest that it names by number, or 0."""
    if MASK.fullmatch(text):
        return len(text)
    words = re.sub("|".join([EITHER.pattern, *list(WORDS)[:2]]), " ", tidied(text))
    return max(map(int, re.findall(r"(?<![0-9])[0-9]{1,3}(?![0-9])", words)), default=0)


def named(words: str, count: int) -> int | None:
    """Numbers add up, and each word narrows them, as in `1-9 odd`."""
    held, listed, said = span(0, count), 0, False
    for pattern, weeks in WORDS.items():
        words, times = re.subn(rf"\b(?:{pattern})\b", " ", words)
        held, said = held & weeks(count) if times else held, said or bool(times)
    for part in filter(None, BETWEEN.split(words)):
        found = RANGE.fullmatch(part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= count:
            return None
        listed |= span(first - 1, last - first + 1)
    return held & listed if listed else held if said else None


def weeks_in(text: str, count: int) -> int | None:
    """Of a term of `count` weeks. None if the text is empty or unclear, names a later week, or leaves no week."""
    if MASK.fullmatch(text) and len(text) == count:
        return int(text[::-1], 2) or None
    if DURATION.fullmatch(text.strip()):
        return None
    words, *exceptions = EXCEPT.split(tidied(text), maxsplit=1)
    words, fortnightly = EITHER.subn(" ", words)
    if fortnightly > 1:
        return None
    held = named(words if words.strip() or not exceptions else "all", count)
    left_out = named(exceptions[0], count) if exceptions else 0
    if held is None or left_out is None:
        return None
    if fortnightly:
        held &= odd_weeks(count) << (held & -held).bit_length() - 1 if held else 0
    return held & ~left_out or None
