"""The published three-stage method, as a baseline. Its first two stages ignore availability, as the paper's do."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

import networkx as nx

from solver.annealing.annealer import Annealer, Weights
from solver.board import Board
from solver.messages import Contradiction, Finding, names, say
from solver.messages import gettext_noop as _
from solver.options import Cooling
from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, Plan, meet, span, starts
from solver.preparation.staffing import Staffing
from solver.problem import Problem
from solver.rules import missing_lengths
from solver.score import AIMS, SUMMED_ORDERS, SUMS
from solver.tuning import BaseWeights, Tuning

FACTORS = (100.0, 1.0, 0.01)  # Of the first, second and third aim in the evaluation function.
STRETCH = 500


def refuse_weeks(problem: Problem) -> None:
    if courses := tuple(course.id for course in problem.courses if course.weeks or any(course.block_weeks)):
        template = _(
            "The paper's method knows no weeks, and some courses are held only in some: %(courses)s."
            " Use the usual method."
        )
        raise Contradiction([Finding("contradiction", say(template, courses=names(courses)), courses=courses)])


def match_teachers(indexed: IndexedTerm, anchors: Plan) -> list[int]:
    """Maximum matchings, one after another, each without the edges that the last made invalid."""
    staffing = Staffing(indexed)
    for course, teacher in enumerate(anchors.teachers):
        staffing.offer(course, teacher)

    def has_room(teacher: int) -> bool:
        most = indexed.problem.teacher[indexed.owners[teacher].resource.id].max_courses
        return most is None or len(staffing.courses[teacher]) < most

    while True:
        waiting = [course for course, teacher in enumerate(staffing.teachers) if teacher == NONE]
        edges = [
            (c, t)
            for c in waiting
            for t in indexed.demands[c].candidates or ()
            if has_room(t) and staffing.allows(c, t)
        ]
        if not edges:
            return staffing.teachers
        courses = {course for course, _teacher in edges}
        for course, teacher in nx.bipartite.hopcroft_karp_matching(nx.Graph(edges), courses).items():
            if course in courses:
                staffing.offer(course, teacher)


def users(indexed: IndexedTerm, teachers: list[int], course: int) -> list[int]:
    demand = indexed.demands[course]
    return [course, *demand.groups, *demand.fixed, *([teachers[course]] if teachers[course] != NONE else [])]


def fill_days(indexed: IndexedTerm, teachers: list[int]) -> Iterator[tuple[int, int, int]]:
    """Course, day and length. Each day takes all it can before the next gets any.

    The rooms' periods of a day are all alike here, so a maximum matching to them is found greedily. No teacher gets
    more hours than the day has, no group more than its shift, and no course more than its daily limit.
    """
    left = {
        course: missing_lengths(demand.course, demand.locks)
        for course, demand in enumerate(indexed.demands)
        if demand.candidates is None or teachers[course] != NONE
    }
    for day in range(indexed.days):
        used: Counter[int] = Counter()
        for course, demand in enumerate(indexed.demands):
            used.update(dict.fromkeys(users(indexed, teachers, course), demand.locked[day].bit_count()))
        periods = len(indexed.problem.bells_on(day))
        shift = {
            group: (indexed.owners[group].open[day] & span(0, periods)).bit_count() for group in indexed.role("group")
        }
        seats = len(indexed.problem.rooms) * periods
        for course, lengths in left.items():
            wanted, people = indexed.demands[course].course, users(indexed, teachers, course)
            for length in list(lengths):
                fits = (
                    all(used[owner] + length <= shift.get(owner, periods) for owner in people)
                    and length * wanted.needs_room <= seats
                )
                if fits and used[course] + length <= wanted.daily_limit:
                    lengths.remove(length)
                    used.update(dict.fromkeys(people, length))
                    seats -= length * wanted.needs_room
                    yield course, day, length


def first_fit(indexed: IndexedTerm, teachers: list[int], anchors: Plan) -> Plan:
    """Each lecture takes the first room that has a period for it on its day, and the first such period."""
    busy: dict[tuple[int, int], int] = defaultdict(int)
    rooms: Counter[tuple[int, int, int]] = Counter()
    placements: list[Placement] = []

    def place(x: Placement) -> None:
        placements.append(x)
        rooms.update((x.pool, x.day, x.period + step) for step in range(x.length))
        for owner in users(indexed, teachers, x.course):
            busy[owner, x.day] |= span(x.period, x.length)

    for anchor in anchors.placements:
        place(anchor)
    for course, day, length in fill_days(indexed, teachers):
        demand, people = indexed.demands[course], users(indexed, teachers, course)
        free = meet([(demand.open[day],), *((indexed.owners[o].open[day] & ~busy[o, day],) for o in people)])
        cells = [] if demand.course.needs_room else [(0, period, NONE) for _day, period in starts(free, length)]
        for pool in demand.pools:
            for _day, period in starts((free[0] & indexed.pools[pool].open[day],), length):
                room = max(rooms[pool, day, period + step] for step in range(length))
                if room < len(indexed.pools[pool].rooms):
                    cells.append((room, period, pool))
        if cells:
            _room, period, pool = min(cells)
            place(Placement(course, day, period, length, pool))
    return Plan(placements, teachers)


def evaluation_factors(order: str) -> dict[str, float]:
    if order in SUMMED_ORDERS:
        return dict.fromkeys(SUMS[SUMMED_ORDERS[order]], 1.0)
    return {AIMS[letter]: factor for letter, factor in zip(order.replace("W", ""), FACTORS, strict=True)}


def temperatures(cooling: Cooling) -> Iterator[float]:
    temperature = cooling.initial_temperature
    while temperature >= cooling.final_temperature:
        yield temperature
        temperature *= cooling.cooling_factor


def run_paper(indexed: IndexedTerm, board: Board, anchors: Plan, given: Plan | None) -> None:
    """`given` is an earlier result to anneal under this order, in place of the first two stages."""
    options = board.options
    annealer = Annealer(indexed, board.ranks, options.seed)
    annealer.weigh(Weights(), Tuning(weights=BaseWeights(over=0)))
    annealer.load(given or first_fit(indexed, match_teachers(indexed, anchors), anchors), fill=False)
    factors = evaluation_factors(options.order)
    board.stage = "annealing"
    board.offer(annealer.best_plan(), annealer.best_figures)
    for temperature in temperatures(options.cooling):
        for done in range(0, options.cooling.chain_length, STRETCH):
            if not board.left:
                return
            annealer.roulette(min(STRETCH, options.cooling.chain_length - done), temperature, factors)
            if board.beats_best(annealer.best_figures):
                board.offer(annealer.best_plan(), annealer.best_figures)
