"""Which teacher a short or misspelt name stands for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz import fuzz

from scheduling.presenting.wording import folded

TITLES = re.compile(r"\(.*?\)|\b(?:[a-z]\.){2,}(?= )|\b(?:dra?|ing|lic|mtr[oa]|profa?|mrs?|ms|de|del|la|los|y)\b")
SAME_WORD = 80
INITIAL, STRANGER = 0.5, -0.3
ENOUGH, CLEAR_LEAD = 0.9, 0.4


class Match(NamedTuple):
    teacher: str
    sure: bool


def words(name: str) -> list[str]:
    return re.findall(r"\w+", TITLES.sub(" ", folded(name)))


def likeness(short: Sequence[str], full: Sequence[str]) -> list[float]:
    """For each word of the short name: near 1 if the full one has it, less for an initial, and below 0 if not."""
    left, found = list(full), []
    for word in sorted(short, key=len, reverse=True):

        def merit(other: str, word: str = word) -> float:
            if 1 in (len(word), len(other)) and not word.isdigit():
                return INITIAL if word[0] == other[0] else STRANGER
            ratio = 100 * (word == other) if word.isdigit() else fuzz.ratio(word, other)
            return ratio / 100 if ratio >= SAME_WORD else STRANGER

        best = max(left, key=merit, default=None)
        found.append(merit(best) if best else STRANGER)
        if best and found[-1] > 0:
            left.remove(best)
    return found


def match(names: Sequence[str], teachers: Sequence[str]) -> dict[int, Match]:
    """By position in `names`. The likeliest pairs are made first, and nobody is taken twice."""
    full = {teacher: words(teacher) for teacher in teachers}
    scores = {
        (n, teacher): likeness(words(name), full[teacher]) for n, name in enumerate(names) for teacher in teachers
    }
    found: dict[int, Match] = {}
    for (n, teacher), parts in sorted(scores.items(), key=lambda item: -sum(item[1])):
        free = n not in found and all(teacher != other.teacher for other in found.values())
        if free and sum(parts) >= ENOUGH and max(parts) > INITIAL:
            rival = max((sum(scores[n, other]) for other in teachers if other != teacher), default=0)
            whole = min(parts) > 0 and (sum(part > INITIAL for part in parts) >= 2 or words(names[n]) == full[teacher])
            found[n] = Match(teacher, whole and sum(parts) - rival >= CLEAR_LEAD)
    return found
