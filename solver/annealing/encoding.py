"""From an indexed term to the kernel's arrays."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from solver.annealing.addressing import Array
from solver.annealing.kernel import state
from solver.annealing.kernel.state import PERIOD_BITS, State
from solver.annealing.loading import Choices, choices_of, unlocked_blocks
from solver.annealing.rule_encoding import RuleEncoder, shapes
from solver.annealing.student_encoding import encode_students
from solver.annealing.tables import LayeredRows, Lists, Rows
from solver.preparation.indexed_term import IndexedTerm, Wanted, count, meet, starts
from solver.preparation.ties import ties, twins
from solver.problem import Teacher
from solver.rules.kind import NO_LIMIT, NONE
from solver.rules.sets import rulebook


def limit(value: int | None) -> int:
    return NO_LIMIT if value is None else min(value, NO_LIMIT - 1)


def encode_owners(indexed: IndexedTerm, lists: Lists, rules: RuleEncoder) -> tuple[Array, Array]:
    owners = np.zeros(len(indexed.owners), state.OWNER)
    rows, owners["layers"] = rules.owner_rows, rules.owner_rows.layers
    days = np.zeros((len(rows.owners) + len(rules.tally_rows.owners), indexed.days), state.DAY)
    owned = days[: len(rows.owners)]
    owned["owner"], owned["weeks"] = np.array(rows.owners)[:, None], np.array(rows.weeks)[:, None]
    owned["open"] = [indexed.owners[number].open for number in rows.owners]
    owned["rather_not"] = [indexed.owners[number].rather_not for number in rows.owners]
    for number, (record, owner) in enumerate(zip(owners, indexed.owners, strict=True)):
        resource = owner.resource
        record["role"], record["copies"] = state.ROLES.index(resource.role), owner.copies
        record["daily_limit"] = limit(resource.daily_limit)
        for name in ("max_courses", "max_hours"):
            record[name] = limit(getattr(resource, name) if isinstance(resource, Teacher) else None)
        record["full_hours"] = record["max_hours"]
        if indexed.problem.weeks:
            record["max_hours"] = limit(None)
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
    rows: list[tuple[int, ...]] = []
    firsts, choices = [], choices_of(indexed)
    for number, demand in enumerate(indexed.demands):
        firsts.append(len(rows))
        for x in map(indexed.placement, demand.locks):
            rows.append((number, x.length, 1, x.pool, *choices.stretch[number, Wanted(x.length, (x.pattern,))]))
        for block in unlocked_blocks(indexed, number):
            rows.append((number, block.length, 0, NONE, *choices.stretch[number, block]))
    lectures = np.zeros(len(rows), state.LECTURE)
    names = "course", "length", "locked", "locked_pool", "choices", "choices_end"
    for name, column in zip(names, zip(*rows, strict=True), strict=True):
        lectures[name] = column
    lectures["day"] = lectures["pool"] = NONE
    lectures["choice"] = lectures["choices"]
    lectures["number"] = lectures["queue"] = lectures["mate"] = lectures["twin"] = np.arange(len(rows))
    lectures["shape"] = [shapes(indexed.demands[course].lengths).index(length) for course, length, *_ in rows]
    lectures["excused"] = [rules.excused(course, length) for course, length, *_ in rows]
    for tie in ties(indexed):
        ring = [firsts[course] + k for course, k in tie]
        lectures["mate"][ring], lectures["offset"][ring] = np.roll(ring, 1), list(tie.values())
    for courses in twins(indexed):
        ring = [firsts[course] + k for course in courses for k in range(len(indexed.demands[course].blocks))]
        lectures["twin"][ring] = np.roll(ring, 1)
    return lectures


def encode_homes(indexed: IndexedTerm, choices: Choices) -> dict[str, Array]:
    """Where the start had the lectures."""
    homes = np.zeros((len(choices.homes) + 1, indexed.days * indexed.periods), np.int32)
    home_rooms, rooms = np.zeros_like(homes), Rows[tuple[str, ...]]()
    rooms(())
    for spot, staying in indexed.start_spots.items():
        cell = choices.homes[spot.course, spot.length, spot.pattern], spot.day * indexed.periods + spot.period
        homes[cell], home_rooms[cell] = staying, rooms(tuple(indexed.start_rooms.get(spot, ())))
    pools = range(NONE, len(indexed.pools))
    leaving = [[sum(indexed.pool_of.get(room) != pool for room in its) for pool in pools] for its in rooms.numbers]
    return {"homes": homes, "home_rooms": home_rooms, "leaving": np.array(leaving, np.int32)}


def encode_pools(indexed: IndexedTerm) -> dict[str, Array]:
    pools = np.zeros(len(indexed.pools), state.POOL)
    suited: list[list[int]] = [[] for _ in indexed.pools]
    for course, demand in enumerate(indexed.demands):
        for number in demand.pools:
            suited[number].append(course)
    rows, periods = LayeredRows(indexed, suited), np.arange(indexed.periods)
    pools["layers"] = rows.layers
    for record, pool in zip(pools, indexed.pools, strict=True):
        record["size"] = record["budget"] = len(pool.rooms)
        record["held"], record["building"] = pool.held, rulebook(indexed.problem).room_numbers[pool.rooms[0].id][1]
    slots = np.zeros((len(rows.owners), indexed.days * indexed.periods), state.POOL_SLOT)
    for row, number, weeks in zip(slots, rows.owners, rows.weeks, strict=True):
        pool, row["weeks"] = indexed.pools[number], weeks
        row["open"] = len(pool.rooms) * (np.array(pool.open)[:, None] >> periods & 1).ravel()
        row["rather_not"] = weeks * (np.array(pool.rather_not)[:, None] >> periods & 1).ravel()
    levels = np.zeros((len(pools), pools["size"].max(initial=0) + 1), np.int32)
    return {"pools": pools, "pool_rows": rows.table, "pool_slots": slots, "levels": levels}


def encode(indexed: IndexedTerm, ranks: Iterable[str]) -> State:
    """An empty timetable for a term that has at least one course."""
    lists = Lists()
    rules = RuleEncoder(indexed, lists)
    owners, days = encode_owners(indexed, lists, rules)
    courses, variants = encode_courses(indexed, lists, rules)
    lectures = encode_lectures(indexed, rules)
    pools, choices = encode_pools(indexed), choices_of(indexed)
    students = encode_students(indexed, lists, courses, lectures)
    run = np.zeros(1, state.RUN)
    run["has_students"] = len(students["pairs"]) > 0
    run["days"], run["periods"], run["waiting"] = indexed.days, indexed.periods, len(lectures)
    run["one_course_per_group"] = indexed.problem.one_course_per_group
    run["has_blocks"] = lectures["length"].max() > 1
    run["excursion"], run["weeks"], run["owner_rows"] = 1, indexed.problem.week_count, len(rules.owner_rows.owners)
    run["has_rules"], run["has_ties"] = bool(indexed.rule_sets), (lectures["mate"] != lectures["queue"]).any()
    work = np.zeros((state.SORTED + 1, max(3 * len(lectures), days.size + 1, len(rules.checks), 8)), np.int32)
    work[state.WAITING, : len(lectures)] = np.arange(len(lectures))
    totals = np.zeros((3, len(state.MEASURES)), np.int64)
    totals[state.NOW, state.UNPLACED] = indexed.problem.hours
    totals[state.NOW, state.MOVED] = len(indexed.start.lectures)
    totals[state.NOW, state.ROOMS] = pools["pools"]["held"].sum()
    for name in ("load", "hours"):
        most = owners["max_courses" if name == "load" else "max_hours"]
        totals[state.NOW, state.OVER] += np.maximum(0, owners[name] - most).sum()
    order = [state.MEASURES.index(measure) for measure in ranks if measure in state.MEASURES]
    totals[state.RANKS] = order + [NONE] * (len(state.MEASURES) - len(order))
    return State(
        run=run,
        tuning=np.zeros(1, state.STEERING),
        lectures=lectures,
        choices=choices.records,
        courses=courses,
        owners=owners,
        days=days,
        booked=np.zeros((len(rules.owner_rows.owners), indexed.days * indexed.periods), np.int32),
        allowed=np.array([demand.open for demand in indexed.demands], np.int64),
        lists=np.array(lists.items, np.int32),
        work=work,
        totals=totals,
        variants=variants,
        week=np.zeros(indexed.days, State.SHAPES["week"][0]),
        held=np.zeros(len(lectures), State.SHAPES["held"][0]),
        **pools,
        **students,
        **encode_homes(indexed, choices),
        **rules.arrays(),
    )
