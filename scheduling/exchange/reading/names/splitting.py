"""Whether a cell holds one name or several. The whole column and the names already known decide."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from statistics import median_low

from scheduling.exchange.reading.names.roll import Roll

LISTED = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*(?:[;,\n]|\Z)|((?:[^;\n]|\n(?!\s*"))+))')
JOINTS = {
    "line": re.compile(r"\n"),
    "slash": re.compile(r"[/|]"),
    "sign": re.compile(r"[&+]"),
    "word": re.compile(r"\s(?:y|and)\s", re.IGNORECASE),
    "comma": re.compile(r",(?!\s?(?:jr|sr|ph\.? ?d)\b)", re.IGNORECASE),
    "dash": re.compile(r"\s[-–]\s"),
}
ANY_JOINT = re.compile("|".join(joint.pattern for name, joint in JOINTS.items() if name != "dash"), re.IGNORECASE)
MOST_PARTS = 3  # That one known name may have been cut into.
LONGEST_LEARNT = 2_000

Verdict = tuple[bool, bool]  # Whether they are several, and whether that is sure.


def pieces(cell: str) -> Iterator[tuple[str, bool]]:
    """What semicolons and quotes set apart, and whether each was quoted."""
    for quoted, bare in LISTED.findall(cell):
        if quoted or bare.strip():
            yield (quoted.replace('""', '"'), True) if quoted else (bare.strip(), False)


def length(name: str) -> int:
    return len(name.split())


class Splitter:
    def __init__(self, roll: Roll) -> None:
        self.roll = roll
        self.usual = 0  # Words in a name, where the file shows any alone.
        self.commas_are_inside = self.commas_seem_inside = False

    def learn(self, cells: Collection[str]) -> None:
        roll, cells = self.roll, [cell for cell in cells if len(cell) <= LONGEST_LEARNT]
        found = dict.fromkeys(piece for cell in cells for piece, _quoted in pieces(cell))
        roll.expect(piece for piece in found if not ANY_JOINT.search(piece))
        self.usual = median_low([length(key) for key in (*roll.best, *roll.alike)] or [0])
        if roll.kind == "subjects":
            self.commas_are_inside |= any(";" in cell for cell in cells)
        if roll.kind == "teachers":
            people = dict.fromkeys(part.strip() for piece in found for part in re.split(r"[\n/|&+]", piece))
            halves = {name: name.split(",") for name in people if name.count(",") == 1}
            turned = [name for name, its in halves.items() if not any(map(roll.knows, its))]
            telling = any(length(half) == 1 for name in turned for half in halves[name])
            surnames = {halves[name][0].strip() for name in turned}
            if len(turned) > 1 and 2 * len(turned) >= len(people):
                self.commas_are_inside |= telling or len(turned) > 3 * len(roll.best) + 5
                self.commas_seem_inside = len(people) == len(surnames)
            if self.commas_are_inside:
                roll.expect(name for name in turned if not JOINTS["word"].search(name.partition(",")[2]))

    def parts(self, piece: str, joint: str) -> list[str]:
        """Those that make a known name together stay together."""
        cuts = [found.span() for found in JOINTS[joint].finditer(piece)]
        starts, ends = [0, *(end for _start, end in cuts)], [*(start for start, _end in cuts), len(piece)]
        found, first = [], 0
        while first < len(starts):
            longer = reversed(range(first + 1, min(len(starts), first + MOST_PARTS)))
            alone = self.roll.knows(piece[starts[first] : ends[first]].strip())
            last = next((n for n in longer if not alone and self.roll.knows(piece[starts[first] : ends[n]])), first)
            found.append(piece[starts[first] : ends[last]].strip())
            first = last + 1
        return list(filter(None, found))

    def of_people(self, joint: str, parts: list[str], some_known: bool) -> Verdict:
        lengths = [length(part) for part in parts]
        too_short = min(lengths) < min(2, self.usual or 2)
        if joint in ("slash", "sign"):
            return True, True
        if joint == "comma" and self.commas_are_inside:
            return False, True
        if joint == "comma" and self.commas_seem_inside and not some_known:
            return False, False
        if joint == "word":
            return not too_short or max(lengths) == 1, not too_short
        if joint == "line" and not some_known and self.usual > 2 and sum(lengths) <= self.usual + 1:
            return False, too_short
        return not too_short or some_known, some_known != too_short if joint == "line" else some_known and not too_short

    def judge(self, joint: str, parts: list[str]) -> Verdict:
        kind, known = self.roll.kind, [self.roll.knows(part) for part in parts]
        if all(known):
            return True, True
        if joint == "dash":
            return False, True
        if kind == "teachers":
            return self.of_people(joint, parts, any(known))
        if joint == "comma" and kind == "subjects" and not any(known):
            runs_on = parts[0][0].isupper() and any(part[0].islower() for part in parts)
            return not (runs_on or self.commas_are_inside), self.commas_are_inside
        codes = kind == "groups" and joint != "slash" and all(re.search(r"\d", part) for part in parts)
        return joint in ("line", "comma") or codes, True

    def split(self, piece: str, *, insist: bool = False) -> tuple[list[str], bool]:
        """The names, and whether that is sure. With `insist`, the first joint that it has cuts it."""
        if not insist and self.roll.knows(piece):
            return [piece], True
        certain = True
        for joint in JOINTS:
            if len(parts := self.parts(piece, joint)) < 2:
                continue
            several, sure = (True, True) if insist else self.judge(joint, parts)
            if several:
                found = [self.split(part) for part in parts]
                return [name for names, _sure in found for name in names], sure and all(its for _names, its in found)
            if joint == "comma" and self.commas_are_inside and self.roll.kind == "teachers" and len(parts) in (4, 6):
                return [f"{a}, {b}" for a, b in zip(parts[::2], parts[1::2], strict=True)], False
            certain &= sure
        return [piece], certain
