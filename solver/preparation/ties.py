"""Lectures that compulsory rules bind together. They could never move alone, so the search moves them as one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import networkx as nx

from solver.preparation.indexed_term import IndexedTerm
from solver.preparation.rule_sets import RuleSet
from solver.rules.kind import NONE

Member = tuple[int, int]  # A course, and which of its lectures.


def is_binding(indexed: IndexedTerm, found: RuleSet) -> bool:
    """It is compulsory, and has its courses whoever is chosen to teach."""
    certain = found.teacher == NONE or not any(indexed.demands[course].candidates for course in found.courses)
    return bool(found.over) and certain


def bonds(indexed: IndexedTerm) -> Iterator[tuple[Member, Member, int]]:
    """Two lectures, and how many periods after the first the second begins."""
    binding = defaultdict(list)
    for found in indexed.rule_sets:
        if is_binding(indexed, found) and len(found.courses) > 1:
            binding[found.check.rule.kind].append(found)

    def longest_first(course: int) -> list[Member]:
        lengths = indexed.demands[course].lengths
        return [(course, k) for k in sorted(range(len(lengths)), key=lambda k: -lengths[k])]

    for found in binding["same_time"]:
        most, *others = sorted(map(longest_first, found.courses), key=len, reverse=True)
        # With fewer lectures than the others, a course may join any of them.
        yield from ((a, b, 0) for its in others if len(its) == len(most) for a, b in zip(most, its, strict=True))
    together = {frozenset(found.courses) for found in binding["same_days"]}
    gapless = (found for kind in ("periods_apart", "idle") for found in binding[kind] if found.check.numbers.max == 0)
    together &= {frozenset(found.courses) for found in gapless}
    for found in binding["in_order"]:
        for one, other in pairwise(found.courses):
            lengths = (*indexed.demands[one].lengths, *indexed.demands[other].lengths)
            if len(lengths) == 2 and frozenset((one, other)) in together:
                yield (one, 0), (other, 0), lengths[0]


def ties(indexed: IndexedTerm) -> Iterator[dict[Member, int]]:
    """Each set of lectures that move as one, with their offsets in periods."""
    graph = nx.DiGraph()
    for one, other, later in bonds(indexed):
        graph.add_edge(one, other, later=later)
        graph.add_edge(other, one, later=-later)
    for members in nx.weakly_connected_components(graph):
        offsets = {min(members): 0}
        for one, other in nx.bfs_edges(graph, min(members)):
            offsets[other] = offsets[one] + graph[one][other]["later"]
        if max(offsets.values()) - min(offsets.values()) < indexed.periods:
            yield offsets


def twins(indexed: IndexedTerm) -> Iterator[list[int]]:
    """Each set of courses whose lectures change their pattern as one."""
    graph = nx.Graph()
    for found in indexed.rule_sets:
        if found.check.rule.kind == "same_weeks" and is_binding(indexed, found):
            nx.add_path(graph, found.courses)
    return map(sorted, nx.connected_components(graph))
