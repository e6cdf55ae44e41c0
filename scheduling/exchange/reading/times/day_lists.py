"""Days in a cell, such as `MWF`, `TTH`, `L A J` or `Lunes a jueves`. The whole column says what a letter means."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import cache
from itertools import pairwise

from scheduling.exchange.reading.notation import NAMES, WEEKDAYS
from scheduling.presenting.wording import folded

SPANISH_LETTERS = {"l": 0, "m": 1, "k": 1, "x": 2, "i": 2, "w": 2, "j": 3, "v": 4, "s": 5, "d": 6}
SCHEMES = {
    "en": {"m": 0, "t": 1, "w": 2, "weds": 2, "r": 3, "h": 3, "f": 4, "s": 5, "u": 6},
    "es": SPANISH_LETTERS,
    "es, A for Tuesday": SPANISH_LETTERS | {"a": 1, "m": 2},
    **{language: {} for language in NAMES if language not in ("en", "es")},
}
RANGE = re.compile(r"([^\W\d]+)\.?(?:\s*([-–])\s*|\s+(a|al|à|to|thru|through|bis)\s+)([^\W\d]+)\.?", re.IGNORECASE)
BETWEEN = re.compile(r"(?:[\s,;/+&.|_:*-]|\b(?:y|and|e|et|und|feira)\b)+")
SHORTEST_DASHED_RANGE = 3  # Tue-Thu is two days, and Mon-Thu is four.
SAMPLE, LONGEST = 200, 120
TUESDAY, WEDNESDAY = 1, 2


@cache
def words_of(scheme: str) -> tuple[dict[str, int], re.Pattern[str]]:
    names = WEEKDAYS[scheme[:2]]
    starts = [(f"{name}s"[:length], day) for day, name in enumerate(names) for length in range(2, len(name) + 2)]
    known = {word: day for word, day in starts if len({its for other, its in starts if other == word}) == 1}
    known |= SCHEMES[scheme]
    return known, re.compile("|".join(sorted(known, key=len, reverse=True)))


def tokens(written: str, scheme: str) -> list[str] | None:
    known, pattern = words_of(scheme)
    found = []
    for word in filter(None, BETWEEN.split(folded(written))):
        run = pattern.findall(word)
        # Letters that are run together are in the week's order, which ordinary words are not.
        days = [known[token] for token in run[known[run[0]] == 6 :]] if run else []
        if "".join(run) != word or any(a >= b for a, b in pairwise(days) if "mm" not in word):
            return None
        found += run
    return found or None


class DayReader:
    """`doubtful` means that M may be Tuesday or Wednesday. Then `m` says which, or else its neighbours do."""

    def __init__(self, column: Iterable[str], *, numbers: bool = False) -> None:
        sample = [words for words in dict.fromkeys(column) if len(words) <= LONGEST][:SAMPLE]
        sample = [f"{found[1]} {found[4]}" if (found := self.range_in(words)) else words for words in sample]
        self.scheme = max(SCHEMES, key=lambda scheme: sum(bool(tokens(words, scheme)) for words in sample))
        self.known, self.numbers = words_of(self.scheme)[0], numbers
        runs = [tokens(words, self.scheme) or [] for words in sample]
        others = {self.known[token] for run in runs for token in run if token != "m"}
        self.m: int | None = self.known.get("m")
        self.doubtful = False
        if self.scheme == "es" and any("m" in run for run in runs) and WEDNESDAY not in others:
            twice = any(run.count("m") > 1 for run in runs)
            self.m, self.doubtful = (WEDNESDAY, False) if TUESDAY in others else (None, not twice)
        self.read: dict[str, tuple[str, ...]] = {}

    @staticmethod
    def range_in(words: str) -> re.Match[str] | None:
        found = RANGE.fullmatch(words.strip())
        return None if found and found[3] == "A" and len(found[1]) == 1 else found

    def weekdays(self, words: str) -> list[int]:
        run = tokens(words, self.scheme) or []
        days = [self.known[token] for token in run]
        if run.count("m") == 2 and self.scheme == "es":
            return [*days, WEDNESDAY]
        m = self.m if self.m is not None else WEDNESDAY if {0, 4} & set(days) and 3 not in days else TUESDAY
        return [m if token == "m" else day for token, day in zip(run, days, strict=True)]

    def parse(self, words: str) -> list[int]:
        if found := self.range_in(words):
            first, last = self.weekdays(found[1]), self.weekdays(found[4])
            if len(first) == len(last) == 1:
                apart = (last[0] - first[0]) % 7
                whole = found[3] or apart >= SHORTEST_DASHED_RANGE
                return [(first[0] + step) % 7 for step in range(apart + 1)] if whole else [*first, *last]
        if self.numbers and re.fullmatch(r"[1-7][1-7\s,;]*", words):
            return [int(digit) - 1 for digit in words if digit.isdigit()]
        if self.numbers:
            with suppress(ValueError):
                return [date.fromisoformat(words).weekday()]
        return self.weekdays(words)

    def __call__(self, words: str) -> tuple[str, ...]:
        """Their full names, in the column's language. None if it is not a list of days."""
        if words not in self.read:
            days = self.parse(words) if len(words) <= LONGEST else []
            self.read[words] = tuple(NAMES[self.scheme[:2]][day] for day in sorted(set(days)))
        return self.read[words]
