"""Rows with one lesson number meet at the same time. Each teacher, or team in one room, gives a course of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

import networkx as nx

from solver.messages import Message


class Line(NamedTuple):
    """A row of the lessons or of the timetable, with its names settled."""

    place: Message
    whole: str  # The class.
    teacher: str
    subject: str
    rooms: tuple[str, ...]
    group: str = ""  # Of the class's students.
    time: tuple[int, int] | None = None
    weeks: int = 1


@dataclass
class Strand:
    lines: list[Line]
    audience: dict[str, list[str]] = field(default_factory=dict)  # For each class, its groups. None is all of it.

    def names(self, key: str) -> list[str]:
        return list(dict.fromkeys(filter(None, (getattr(line, key) for line in self.lines))))

    @property
    def weeks(self) -> int:
        return self.lines[0].weeks

    @property
    def times(self) -> set[tuple[int, int]]:
        return {line.time for line in self.lines if line.time}


def weeks_among(planned: Sequence[Line], placed: Line) -> list[int]:
    """The timetable has no weeks, so a row of it has those of the lesson's rows that are most like it."""

    def likeness(line: Line) -> tuple[bool, ...]:
        return tuple(getattr(line, key) == getattr(placed, key) for key in ("teacher", "subject", "whole", "rooms"))

    best = max(map(likeness, planned), default=())
    return list(dict.fromkeys(line.weeks for line in planned if likeness(line) == best))


def strands_of(lines: Sequence[Line]) -> list[Strand]:
    """Lines go together if they have one teacher, or share a room at one time. So does a helper with no room.

    Those of different weeks never do.
    """
    joined = nx.utils.UnionFind(range(len(lines)))
    first: dict[tuple[object, ...], int] = {}
    housed = {line.teacher for line in lines if line.rooms}
    for number, line in enumerate(lines):
        keys: list[tuple[object, ...]] = [("teacher", line.teacher or line.subject)]
        keys += [("room", room, line.time) for room in line.rooms[:1]]
        for key in keys:
            joined.union(number, first.setdefault((*key, line.weeks), number))
        if line.teacher in housed:
            first.setdefault(("lesson", line.whole, line.subject, line.group, line.weeks), number)
    for number, line in enumerate(lines):
        if line.teacher not in housed:
            joined.union(number, first.get(("lesson", line.whole, line.subject, line.group, line.weeks), number))
    return [Strand([lines[n] for n in members]) for members in sorted(map(sorted, joined.to_sets()))]


def in_turns(strands: Sequence[Strand]) -> Iterator[tuple[str, list[Strand]]]:
    """Each class with its strands. Those that have no week in common need not share it."""
    for whole in dict.fromkeys(name for strand in strands for name in strand.names("whole")):
        its = [strand for strand in strands if whole in strand.names("whole")]
        kinds = {strand.weeks for strand in its}
        joined = nx.utils.UnionFind(kinds)
        for one, other in combinations(kinds, 2):
            if one & other:
                joined.union(one, other)
        for weeks in sorted(joined.to_sets(), key=min):
            yield whole, [strand for strand in its if strand.weeks in weeks]


def share_out(couplings: Iterable[Sequence[Strand]]) -> dict[str, tuple[list[list[str]], set[frozenset[str]]]]:
    """Fills in each strand's audience. Returns each class's divisions, and its groups that meet at once.

    Strands that share a class and name no group of it take numbered parts. They are tied in time, so any will do.
    """
    sharing: list[tuple[str, list[Strand]]] = []
    apart, meeting = (
        defaultdict[str, nx.Graph](nx.Graph),
        defaultdict[tuple[str, tuple[int, int]], set[tuple[str, int]]](set),
    )
    for strands in couplings:
        for whole, its in in_turns(strands):
            groups = [next((x.group for x in strand.lines if x.whole == whole and x.group), "") for strand in its]
            named = all(groups) and len(set(groups)) == len(groups)
            sharing += [(whole, its)] if len(its) > 1 and not named else []
            for strand, group in zip(its, groups, strict=True):
                strand.audience[whole] = [group] if named else []
                for time in strand.times if named else ():
                    meeting[whole, time].add((group, strand.weeks))
            if named:
                apart[whole].add_nodes_from(groups)
                apart[whole].add_edges_from(combinations(groups, 2))
    for (whole, _time), simultaneous in meeting.items():
        pairs = combinations(sorted(simultaneous), 2)
        apart[whole].add_edges_from((a, b) for (a, one), (b, other) in pairs if a != b and one & other)
    found = defaultdict[str, tuple[list[list[str]], set[frozenset[str]]]](lambda: ([], set()))
    for whole, graph in apart.items():
        colours = nx.greedy_color(nx.complement(graph))
        found[whole][0].extend([x for x in graph if colours[x] == colour] for colour in sorted(set(colours.values())))
        found[whole][1].update(map(frozenset, graph.edges))
    most = defaultdict[str, int](int)
    for whole, its in sharing:
        most[whole] = max(most[whole], len(its))
    for whole, its in sharing:
        parts = [f"({number + 1})" for number in range(most[whole])]
        for number, strand in enumerate(its):
            strand.audience[whole] = parts[number:] if strand is its[-1] else [parts[number]]
    for whole, count in most.items():
        found[whole][0].append([f"({number + 1})" for number in range(count)])
    return found
