"""Stage one: teachers to courses, by flow."""

from __future__ import annotations

import random
from collections import defaultdict
from typing import Any

import networkx as nx
from ortools.graph.python import min_cost_flow

from solver.preparation.indexed_term import NONE, IndexedTerm, Plan, count, meet, span
from solver.preparation.tallies import tallies
from solver.problem import Teacher

OVER_A_LIMIT = 1000
TOO_FEW_PERIODS = 5000
NO_TEACHER = 1_000_000


class Staffing:
    """Choices of teacher that keep the hard rules."""

    def __init__(self, indexed: IndexedTerm) -> None:
        self.indexed = indexed
        self.teachers = [NONE] * len(indexed.demands)
        self.courses: dict[int, list[int]] = defaultdict(list)
        for course, demand in enumerate(indexed.demands):
            for teacher in demand.fixed:
                self.courses[teacher].append(course)

    def allows(self, course: int, teacher: int) -> bool:
        demands, week = self.indexed.demands, self.indexed.owners[teacher].open
        demand = demands[course]
        if teacher not in (demand.candidates or ()):
            return False
        if any(span(lock.period, lock.length) & ~week[lock.day] for lock in demand.locks):
            return False
        groups = set(demand.groups) if self.indexed.problem.one_course_per_group else set()
        return not any(groups.intersection(demands[other].groups) for other in self.courses[teacher])

    def offer(self, course: int, teacher: int) -> None:
        if self.teachers[course] == NONE and self.allows(course, teacher):
            self.teachers[course] = teacher
            self.courses[teacher].append(course)

    def busiest(self, course: int) -> int:
        return max(tally.in_busiest_week(tally.loads[course]) for tally in tallies(self.indexed))

    def hours(self, teacher: int, offers: list[int]) -> list[int]:
        """In the teacher's busiest week, with one more course like those on offer, with two, and so on."""
        alone = sum(map(self.busiest, offers)) // len(offers)
        loads = [(tally, tally.total(self.courses[teacher]), tally.total(offers)) for tally in tallies(self.indexed)]
        return [
            max(alone, *(tally.in_busiest_week(own + extra * more // len(offers)) for tally, own, more in loads))
            for extra in range(1, len(offers) + 1)
        ]

    def strain(self, course: int, teacher: int) -> int:
        """How little room the teacher's chart leaves for the course."""
        demand = self.indexed.demands[course]
        shared = meet([demand.open, self.indexed.owners[teacher].open])
        usable = sum(min(day.bit_count(), demand.course.daily_limit) for day in shared)
        hours = self.busiest(course)
        shortfall = max(0, hours - usable)
        return TOO_FEW_PERIODS * shortfall + 100 * hours // max(1, count(shared))


def network(staffing: Staffing, waiting: list[int], rng: random.Random) -> nx.DiGraph:
    """Courses flow to teachers through one gate for each teacher and group, and on through the teacher's load."""
    indexed = staffing.indexed
    graph = nx.DiGraph()
    graph.add_node("staffed", demand=len(waiting))
    offers = defaultdict(list)
    for course in waiting:
        demand = indexed.demands[course]
        graph.add_node(course, demand=-1)
        graph.add_edge(course, "staffed", capacity=1, weight=NO_TEACHER * demand.course.hours)
        for teacher in demand.candidates or ():
            if staffing.allows(course, teacher):
                gate = (
                    teacher,
                    demand.groups[0] if demand.groups and indexed.problem.one_course_per_group else -course - 1,
                )
                graph.add_edge(course, gate, capacity=1, weight=staffing.strain(course, teacher) + rng.randrange(40))
                graph.add_edge(gate, ("teacher", teacher), capacity=1)
                offers[teacher].append(course)
    for teacher, courses in offers.items():
        person, periods = indexed.owners[teacher].resource, max(1, count(indexed.owners[teacher].open))
        assert isinstance(person, Teacher)
        for extra, hours in enumerate(staffing.hours(teacher, courses), start=1):
            load = len(staffing.courses[teacher]) + extra
            cost = 100 * hours // periods + TOO_FEW_PERIODS * (hours > periods)
            cost += OVER_A_LIMIT * (person.max_courses is not None and load > person.max_courses)
            cost += OVER_A_LIMIT * (person.max_hours is not None and hours > person.max_hours)
            graph.add_edge(("teacher", teacher), ("load", teacher, extra), capacity=1, weight=cost)
            graph.add_edge(("load", teacher, extra), "staffed", capacity=1)
    return graph


def cheapest_flow(graph: nx.DiGraph) -> list[tuple[Any, Any]]:
    """The edges that it uses. networkx's own method takes seconds on a large term."""
    flow, number = min_cost_flow.SimpleMinCostFlow(), {node: n for n, node in enumerate(graph)}
    for tail, head, edge in graph.edges(data=True):
        flow.add_arc_with_capacity_and_unit_cost(number[tail], number[head], edge["capacity"], edge.get("weight", 0))
    for node, demand in graph.nodes(data="demand", default=0):
        flow.set_node_supply(number[node], -demand)
    if flow.solve() != flow.OPTIMAL:
        raise RuntimeError("The flow of courses to teachers failed.")
    return [edge for arc, edge in enumerate(graph.edges) if flow.flow(arc)]


def choose_teachers(indexed: IndexedTerm, given: list[Plan], rng: random.Random) -> list[int]:
    """A teacher for every course that can have one. Those in `given` stay where they may, the first plan's first."""
    staffing = Staffing(indexed)
    for plan in given:
        for course, teacher in enumerate(plan.teachers):
            staffing.offer(course, teacher)
    waiting = [c for c, demand in enumerate(indexed.demands) if demand.candidates and staffing.teachers[c] == NONE]
    if waiting:
        for course, gate in cheapest_flow(network(staffing, waiting, rng)):
            if isinstance(course, int) and gate != "staffed":
                staffing.offer(course, gate[0])
    # A gate knows only a course's first group, so a shared lecture may have been refused above.
    for course in waiting:
        for teacher in indexed.demands[course].candidates or ():
            staffing.offer(course, teacher)
    return staffing.teachers
