"""From an indexed term to the kernel's arrays, and between plans and the kernel's lectures."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from solver.annealing.addressing import Array
from solver.annealing.kernel import state
from solver.annealing.kernel.state import PERIOD_BITS, State
from solver.annealing.rule_encoding import RuleEncoder, shapes
from solver.annealing.tables import Lists, Rows
from solver.preparation.indexed_term import IndexedTerm, Placement, Plan, count, meet, starts
from solver.preparation.ties import ties
from solver.problem import Teacher
from solver.rules.kind import NO_LIMIT, NONE
from solver.rules.sets import rulebook


def limit(value: int | None) -> int:
    return NO_LIMIT if value is None else min(value, NO_LIMIT - 1)


def encode_owners(indexed: IndexedTerm, lists: Lists, rules: RuleEncoder) -> tuple[Array, Array]:
    owners = np.zeros(len(indexed.owners), state.OWNER)
    days = np.zeros((len(owners) + len(rules.tallies.numbers), indexed.days), state.DAY)
    days["open"][: len(owners)] = [owner.open for owner in indexed.owners]
    days["rather_not"][: len(owners)] = [owner.rather_not for owner in indexed.owners]
    for number, (record, owner) in enumerate(zip(owners, indexed.owners, strict=True)):
        resource = owner.resource
        record["role"], record["copies"] = state.ROLES.index(resource.role), owner.copies
        record["daily_limit"] = limit(resource.daily_limit)
        for name in ("max_courses", "max_hours"):
            record[name] = limit(getattr(resource, name) if isinstance(resource, Teacher) else None)
        lists.add(record, "courses", owner.courses)
        lists.add(record, "checks", rules.of_owner[number])
        lists.add(record, "pauses", rules.pauses(number))
    for demand in indexed.demands:
        for teacher in demand.fixed:
            owners[teacher]["load"] += 1
            owners[teacher]["hours"] += demand.course.hours
    return owners, days


def encode_courses(indexed: IndexedTerm, lists: Lists, rules: RuleEncoder) -> tuple[Array, Array]:
    variants = np.zeros(sum(1 + len(demand.candidates or ()) for demand in indexed.demands), state.VARIANT)
    courses = np.zeros(len(indexed.demands), state.COURSE_RECORD)
    courses["first_teacher"] = indexed.plan(indexed.start).teachers
    lectures = variant = 0
    for number, (record, demand) in enumerate(zip(courses, indexed.demands, strict=True)):
        record["lectures"] = lectures
        lectures += len(demand.course.lengths)
        record["lectures_end"] = lectures
        lists.add(record, "users", [number, *demand.groups, *demand.fixed])
        lists.items.append(number)  # The chosen teacher's place.
        record["groups"] = record["users"] + 1
        record["groups_end"] = record["groups"] + len(demand.groups)
        lists.add(record, "candidates", demand.candidates or ())
        lists.add(record, "pools", demand.pools)
        record["variant"] = record["first_variant"] = variant
        good = meet([indexed.reach(number), rules.variants(number, variant, variants)])
        variant += 1 + len(demand.candidates or ())
        slots = starts(good if count(good) else indexed.reach(number), 1)
        lists.add(record, "slots", (day << PERIOD_BITS | period for day, period in slots))
        record["minds_rooms"] = number in indexed.minding_rooms
        record["hours"], record["needs_room"] = demand.course.hours, demand.course.needs_room
        record["chooses"], record["teacher"] = demand.candidates is not None, NONE
        record["had_teacher"] = indexed.is_new_teacher(number, NONE)
    return courses, variants


def encode_lectures(indexed: IndexedTerm, rules: RuleEncoder) -> Array:
    """The lectures, all waiting. A course's locked lectures come first, in the order of its locks."""
    rows: list[tuple[int, int, int, int]] = []
    firsts = []
    for number, demand in enumerate(indexed.demands):
        firsts.append(len(rows))
        rows += [(number, lock.length, 1, indexed.pool_of.get(lock.room or "", NONE)) for lock in demand.locks]
        rows += [(number, length, 0, NONE) for length in demand.lengths[len(demand.locks) :]]
    lectures = np.zeros(len(rows), state.LECTURE)
    for name, column in zip(("course", "length", "locked", "locked_pool"), zip(*rows, strict=True), strict=True):
        lectures[name] = column
    lectures["day"] = lectures["pool"] = NONE
    lectures["queue"] = lectures["mate"] = np.arange(len(rows))
    lectures["shape"] = [shapes(indexed.demands[course].lengths).index(length) for course, length, _, _ in rows]
    lectures["excused"] = [rules.excused(course, length) for course, length, _, _ in rows]
    for tie in ties(indexed):
        ring = [firsts[course] + k for course, k in tie]
        lectures["mate"][ring], lectures["offset"][ring] = np.roll(ring, 1), list(tie.values())
    return lectures


def encode_homes(indexed: IndexedTerm, lectures: Array) -> dict[str, Array]:
    """Where the start had the lectures. It gives each of them its row."""
    row_of = {kind: row for row, kind in enumerate({(c, length) for c, _, _, length in indexed.homes}, start=1)}
    lectures["home"] = [row_of.get(kind, 0) for kind in lectures[["course", "length"]].tolist()]
    homes = np.zeros((len(row_of) + 1, indexed.days * indexed.periods), np.int32)
    home_rooms, rooms = np.zeros_like(homes), Rows[tuple[str, ...]]()
    rooms(())
    for spot, staying in indexed.homes.items():
        course, day, period, length = spot
        cell = row_of[course, length], day * indexed.periods + period
        homes[cell], home_rooms[cell] = staying, rooms(tuple(indexed.home_rooms.get(spot, ())))
    pools = range(NONE, len(indexed.pools))
    leaving = [[sum(indexed.pool_of.get(room) != pool for room in its) for pool in pools] for its in rooms.numbers]
    return {"homes": homes, "home_rooms": home_rooms, "leaving": np.array(leaving, np.int32)}


def encode_pools(indexed: IndexedTerm) -> tuple[Array, Array]:
    pools = np.zeros(len(indexed.pools), state.POOL)
    slots = np.zeros((len(pools), indexed.days * indexed.periods), state.POOL_SLOT)
    periods = np.arange(indexed.periods)
    for record, row, pool in zip(pools, slots, indexed.pools, strict=True):
        record["size"] = record["budget"] = len(pool.rooms)
        record["held"], record["building"] = pool.held, rulebook(indexed.problem).room_numbers[pool.rooms[0].id][1]
        row["open"] = len(pool.rooms) * (np.array(pool.open)[:, None] >> periods & 1).ravel()
        row["rather_not"] = (np.array(pool.rather_not)[:, None] >> periods & 1).ravel()
    return pools, slots


def encode(indexed: IndexedTerm, ranks: Iterable[str]) -> State:
    """An empty timetable for a term that has at least one course."""
    lists = Lists()
    rules = RuleEncoder(indexed, lists)
    owners, days = encode_owners(indexed, lists, rules)
    courses, variants = encode_courses(indexed, lists, rules)
    lectures = encode_lectures(indexed, rules)
    homes = encode_homes(indexed, lectures)
    pools, pool_slots = encode_pools(indexed)
    run = np.zeros(1, state.RUN)
    run["days"], run["periods"], run["waiting"] = indexed.days, indexed.periods, len(lectures)
    run["one_course_per_group"], run["has_blocks"] = indexed.problem.one_course_per_group, lectures["length"].max() > 1
    run["excursion"] = 1
    run["has_rules"], run["has_ties"] = bool(indexed.rule_sets), (lectures["mate"] != lectures["queue"]).any()
    work = np.zeros((state.SORTED + 1, max(3 * len(lectures), days.size, len(rules.checks), 8)), np.int32)
    work[state.WAITING, : len(lectures)] = np.arange(len(lectures))
    totals = np.zeros((3, len(state.MEASURES)), np.int64)
    totals[state.NOW, state.UNPLACED] = indexed.problem.hours
    totals[state.NOW, state.MOVED] = len(indexed.start.lectures)
    totals[state.NOW, state.ROOMS] = pools["held"].sum()
    for name in ("load", "hours"):
        most = owners["max_courses" if name == "load" else "max_hours"]
        totals[state.NOW, state.OVER] += np.maximum(0, owners[name] - most).sum()
    order = [state.MEASURES.index(measure) for measure in ranks if measure in state.MEASURES]
    totals[state.RANKS] = order + [NONE] * (len(state.MEASURES) - len(order))
    return State(
        run=run,
        tuning=np.zeros(1, state.STEERING),
        lectures=lectures,
        courses=courses,
        owners=owners,
        days=days,
        booked=np.zeros((len(owners), indexed.days * indexed.periods), np.int32),
        allowed=np.array([demand.open for demand in indexed.demands], np.int64),
        pools=pools,
        pool_slots=pool_slots,
        levels=np.zeros((len(pools), pools["size"].max(initial=0) + 1), np.int32),
        lists=np.array(lists.items, np.int32),
        work=work,
        totals=totals,
        variants=variants,
        week=np.zeros(indexed.days, State.SHAPES["week"][0]),
        held=np.zeros(len(lectures), State.SHAPES["held"][0]),
        **homes,
        **rules.arrays(),
    )


def wanted_places(indexed: IndexedTerm, s: State, plan: Plan) -> Array:
    """Match a plan's placements to the kernel's lectures: locks first, then the plan's own order, then the rest."""
    pool_at = {placement[:4]: placement.pool for placement in plan.placements}
    rows, held = [], set()
    free = defaultdict(list)
    lengths, firsts, ends = (
        s.lectures["length"].tolist(),
        s.courses["lectures"].tolist(),
        s.courses["lectures_end"].tolist(),
    )
    for course, demand in enumerate(indexed.demands):
        for number, lock in enumerate(demand.locks, start=firsts[course]):
            spot = course, lock.day, lock.period, lock.length
            held.add(spot)
            rows.append(
                (number, lock.day, lock.period, indexed.pool_of[lock.room] if lock.room else pool_at.get(spot, NONE))
            )
        for number in range(firsts[course] + len(demand.locks), ends[course]):
            free[course, lengths[number]].append(number)
    for course, day, period, length, pool, _pattern in plan.placements:
        if (course, day, period, length) not in held and free[course, length]:
            rows.append(
                (free[course, length].pop(), day, period, pool if pool in indexed.demands[course].pools else NONE)
            )
    rows += [(number, NONE, NONE, NONE) for numbers in free.values() for number in numbers]
    return np.array(rows, np.int64)


def plan(s: State, prefix: str) -> Plan:
    """The timetable in hand, or with the prefix `best_` the best one met."""
    columns = s.lectures[["course", f"{prefix}day", f"{prefix}period", "length", f"{prefix}pool"]].tolist()
    return Plan([Placement(*row) for row in columns if row[1] != NONE], s.courses[f"{prefix}teacher"].tolist())
