"""The names of one kind, and the spellings that mean each."""

from __future__ import annotations

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable

from scheduling.presenting.wording import folded

INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u2060\ufeff"))


def cleaned(name: str) -> str:
    """As it looks on the screen, on one line."""
    return " ".join(unicodedata.normalize("NFC", name.translate(INVISIBLE)).split())


def care_taken(name: str, times: int) -> tuple[int, ...]:
    """Of two spellings, the one with both cases and accents, or else the commoner, is likelier to be right."""
    accents = sum(map(bool, map(unicodedata.combining, unicodedata.normalize("NFD", name))))
    return (
        not name.isupper() and not name.islower(),
        accents > 0,
        times,
        accents,
        unicodedata.is_normalized("NFKC", name),
    )


class Roll:
    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.exact: set[str] = set()
        self.alike: dict[str, list[str]] = defaultdict(list)
        self.ids: dict[str, str] = {}  # What other sheets may call it.
        self.former: dict[str, str] = {}  # What those that were merged into another have become.
        self.times: Counter[str] = Counter()
        self.best: dict[str, str] = {}  # The spelling to take for a name that is not in the roll yet.

    def key(self, name: str) -> str:
        key = folded(name.translate(INVISIBLE)).removesuffix(".")
        surname, comma, given = key.partition(",")
        return f"{given.strip()} {surname.strip()}" if comma and self.kind == "teachers" and "," not in given else key

    def add(self, name: str) -> None:
        if name not in self.exact:
            self.exact.add(name)
            self.alike[self.key(name)].append(name)

    def expect(self, names: Iterable[str]) -> None:
        for written, times in Counter(names).items():
            key = self.key(name := cleaned(written))
            self.times[name] += times
            self.best[key] = max(self.best.get(key, name), name, key=lambda x: care_taken(x, self.times[x]))

    def heir(self, written: str) -> str | None:
        return None if written in self.exact else self.former.get(self.key(written))

    def knows(self, name: str) -> bool:
        key = self.key(name)
        return name in self.exact or key in self.alike or key in self.ids or key in self.best or key in self.former

    def matches(self, written: str) -> list[str]:
        """Several only if the roll keeps them apart and the spelling does not choose."""
        if written in self.exact:
            return [written]
        if heir := self.heir(written):
            return [heir]
        if (key := self.key(written)) in self.ids:
            return [self.ids[key]]
        found = self.alike.get(key, [])
        for form in (cleaned, lambda name: cleaned(name).casefold()) if len(found) > 1 else ():
            if len(closer := [name for name in found if form(name) == form(written)]) == 1:
                return closer
        return found
