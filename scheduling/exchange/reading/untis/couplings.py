"""Rows with one lesson number meet at the same time. Each teacher, or team in one room, gives a course of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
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


@dataclass
class Strand:
    lines: list[Line]
    audience: dict[str, list[str]] = field(default_factory=dict)  # For each class, its groups. None is all of it.

    def names(self, key: str) -> list[str]:
        return list(dict.fromkeys(filter(None, (getattr(line, key) for line in self.lines))))

    @property
    def times(self) -> set[tuple[int, int]]:
        return {line.time for line in self.lines if line.time}


def strands_of(lines: Sequence[Line]) -> list[Strand]:
    """Lines go together if they have one teacher, or share a room at one time. So does a helper with no room."""
    joined = nx.utils.UnionFind(range(len(lines)))
    first: dict[tuple[object, ...], int] = {}
    housed = {line.teacher for line in lines if line.rooms}
    for number, line in enumerate(lines):
        keys: list[tuple[object, ...]] = [("teacher", line.teacher or line.subject)]
        keys += [("room", room, line.time) for room in line.rooms[:1]]
        for key in keys:
            joined.union(number, first.setdefault(key, number))
        if line.teacher in housed:
            first.setdefault(("lesson", line.whole, line.subject, line.group), number)
    for number, line in enumerate(lines):
        if line.teacher not in housed:
            joined.union(number, first.get(("lesson", line.whole, line.subject, line.group), number))
    return [Strand([lines[n] for n in members]) for members in sorted(map(sorted, joined.to_sets()))]


def share_out(couplings: Iterable[Sequence[Strand]]) -> dict[str, tuple[list[list[str]], set[frozenset[str]]]]:
    """Fills in each strand's audience. Returns each class's divisions, and its groups that meet at once.

    Strands that share a class and name no group of it take numbered parts. They are tied in time, so any will do.
    """
    sharing: list[tuple[str, list[Strand]]] = []
    apart, meeting = defaultdict[str, nx.Graph](nx.Graph), defaultdict[tuple[str, tuple[int, int]], set[str]](set)
    for strands in couplings:
        for whole in dict.fromkeys(name for strand in strands for name in strand.names("whole")):
            its = [strand for strand in strands if whole in strand.names("whole")]
            groups = [next((x.group for x in strand.lines if x.whole == whole and x.group), "") for strand in its]
            named = all(groups) and len(set(groups)) == len(groups)
            sharing += [(whole, its)] if len(its) > 1 and not named else []
            for strand, group in zip(its, groups, strict=True):
                strand.audience[whole] = [group] if named else []
                for time in strand.times if named else ():
                    meeting[whole, time].add(group)
            if named:
                apart[whole].add_nodes_from(groups)
                apart[whole].add_edges_from(combinations(groups, 2))
    for (whole, _time), simultaneous in meeting.items():
        apart[whole].add_edges_from(combinations(sorted(simultaneous), 2))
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
