"""Names that are nearly the same: with a title, an abbreviation, a slip or a surname less."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from rapidfuzz.distance import OSA

from scheduling.exchange.reading.names.likeness import TITLES, words
from scheduling.presenting.wording import folded

SHORT_FORMS = {
    "fco": "francisco",
    "gpe": "guadalupe",
    "hdez": "hernandez",
    "glez": "gonzalez",
    "mtz": "martinez",
    "rdz": "rodriguez",
    "fdez": "fernandez",
    "wm": "william",
    "chas": "charles",
}
LONG_WORD, MOST_WORDS, MOST_COMPARED = 5, 8, 50


class Variant(NamedTuple):
    name: str
    likely: bool  # To be the same person.


def words_in(name: str) -> list[str]:
    surname, comma, given = name.partition(",")
    found = words(f"{given} {surname}" if comma else name)
    return [SHORT_FORMS.get(word, word) for word in found if word not in ("professor", "doctor", "doctora", "phd")]


def one_word_apart(a: str, b: str, count: int) -> bool | None:
    short, long = sorted((a, b), key=len)
    if re.search(r"\d", a + b) or len(long) < 3:
        return None
    if long.startswith(short) and len(short) <= 2:
        return len(short) == 2 or count > 2
    if OSA.distance(a, b) > 1 or len(short) < 3:
        return None
    # Mario and María, Daniel and Daniela, or Hernández and Fernández are more often two people.
    gendered = short.rstrip("ao") == long.rstrip("ao")
    return not gendered and a[0] == b[0] and count > 1 and (len(long) >= LONG_WORD or count > 2)


def compare(one: str, other: str) -> bool | None:
    """None if they are unlike. Otherwise, whether they are likely to be one person."""
    a, b = words_in(one), words_in(other)
    remarks = [re.findall(r"\(.*?\)", folded(name)) for name in (one, other)]
    if not a or not b or (all(remarks) and remarks[0] != remarks[1]):
        return None
    if a == b:
        return not any(remarks) and (len(a) > 1 or not all(TITLES.search(folded(name)) for name in (one, other)))
    if len(a) != len(b):
        short, long = sorted((a, b), key=len)
        extra = set(long) - set(short)
        return None if len(short) < 2 or re.search(r"\d", "".join(extra)) else max(map(len, extra), default=0) == 1
    differing = [pair for pair in zip(a, b, strict=True) if pair[0] != pair[1]]
    return one_word_apart(*differing[0], len(a)) if len(differing) == 1 else None


def keys(name: str) -> Iterator[Hashable]:
    """Its words, and these with any one missing. Names that are nearly the same share a key."""
    its = tuple(words_in(name)[:MOST_WORDS])
    yield its
    yield from (its[:n] + its[n + 1 :] or its[0][0] for n in range(len(its)))


class Variants:
    def __init__(self) -> None:
        self.having: dict[Hashable, dict[str, None]] = defaultdict(dict)

    def add(self, name: str) -> None:
        for key in keys(name):
            if len(self.having[key]) < MOST_COMPARED:
                self.having[key][name] = None

    def of(self, name: str) -> list[Variant]:
        """The likely ones first."""
        near = dict.fromkeys(other for key in keys(name) for other in self.having.get(key, ()) if other != name)
        found = [Variant(other, likely) for other in near if (likely := compare(name, other)) is not None]
        return sorted(found, key=lambda variant: not variant.likely)
