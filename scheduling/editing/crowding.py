"""A quick proof that no chain of moves exists: somebody's hours no longer fit the cells that are left to them."""

from __future__ import annotations

from collections import Counter
from itertools import product

import networkx as nx

from scheduling.editing.ejection import Move, Week, members
from scheduling.editing.patterns import within_reach
from solver.rules import Key

SOURCE, SINK = "source", "sink"
MOST_HOURS = 120  # Of one person, beyond which the flow would take too long.
MOST_LAYERS = 4


def fits(week: Week, key: Key, pinned: Move, layer: int, *, within_limits: bool) -> bool:
    """Hours flow from each course, through its days, to cells.

    Blocks count as single hours, and a lecture that could leave the layer is left out. Both only help.
    """
    lectures, graph, hours = week.lectures, nx.DiGraph(), Counter[str]()
    its = [n for day in range(len(week.problem.days)) for n in week.held(key, day, layer)[0]]
    its = [n for n in its if all(layer in week.layers[name] for name in within_reach(week.problem, lectures[n]))]
    held = lectures[pinned.number]
    for number in (n for n in its if n != pinned.number and not week.fixed >> n & 1):
        course = lectures[number].course
        hours[course] += lectures[number].length
        closed = pinned.place.cells if week.keys(course) & week.keys(held.course) else 0
        for place in (place for place in week.places(number) if not place.cells & closed):
            before = week.held(("course", course), place.day, layer)[1]
            limit = max(before, week.problem.course[course].daily_limit) if within_limits else week.width
            limit -= held.length * (course == held.course and place.day == pinned.place.day)
            graph.add_edge(("course", course), (course, place.day, "day"), capacity=max(0, limit))
            for cell in members(place.cells & week.cells_of(layer)):
                graph.add_edge((course, place.day, "day"), cell, capacity=1)
                graph.add_edge(cell, SINK, capacity=1)
    if not 0 < hours.total() <= MOST_HOURS:
        return True
    graph.add_node(SINK)
    graph.add_edges_from((SOURCE, ("course", course), {"capacity": count}) for course, count in hours.items())
    return bool(nx.maximum_flow_value(graph, SOURCE, SINK) == hours.total())


def crowded(week: Week, pinned: Move, waiting: int, *, within_limits: bool = True) -> Key | None:
    """The group or teacher, among those of the lectures that are pushed out, whose week cannot be made."""
    keys = sorted({key for n in members(waiting) for key in week.keys(week.lectures[n].course) if key[0] != "course"})
    people = sorted(keys, key=lambda key: key[0] != "teacher")[:8]
    cases = product(people, week.layers[pinned.place.weeks][:MOST_LAYERS])
    return next((key for key, layer in cases if not fits(week, key, pinned, layer, within_limits=within_limits)), None)
