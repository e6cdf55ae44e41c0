"""How few rooms could hold every lecture, and which rooms to aim for.

Rooms used is a plateau: no single move lowers it. So the search is given a budget of rooms in each pool.
"""

from __future__ import annotations

import random
from bisect import bisect_left
from collections import Counter
from functools import reduce
from operator import or_

import numpy as np
from ortools.sat.python import cp_model

from solver.preparation.flows import SINK, SOURCE, Network
from solver.preparation.indexed_term import IndexedTerm, Plan, Week, count, join, meet
from solver.preparation.rooms import rooms_needed
from solver.preparation.tallies import Tally, tallies

SETS_CHECKED_BY_FLOW = 6
SHIFTS_CHECKED = 20


class RoomNeeds:
    """Conditions that the rooms of every complete timetable meet."""

    def __init__(self, indexed: IndexedTerm) -> None:
        self.indexed = indexed
        self.reach = {c: indexed.reach(c) for c, demand in enumerate(indexed.demands) if demand.pools}
        self.tallies = tallies(indexed)
        self.loads = [Counter[frozenset[int]]() for _tally in self.tallies]  # By the pools that courses may go to.
        for tally, loads in zip(self.tallies, self.loads, strict=True):
            for course in self.reach:
                loads[frozenset(indexed.demands[course].pools)] += tally.loads[course]
        by_week = [
            Counter({pools: tally.in_busiest_week(load) for pools, load in loads.items()})
            for tally, loads in zip(self.tallies, self.loads, strict=True)
        ]
        self.hours = reduce(or_, by_week)  # Each in its busiest week.
        self.busiest = max(hours.total() for hours in by_week)
        self.slots = [
            count(
                meet(
                    [pool.open, join((w for c, w in self.reach.items() if k in indexed.demands[c].pools), indexed.days)]
                )
            )
            for k, pool in enumerate(indexed.pools)
        ]
        largest = {
            frozenset(range(len(indexed.pools))),
            *(pools for pools, _ in self.hours.most_common(SETS_CHECKED_BY_FLOW)),
        }
        self.at_once = {pools: self._at_once(pools) for pools in largest}
        self.sizes = [len(pool.rooms) for pool in indexed.pools]
        shifts = Counter(indexed.owners[group].open for group in indexed.role("group")).most_common(SHIFTS_CHECKED)
        charted = any(room.availability for room in indexed.problem.rooms)  # Otherwise the flows know as much.
        self.by_shift = [self._in_shift(pools, shift) for pools in largest for shift, _groups in shifts if charted]
        self.fewest = self._fewest()

    def _in_shift(self, pools: frozenset[int], shift: Week) -> tuple[int, dict[int, int]]:
        """The hours that must be held in these pools during a shift, and the periods that each room has then."""
        indexed = self.indexed
        inside = [
            course
            for course, reach in self.reach.items()
            if meet([reach, shift]) == reach and pools.issuperset(indexed.demands[course].pools)
        ]
        hours = max(tally.in_busiest_week(tally.total(inside)) for tally in self.tallies)
        return hours, {k: count(meet([indexed.pools[k].open, shift])) for k in pools}

    def _at_once(self, pools: frozenset[int], left_out: int = 0) -> int:
        """The fewest simultaneous lectures that hold the courses which have only these pools to go to."""
        return max(self._at_once_in(tally, pools, left_out) for tally in self.tallies)

    def _at_once_in(self, tally: Tally, pools: frozenset[int], left_out: int) -> int:
        network, wanted = Network(self.indexed), 0
        slots = network.add(len(network.week)) + network.week
        lanes: dict[int, int] = {}  # A group has one lecture at a time: its courses share a lane of slots.
        for course, reach in self.reach.items():
            demand = self.indexed.demands[course]
            if pools.issuperset(demand.pools):
                owner, node = next(iter(demand.groups or demand.fixed), course), network.add()
                if owner not in lanes:
                    lanes[owner] = network.add(len(slots))
                    network.connect(lanes[owner] + network.week, slots, tally.scale)
                unlocked = tally.loads[course]
                for lock in demand.locks:
                    held = network.week[lock.day * self.indexed.periods + lock.period :][: lock.length]
                    network.connect(SOURCE, lanes[owner] + held, tally.shares[lock.weeks])
                    unlocked -= lock.length * tally.shares[lock.weeks]
                network.connect(SOURCE, node, unlocked)
                network.connect(node, lanes[owner] + network.slots(reach), tally.scale)
                wanted += tally.loads[course]
        exits = network.connect(slots, SINK, tally.scale * len(lanes))
        placeable = min(network.most(), max(0, wanted - tally.scale * left_out))

        def enough(rooms: int) -> bool:
            network.flow.set_arcs_capacity(exits, np.full(len(slots), tally.scale * rooms))
            return network.most() >= placeable

        least = -(-placeable // (tally.scale * len(slots)))
        return least if enough(least) else bisect_left(range(len(lanes)), True, least + 1, key=enough)

    def _model(self) -> tuple[cp_model.CpModel, list[cp_model.IntVar]]:
        model = cp_model.CpModel()
        opened = [model.new_int_var(pool.held, len(pool.rooms), "") for pool in self.indexed.pools]
        for tally, loads in zip(self.tallies, self.loads, strict=True):
            sent = {(pools, k): model.new_int_var(0, load, "") for pools, load in loads.items() for k in pools}
            for pools, load in loads.items():
                model.add(sum(sent[pools, k] for k in pools) == load)
            for k, rooms in enumerate(opened):
                model.add(sum(sent[pools, k] for pools in loads if k in pools) <= tally.scale * self.slots[k] * rooms)
        for pools, least in self.at_once.items():
            model.add(sum(opened[k] for k in pools) >= least)
        for hours, periods in self.by_shift:
            model.add(sum(periods[k] * opened[k] for k in periods) >= hours)
        return model, opened

    @staticmethod
    def _solver() -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.max_time_in_seconds = 0.5
        solver.parameters.catch_sigint_signal = False
        return solver

    def _fewest(self) -> int:
        """A lower bound on the rooms of a complete timetable. It is above the rooms there are if they cannot do."""
        model, opened = self._model()
        model.minimize(sum(opened))
        solver = self._solver()
        status = solver.solve(model)
        simple = max(self.at_once.values())
        if status == cp_model.INFEASIBLE:
            return max(simple, sum(self.sizes) + 1)
        return max(simple, round(solver.objective_value)) if status == cp_model.OPTIMAL else simple

    def fewest_without(self, left_out: int) -> int:
        """A lower bound on the rooms of a timetable that leaves out at most so many hours."""
        return self._at_once(frozenset(range(len(self.sizes))), left_out)

    def fill(self, budget: list[int]) -> float:
        """The share of these rooms' periods that a complete timetable uses in its busiest week."""
        return self.busiest / max(1, sum(rooms * slots for rooms, slots in zip(budget, self.slots, strict=True)))

    def of(self, plan: Plan) -> list[int]:
        return [len(levels) for levels in rooms_needed(self.indexed, plan)]

    def budget(self, total: int, near: Plan | None, rng: random.Random) -> list[int]:
        """So many rooms in all, favouring those that a plan uses most and those that suit the most hours."""
        if total >= sum(self.sizes) or len(self.sizes) == 1:
            return [min(total, size) for size in self.sizes]
        model, opened = self._model()
        model.add(sum(opened) == total)
        use = rooms_needed(self.indexed, near) if near else [[] for _ in opened]
        all_hours = max(1, sum(self.hours.values()))
        worth = []
        for k, rooms in enumerate(opened):
            levels = [model.new_bool_var("") for _ in range(self.sizes[k])]
            model.add(sum(levels) == rooms)
            suited = sum(hours for pools, hours in self.hours.items() if k in pools)
            for level, is_open in enumerate(levels):
                expected = min(1.0, suited / max(1, self.slots[k]) / (level + 1)) + suited / all_hours
                seen = use[k][level] if level < len(use[k]) else 0
                worth.append(round(10 * rng.uniform(0.7, 1.3) * (seen + expected * self.slots[k] / 2)) * is_open)
        model.maximize(sum(worth))
        solver = self._solver()
        if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return self.sizes
        return [solver.value(rooms) for rooms in opened]
