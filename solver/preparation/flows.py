"""Counting by maximum flow: which courses ask for more periods than there are."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from ortools.graph.python import max_flow

from solver.preparation.indexed_term import IndexedTerm, Week
from solver.preparation.tallies import Tally

SOURCE, SINK = 0, 1


class Network:
    """Nodes are handed out in runs, so that a whole week of arcs is added at once."""

    def __init__(self, indexed: IndexedTerm) -> None:
        self.flow = max_flow.SimpleMaxFlow()
        self.periods = np.arange(indexed.periods)
        self.week = np.arange(indexed.days * indexed.periods)
        self.nodes = 2
        self._slots: dict[Week, Any] = {}
        self.connect(SOURCE, SINK, 0)

    def add(self, count: int = 1) -> int:
        self.nodes += count
        return self.nodes - count

    def slots(self, week: Week) -> Any:
        if week not in self._slots:
            self._slots[week] = np.flatnonzero(np.array(week)[:, None] >> self.periods & 1)
        return self._slots[week]

    def connect(self, tails: Any, heads: Any, capacity: int) -> Any:
        """Either end may be one node or an array of them."""
        nothing = np.zeros(np.size(tails + heads), np.int64)
        return self.flow.add_arcs_with_capacity(nothing + tails, nothing + heads, nothing + capacity)

    def most(self) -> int:
        if self.flow.solve(SOURCE, SINK) != self.flow.OPTIMAL:
            raise RuntimeError("The maximum flow failed.")
        return int(self.flow.optimal_flow())


class Bottleneck(NamedTuple):
    """Its figures are loads, as its tally counts them."""

    courses: list[int]
    lanes: list[int]
    needed: int
    available: int


def jams(
    indexed: IndexedTerm,
    tally: Tally,
    wants: Mapping[int, Iterable[tuple[int, Week]]],
    width: Mapping[int, int] | None = None,
) -> Iterator[Bottleneck]:
    """Each course wants its hours from some lanes (teachers, a group, or pools), each open to it for part of the week.

    A lane takes one lecture a period, or `width` of them. Yields the independent sets of courses that do not fit.
    """
    network, lanes, entries = Network(indexed), {}, {}
    wants = {course: its for course, its in wants.items() if tally.loads[course]}
    options = {course: [(lane, network.slots(week)) for lane, week in lanes_] for course, lanes_ in wants.items()}
    for course, choices in options.items():
        node = network.add()
        entries[course] = node, int(network.connect(SOURCE, node, tally.loads[course])[0])
        for lane, slots in choices:
            if lane not in lanes:
                lanes[lane] = network.add(len(network.week))
                network.connect(lanes[lane] + network.week, SINK, tally.scale * (width[lane] if width else 1))
            network.connect(node, lanes[lane] + slots, tally.scale)
    if network.most() == tally.total(wants):
        return
    crowded = set(network.flow.get_source_side_min_cut())
    rivals = nx.Graph()
    for course, (node, _) in entries.items():
        if node in crowded:
            rivals.add_node(course)
            nodes = (int(lanes[lane] + slot) for lane, slots in options[course] for slot in slots)
            rivals.add_edges_from((course, -n) for n in nodes if n in crowded)
    for part in nx.connected_components(rivals):
        courses = sorted(node for node in part if node >= 0)
        needed = tally.total(courses)
        available = sum(network.flow.flow(entries[course][1]) for course in courses)
        if available < needed:
            yield Bottleneck(
                courses, sorted({lane for course in courses for lane, _ in options[course]}), needed, available
            )
