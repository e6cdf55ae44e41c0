"""Stage two: lectures to days, by matching."""

from __future__ import annotations

import random
from collections import Counter, defaultdict
from functools import reduce
from itertools import product
from operator import or_

import networkx as nx

from solver.occupancy import teaching_periods
from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, bits, meet
from solver.rules.blocks import missing_blocks


def choose_weeks(indexed: IndexedTerm, users: list[list[int]]) -> list[list[tuple[int, int]]]:
    """The length and pattern of each course's unlocked lectures: where its people and rooms have least so far."""
    layered, load = indexed.layers, Counter[tuple[object, int]]()
    taken = [bits(its) for its in layered.taken]
    found = [
        [(x.length, [indexed.pattern_of[name] for name in x.weeks]) for x in missing_blocks(d.course, d.locks)]
        for d in indexed.demands
    ]
    every = ((course, *block) for course, blocks in enumerate(found) for block in blocks)
    for course, length, choices in sorted(every, key=lambda x: len(x[2])) if len(taken) > 1 else ():
        owners: list[object] = [*users[course], tuple(indexed.demands[course].pools)]
        choices.sort(key=lambda n: sum(max(load[owner, layer] for layer in taken[n]) ** 2 for owner in owners))
        load.update(dict.fromkeys(product(owners, taken[choices[0]]), length))
    return [[(length, choices[0]) for length, choices in blocks] for blocks in found]


def choose_days(indexed: IndexedTerm, teachers: list[int], rng: random.Random) -> list[Placement]:
    """A day, with no period yet, for each unlocked lecture that can have one; the tightest courses come first.

    Group by group, lectures are matched to the free hours of the group's days. A course takes no more of a day
    than its daily limit, and than its teacher has left. An hour counts once for each of its layers.
    """
    layered, taught = indexed.layers, teaching_periods(indexed.problem)
    used: Counter[tuple[int, int]] = Counter()
    by_group = defaultdict(list)
    weeks, staff, users = [], [], []
    for course, demand in enumerate(indexed.demands):
        chosen = [] if teachers[course] == NONE else [teachers[course]]
        staff.append(demand.fixed + chosen)
        users.append([course, *demand.groups, *staff[course]])
        weeks.append(meet([demand.open, *(indexed.owners[teacher].open for teacher in chosen)]))
        by_group[demand.groups[0] if demand.groups else course].append(course)
        for lock in demand.locks:
            load = lock.length * layered.taken[indexed.pattern_of[lock.weeks]].bit_count()
            used.update({(owner, lock.day): load for owner in users[course]})
    lectures = [
        [(length, pattern, length * layered.taken[pattern].bit_count()) for length, pattern in its]
        for its in choose_weeks(indexed, users)
    ]

    def left(owner: int, day: int, depth: int = len(layered.weeks)) -> int:
        limit = indexed.owners[owner].resource.daily_limit
        periods = (indexed.owners[owner].open[day] & taught[day]).bit_count()
        return depth * (periods if limit is None else min(limit, periods)) - used[owner, day]

    placements = []
    for group, courses in by_group.items():
        graph = nx.DiGraph()
        graph.add_nodes_from(["lectures", "days"])
        days = rng.sample(range(indexed.days), indexed.days)
        for day in days:
            graph.add_edge(("day", day), "days", capacity=max(0, left(group, day)))
        for course in courses:
            graph.add_edge("lectures", course, capacity=sum(load for *_block, load in lectures[course]))
            depth = reduce(or_, (layered.taken[pattern] for _length, pattern, _load in lectures[course]), 0).bit_count()
            for day in days:
                own = min(depth * weeks[course][day].bit_count(), left(course, day, depth))
                most = min([own, *(left(teacher, day) for teacher in staff[course])])
                graph.add_edge(course, ("day", day), capacity=max(0, most))
        flow = nx.maximum_flow(graph, "lectures", "days", flow_func=nx.algorithms.flow.edmonds_karp)[1]
        for course in courses:
            share = {day: flow[course]["day", day] for day in days}
            for length, pattern, load in lectures[course]:
                day = max(days, key=share.__getitem__)
                if share[day] >= load:
                    share[day] -= load
                    placements.append(Placement(course, day, NONE, length, NONE, pattern))
                    used.update({(owner, day): load for owner in users[course]})
    return sorted(placements, key=lambda x: (-x.length, weeks[x.course][x.day].bit_count()))
