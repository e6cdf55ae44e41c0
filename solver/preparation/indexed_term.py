"""The problem by number and by bit mask, as the annealer and the exact models both read it.

A week is a tuple with one integer a day, whose bit p stands for period p. Patterns are numbered as in `Layers`.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import product
from operator import and_, or_
from typing import NamedTuple

from solver.occupancy import alike_weeks, layers, teaching_periods
from solver.occupancy import span as span
from solver.preparation.rule_sets import RuleSet, rule_sets
from solver.problem import RATHER_NOT, Course, Lecture, Problem, Resource, Room, Timetable
from solver.rules import kind, missing_lengths, sets, unsuitable
from solver.rules.sets import Check, rulebook

Week = sets.Week
NONE = kind.NONE


def meet(weeks: Iterable[Week]) -> Week:
    return tuple(reduce(and_, day) for day in zip(*weeks, strict=True))


def join(weeks: Iterable[Week], days: int) -> Week:
    return tuple(reduce(or_, day) for day in zip((0,) * days, *weeks, strict=True))


def count(week: Week) -> int:
    return sum(day.bit_count() for day in week)


def bits(mask: int) -> list[int]:
    return [bit for bit in range(mask.bit_length()) if mask >> bit & 1]


def starts(week: Week, length: int) -> Iterator[tuple[int, int]]:
    """Each (day, period) at which a lecture of this length fits."""
    for day, mask in enumerate(week):
        for period in bits(reduce(and_, (mask >> step for step in range(length)))):
            yield day, period


@dataclass
class Owner:
    """A course, a teacher, or the groups that share every course and so have one timetable."""

    resource: Resource
    open: Week
    rather_not: Week
    copies: int = 1
    courses: list[int] = field(default_factory=list)  # For a teacher, also those they might be given.


@dataclass
class Pool:
    """Rooms that can stand in for one another, so that the search only has to count them."""

    rooms: list[Room]
    open: Week
    rather_not: Week
    held: int  # The first rooms are named by locks, and so are used whatever happens.
    exact: bool = True  # Counting is enough. Lectures in different weeks may need more rooms than are ever in use.


class Wanted(NamedTuple):
    """A lecture that a course asks for, and the patterns that it may have."""

    length: int
    patterns: tuple[int, ...]


@dataclass
class Demand:
    """What one course needs."""

    course: Course
    groups: list[int]
    fixed: list[int]
    candidates: list[int] | None  # None when its teachers are decided.
    pools: list[int]
    open: Week  # When it, its groups, its fixed teachers and some room are available, and not locked elsewhere.
    locks: list[Lecture]
    locked: Week  # In any layer.
    blocks: list[Wanted]  # All of them. A lock may stand for any that has its length and allows its pattern.

    @cached_property
    def patterns(self) -> list[int]:
        return sorted({pattern for block in self.blocks for pattern in block.patterns})

    @cached_property
    def lengths(self) -> list[int]:
        """Of its lectures, the locked ones first."""
        return [*(lock.length for lock in self.locks), *missing_lengths(self.course, self.locks)]


class Spot(NamedTuple):
    """What must stay the same for a lecture not to have moved."""

    course: int
    day: int
    period: int
    length: int
    pattern: int


class Placement(NamedTuple):
    course: int
    day: int
    period: int
    length: int
    pool: int
    pattern: int = 0

    @property
    def spot(self) -> Spot:
        return Spot(self.course, self.day, self.period, self.length, self.pattern)


class Plan(NamedTuple):
    """A timetable by number, with pools for rooms. `teachers` has each course's chosen owner, or NONE."""

    placements: list[Placement]
    teachers: list[int]


class IndexedTerm:
    """Owners are numbered courses first, so a course's number is also its owner's.

    One that is made from a `pooled` one differs only in that each `single` room is a pool of its own.
    """

    def __init__(
        self, problem: Problem, start: Timetable, pooled: IndexedTerm | None = None, single: Collection[str] = ()
    ) -> None:
        self.problem, self.start = problem, start
        self.pooled: IndexedTerm = pooled or self
        self.days, self.periods = len(problem.days), len(problem.periods)
        self.book = rulebook(problem)
        self.layers = layers(problem)
        self.pattern_of = {name: number for number, name in enumerate(self.layers.patterns)}
        self.owners: list[Owner] = []
        self.number: dict[tuple[str, str], int] = {}
        people: list[Resource] = [*problem.courses, *problem.teachers]
        for resource in people:
            self._add_owner(resource)
        self._merge_groups()
        self.held = start.locks()
        self.pools: list[Pool] = []
        self.pool_of: dict[str, int] = {}
        self.demands = self._demands(self._pool_rooms(single))
        for number, demand in enumerate(self.demands):
            for owner in (number, *demand.groups, *demand.fixed, *(demand.candidates or ())):
                self.owners[owner].courses.append(number)
        self.start_spots = Counter(self.placement(x).spot for x in start.lectures)
        self.start_rooms: dict[Spot, list[str]] = {}  # Of those that had one.
        for x in start.lectures:
            if x.room is not None:
                self.start_rooms.setdefault(self.placement(x).spot, []).append(x.room)

    def room_by_room(self) -> IndexedTerm:
        """For a repair, in which it matters which of two like rooms a lecture has. Its pools are exact too."""
        return self.with_exact_pools({x.room for x in self.start.lectures if x.room})

    def with_exact_pools(self, also_single: Collection[str] = ()) -> IndexedTerm:
        """A term in which any plan that fits the pools can be given rooms, and uses as many as it seems to."""
        shared = ((room.id, pool) for pool in self.pools if len(pool.rooms) > 1 for room in pool.rooms)
        single = {name for name, pool in shared if name in also_single or not pool.exact}
        return IndexedTerm(self.problem, self.start, self, single) if single else self

    def in_pools(self, plan: Plan) -> Plan:
        """As a plan of the `pooled` term."""
        pools = {k: self.pooled.pool_of[pool.rooms[0].id] for k, pool in enumerate(self.pools)} | {NONE: NONE}
        return plan._replace(placements=[x._replace(pool=pools[x.pool]) for x in plan.placements])

    @cached_property
    def stacks(self) -> list[int]:
        """For each pattern, what turns a day's periods into its cells: those periods in each of its layers."""
        return [sum(1 << layer * self.periods for layer in bits(taken)) for taken in self.layers.taken]

    def cells(self, x: Placement) -> int:
        """Two lectures of one day meet if these have a bit in common."""
        return span(x.period, x.length) * self.stacks[x.pattern]

    def alike_layers(self, courses: Iterable[int]) -> dict[int, int]:
        """The first of each set of layers that these courses cannot tell apart, with all the set's weeks."""
        if len(self.layers.weeks) == 1:
            return {0: self.layers.weeks[0]}
        names = {self.layers.patterns[pattern] for course in courses for pattern in self.demands[course].patterns}
        return {self.layer_of(weeks): weeks for weeks in alike_weeks(self.problem, names)}

    def layer_of(self, weeks: int) -> int:
        """The first that has one of these weeks."""
        return next(layer for layer, its in enumerate(self.layers.weeks) if its & weeks)

    def is_new_teacher(self, course: int, teacher: int) -> bool:
        """Whether the start had chosen another for the course."""
        demand = self.demands[course]
        was = self.start.teachers.get(demand.course.id)
        return demand.candidates is not None and was is not None and self.number.get(("teacher", was)) != teacher

    def _charts(self, resource: Resource) -> tuple[Week, Week]:
        week = self.book.week(resource.availability)
        # A person's chart keeps its full width, as rules see it.
        if self.problem.bells and isinstance(resource, Course | Room):
            week = meet([week, teaching_periods(self.problem)])
        return week, self.book.week(resource.availability, RATHER_NOT)

    def _blocks(self, course: Course) -> list[Wanted]:
        return [Wanted(x.length, tuple(self.pattern_of[name] for name in x.weeks)) for x in course.wanted]

    def _add_owner(self, resource: Resource) -> int:
        self.number[resource.key] = len(self.owners)
        self.owners.append(Owner(resource, *self._charts(resource)))
        return len(self.owners) - 1

    def _merge_groups(self) -> None:
        curricula = defaultdict(list)
        for number, course in enumerate(self.problem.courses):
            for name in course.groups:
                curricula[name].append(number)
        seen: dict[object, int] = {}
        for group in self.problem.groups:
            pauses = tuple(self.book.pauses.get(group.key, ()))
            likeness = tuple(curricula[group.id]), group.availability, group.max_daily_hours, pauses
            if likeness in seen:
                self.number[group.key] = seen[likeness]
                self.owners[seen[likeness]].copies += 1
            else:
                seen[likeness] = self._add_owner(group)

    @cached_property
    def rule_sets(self) -> list[RuleSet]:
        courses, groups = [owner.courses for owner in self.owners], [demand.groups for demand in self.demands]
        return rule_sets(self.problem, self.number, courses, groups)

    @cached_property
    def shares(self) -> list[list[RuleSet]]:
        """For each owner, the sets that count as its share of the score."""
        found: list[list[RuleSet]] = [[] for _ in self.owners]
        for one in self.rule_sets:
            found[one.owner].append(one)
        return found

    @cached_property
    def watching(self) -> list[list[RuleSet]]:
        """For each course, the sets whose amount it can change."""
        found: list[list[RuleSet]] = [[] for _ in self.demands]
        for one in self.rule_sets:
            for course in one.watched:
                found[course].append(one)
        return found

    @cached_property
    def minding_rooms(self) -> dict[int, list[Check]]:
        """The courses whose rooms matter to some rules, with one check of each such rule."""
        found: dict[int, dict[int, Check]] = defaultdict(dict)
        for check in self.book.checks:
            if check.kind.each_hour_in or {"room", "building"}.intersection(check.kind.reads):
                for name in self.book.within_reach(check):
                    found[self.number["course", name]][check.number] = check
        return {course: list(checks.values()) for course, checks in found.items()}

    def _seen_by_rules(self, room: Room, suited: Iterable[int]) -> tuple[object, ...]:
        """What the rules of the courses that a room suits can tell about it. Only rooms alike in that are pooled."""
        seen: list[object] = []
        for course in suited if self.minding_rooms else ():
            for check in self.minding_rooms.get(course, ()):
                if "room" in check.kind.reads:
                    return (room.id,)
                judge = check.kind.each_hour_in
                seen.append(
                    judge(check.rule, self.problem, self.problem.courses[course], room) if judge else room.building
                )
        return tuple(seen)

    def is_sure_of(self, found: RuleSet, course: int) -> bool:
        """Whether one of a set's courses is in it whoever is chosen to teach."""
        demand = self.demands[course]
        return found.teacher in (NONE, *demand.fixed) or demand.candidates == [found.teacher]

    def room_amount(self, check: Check, course: int, pool: int) -> int:
        """For each hour of a course in a pool."""
        assert check.kind.each_hour_in
        return check.kind.each_hour_in(
            check.rule, self.problem, self.problem.courses[course], self.pools[pool].rooms[0]
        )

    def barred(self, course: int, teacher: int) -> list[int]:
        """The pools that suit a course only under other teachers, for whom a `seats` rule lifts the capacity."""
        if teacher == NONE or course not in self.minding_rooms:
            return []
        demand, staff = self.demands[course], (self.owners[teacher].resource.id,)
        return [k for k in demand.pools if unsuitable(self.problem, demand.course, self.pools[k].rooms[0], staff)]

    def _pool_rooms(self, single: Collection[str]) -> list[list[int]]:
        """Pool the rooms, and return each course's pools, the least sought after first."""
        problem = self.problem
        needs = defaultdict(list)
        for number, course in enumerate(problem.courses):
            if course.needs_room:
                crowds = self.book.may_crowd(course, self.held.staff(course) or problem.experts.get(course.subject, ()))
                needs[course.rooms, course.room_kind, problem.headcount(course), crowds and number + 1].append(number)
        kinds = list(needs.values())
        held = {lecture.room for lecture in self.held.lectures}
        blocks = [{block for c in same for block in self._blocks(problem.courses[c])} for same in kinds]
        dodging = {k for k, its in enumerate(blocks) if any(x.length > 1 or any(x.patterns) for x in its)}
        firsts = [problem.courses[same[0]] for same in kinds]
        alike = defaultdict(list)
        for room in sorted(problem.rooms, key=lambda room: room.id not in held):
            suits = tuple(k for k, c in enumerate(firsts) if not unsuitable(problem, c, room, self.held.staff(c)))
            # Counting is not enough where a block, or a lecture of other weeks, has to dodge a lock in one room.
            apart = room.id if room.id in single or (room.id in held and dodging.intersection(suits)) else None
            alike[
                suits, self._charts(room), (apart, self._seen_by_rules(room, (c for k in suits for c in kinds[k])))
            ].append(room)
        found: list[list[int]] = [[] for _ in problem.courses]
        for (suits, charts, _), rooms in sorted(alike.items(), key=lambda item: len(item[0][0])):
            for course_number in (c for k in suits for c in kinds[k]):
                found[course_number].append(len(self.pools))
            self.pool_of.update({room.id: len(self.pools) for room in rooms})
            taken = (self.layers.taken[pattern] for k in suits for block in blocks[k] for pattern in block.patterns)
            exact = len(rooms) == 1 or reduce(and_, taken, -1) != 0  # One layer has them all.
            self.pools.append(Pool(rooms, *charts, held=sum(room.id in held for room in rooms), exact=exact))
        return found

    def _demands(self, pools: list[list[int]]) -> list[Demand]:
        locks = defaultdict(list)
        for lecture in self.held.lectures:
            locks[lecture.course].append(lecture)
        taken = {
            (teacher, group)
            for course in self.problem.courses
            for teacher in self.held.staff(course)
            for group in course.groups
            if self.problem.one_course_per_group
        }
        found = []
        for number, course in enumerate(self.problem.courses):
            groups = sorted({self.number["group", group] for group in course.groups})
            fixed = [self.number["teacher", teacher] for teacher in self.held.staff(course)]
            candidates = None
            if course.teachers is None and not fixed:
                experts = self.problem.experts.get(course.subject, [])
                free = [name for name in experts if not any((name, group) in taken for group in course.groups)]
                candidates = [self.number["teacher", name] for name in free]
            weeks = [self.owners[owner].open for owner in (number, *groups, *fixed)]
            if course.needs_room:
                weeks.append(join((self.pools[pool].open for pool in pools[number]), self.days))
            locked = [0] * self.days
            for lock in locks[course.id]:
                locked[lock.day] |= span(lock.period, lock.length)
            if sum(lock.length for lock in locks[course.id]) == course.hours:
                weeks.append(tuple(locked))
            found.append(
                Demand(
                    course,
                    groups,
                    fixed,
                    candidates,
                    pools[number],
                    meet(weeks),
                    locks[course.id],
                    tuple(locked),
                    self._blocks(course),
                )
            )
        self._make_way_for_locks(found)
        return found

    def _make_way_for_locks(self, demands: list[Demand]) -> None:
        """A period is closed to a course if locks are in the way of every pattern that it may have."""
        taken, locked = self.layers.taken, defaultdict[int, dict[int, list[int]]](dict)  # By owner and layers.
        for demand in demands:
            for x, owner in product(map(self.placement, demand.locks), (*demand.groups, *demand.fixed)):
                locked[owner].setdefault(taken[x.pattern], [0] * self.days)[x.day] |= span(x.period, x.length)
        for demand in demands:
            if near := [found for owner in (*demand.groups, *demand.fixed) for found in locked[owner].items()]:
                closed = meet(
                    join((tuple(week) for its, week in near if its & taken[pattern]), self.days)
                    for pattern in demand.patterns
                )
                demand.open = meet(
                    [demand.open, tuple(own | ~day for day, own in zip(closed, demand.locked, strict=True))]
                )

    def role(self, role: str) -> list[int]:
        return [number for number, owner in enumerate(self.owners) if owner.resource.role == role]

    def reach(self, course: int) -> Week:
        """When a course could be held with at least one of its possible teachers."""
        demand = self.demands[course]
        if demand.candidates is None:
            return demand.open
        return meet([demand.open, join((self.owners[teacher].open for teacher in demand.candidates), self.days)])

    def placement(self, x: Lecture) -> Placement:
        """A pattern that no course may have is NONE."""
        pool, pattern = self.pool_of.get(x.room or "", NONE), self.pattern_of.get(x.weeks, NONE)
        return Placement(self.number["course", x.course], x.day, x.period, x.length, pool, pattern)

    def plan(self, timetable: Timetable) -> Plan:
        placements = list(map(self.placement, timetable.lectures))
        chosen = [self.number.get(("teacher", timetable.teachers.get(d.course.id, "")), NONE) for d in self.demands]
        teachers = [
            t if t in (demand.candidates or ()) else NONE for t, demand in zip(chosen, self.demands, strict=True)
        ]
        return Plan(placements, teachers)

    def timetable(self, plan: Plan, rooms: Mapping[Placement, str]) -> Timetable:
        locked = {self.placement(lecture).spot for lecture in self.held.lectures}
        lectures = []
        for x in sorted(plan.placements):
            name, weeks = self.demands[x.course].course.id, self.layers.patterns[x.pattern]
            lectures.append(Lecture(name, x.day, x.period, x.length, rooms.get(x), x.spot in locked, weeks))
        taught = {x.course for x in plan.placements}
        chosen = {
            self.demands[course].course.id: self.owners[teacher].resource.id
            for course, teacher in enumerate(plan.teachers)
            if teacher != NONE and course in taught
        }
        return Timetable(tuple(lectures), {**chosen, **self.held.teachers}, self.held.held_teachers)
