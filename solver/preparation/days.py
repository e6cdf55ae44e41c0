"""Stage two: lectures to days, by matching."""

from __future__ import annotations

import random
from collections import Counter, defaultdict

import networkx as nx

from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, meet
from solver.rules import missing_lengths


def choose_days(indexed: IndexedTerm, teachers: list[int], rng: random.Random) -> list[Placement]:
    """A day, with no period yet, for each unlocked lecture that can have one; the tightest courses come first.

    Group by group, lectures are matched to the free hours of the group's days. A course takes no more of a day
    than its daily limit, and than its teacher has left.
    """
    used: Counter[tuple[int, int]] = Counter()
    by_group = defaultdict(list)
    weeks, staff = [], []
    for course, demand in enumerate(indexed.demands):
        chosen = [] if teachers[course] == NONE else [teachers[course]]
        staff.append(demand.fixed + chosen)
        weeks.append(meet([demand.open, *(indexed.owners[teacher].open for teacher in chosen)]))
        by_group[demand.groups[0] if demand.groups else course].append(course)
        for lock in demand.locks:
            used.update({(owner, lock.day): lock.length for owner in (course, *demand.groups, *staff[course])})

    def left(owner: int, day: int) -> int:
        limit, periods = indexed.owners[owner].resource.daily_limit, indexed.owners[owner].open[day].bit_count()
        return (periods if limit is None else min(limit, periods)) - used[owner, day]

    placements = []
    for group, courses in by_group.items():
        graph = nx.DiGraph()
        graph.add_nodes_from(["lectures", "days"])
        lengths = {c: missing_lengths(indexed.demands[c].course, indexed.demands[c].locks) for c in courses}
        days = rng.sample(range(indexed.days), indexed.days)
        for day in days:
            graph.add_edge(("day", day), "days", capacity=max(0, left(group, day)))
        for course in courses:
            graph.add_edge("lectures", course, capacity=sum(lengths[course]))
            for day in days:
                most = min(weeks[course][day].bit_count(), *(left(owner, day) for owner in (course, *staff[course])))
                graph.add_edge(course, ("day", day), capacity=max(0, most))
        flow = nx.maximum_flow(graph, "lectures", "days", flow_func=nx.algorithms.flow.edmonds_karp)[1]
        for course in courses:
            share = {day: flow[course]["day", day] for day in days}
            for length in lengths[course]:
                day = max(days, key=share.__getitem__)
                if share[day] >= length:
                    share[day] -= length
                    placements.append(Placement(course, day, NONE, length, NONE))
                    used.update(
                        {(owner, day): length for owner in (course, *indexed.demands[course].groups, *staff[course])}
                    )
    return sorted(placements, key=lambda x: (-x.length, weeks[x.course][x.day].bit_count()))
