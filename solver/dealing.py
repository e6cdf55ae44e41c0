"""Dealing students out to equal seminars or labs. `seating.Cost` says what is best.

A flow seats one set at a time, given the others. CP-SAT then takes several together, for as long as a fixed amount of
work lasts. So a small term gets its optimum, and the same term always gets the same answer.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from math import prod
from typing import NamedTuple

import networkx as nx

from solver.cohorts import attended
from solver.occupancy import span, weeks_of
from solver.problem import Course, OptionSet, Problem, Student, Timetable
from solver.rules.standing import unsuitable
from solver.seating import Alike, Choice, Groups, Seating, Section, Shares

ROUNDS = 4  # Of flows, over all the sets.
WORK = 1.5  # In CP-SAT's deterministic seconds, for the whole term.
MOST_CHOICES = 3_000  # In one model.


class Dealt(NamedTuple):
    students: tuple[Student, ...]  # All the term's, in its order.
    unseated: Mapping[str, tuple[str, ...]]  # By the set's name.
    placed: int  # Places for those who had none in the set.
    moved: int


@dataclass
class Party:
    """Students who are alike in everything, so far."""

    students: Sequence[Student]
    busy: int  # With what is not being dealt.
    had: Mapping[str, Choice]  # For each set that deals them, the sections that they began with.
    seats: dict[str, str | None]


def takes(student: Student, options: OptionSet) -> bool:
    return not (set(options.groups).isdisjoint(student.groups) and set(options.courses).isdisjoint(student.courses))


def seats_in(problem: Problem, timetable: Timetable, course: Course) -> int | None:
    """The least of its size and its rooms' seats. Until it has a room, the largest that it could have counts."""
    rooms = {x.room for x in timetable.lectures if x.course == course.id and x.room}
    limits = [course.students, *(problem.room[room].capacity for room in rooms)]
    if course.needs_room and not rooms:
        empty = replace(course, students=0)
        possible = [room.capacity for room in problem.rooms if not unsuitable(problem, empty, room)]
        limits.append(None if None in possible else max(filter(None, possible), default=None))
    return min((limit for limit in limits if limit is not None), default=None)


def even_share(heads: int, limits: Sequence[int]) -> int:
    """The fewest that the fullest of these sections can have."""
    for left, limit in zip(range(len(limits), 0, -1), sorted(limits), strict=True):
        if limit * left >= heads:
            return -(-heads // left)
        heads -= limit
    return max(limits, default=0)


class Dealer:
    def __init__(self, problem: Problem, timetable: Timetable, sets: Iterable[OptionSet]) -> None:
        self.problem, self.work = problem, WORK
        self.cells, self.hours = defaultdict[str, int](int), Counter[str]()
        width = len(problem.periods)
        for x in timetable.lectures:
            weeks = (week for week in range(problem.week_count) if weeks_of(problem)[x.weeks] >> week & 1)
            cells = sum(span(x.period, x.length) << (week * len(problem.days) + x.day) * width for week in weeks)
            self.cells[x.course] |= cells
            self.hours[x.course] += cells.bit_count()
        self.set_of: dict[str, OptionSet] = {}
        self.sets_of = defaultdict[str, list[OptionSet]](list)  # By group.
        for options in sets:
            its = replace(options, courses=tuple(name for name in options.courses if name not in self.set_of))
            self.set_of |= dict.fromkeys(its.courses, its)
            for group in its.groups if its.courses else ():
                self.sets_of[group].append(its)
        self.staying = defaultdict[str, Counter[Groups]](Counter)
        self.settled: set[str] = set()  # The sets in which no student has moved since their last flow.
        self.parties: list[Party] = []
        self.members = defaultdict[str, list[Party]](list)
        alike = defaultdict(list)
        for student in problem.students:
            alike[student.groups, student.courses, student.held].append(student)
        for students in alike.values():
            self.admit(students)
        dealt = (options for options in dict.fromkeys(self.set_of.values()) if options.id in self.members)
        self.sections = {options.id: list(self.sections_of(options, timetable)) for options in dealt}

    def admit(self, students: Sequence[Student]) -> None:
        first = students[0]
        sets = [options for group in first.groups for options in self.sets_of.get(group, ())]
        sets += [self.set_of[name] for name in first.courses if name in self.set_of]
        fixed, had = attended(self.problem, first.groups, first.held), {}
        for options in sets:
            its = tuple(name for name in options.courses if name in first.courses)
            if fixed.isdisjoint(options.courses) and not (options.apart and len(its) > 1):
                had[options.id] = its
        busy = 0
        for name in fixed.union(first.courses).difference(*had.values()):
            busy |= self.cells[name]
            if name in self.set_of:
                self.staying[name][first.groups] += len(students)
        if had:
            self.add(Party(students, busy, had, {name: next(iter(its), None) for name, its in had.items()}))

    def add(self, party: Party) -> None:
        self.parties.append(party)
        for name in party.had:
            self.members[name].append(party)

    def sections_of(self, options: OptionSet, timetable: Timetable) -> Iterator[Section]:
        courses = [self.problem.course[name] for name in options.courses]
        heads = sum(len(party.students) for party in self.members[options.id])
        heads += sum(self.staying[name].total() for name in options.courses)
        limits = [heads if (seats := seats_in(self.problem, timetable, x)) is None else seats for x in courses]
        share = even_share(heads, limits)
        for course, limit in zip(courses, limits, strict=True):
            usual = min(limit, share) if course.students is None else limit
            yield Section(
                course.id, limit, usual, self.staying[course.id], self.cells[course.id], self.hours[course.id]
            )

    def seating(self, sets: Sequence[str]) -> tuple[Seating, dict[Alike, list[Party]]]:
        """Of some sets, with everyone's other seats as they are."""
        felt, found = 0, defaultdict(list)
        for section in (section for name in sets for section in self.sections[name]):
            felt |= section.cells
        for party in {id(party): party for name in sets for party in self.members[name]}.values():
            busy = party.busy
            for name, seat in party.seats.items():
                busy |= self.cells[seat] if seat and name not in sets else 0
            found[Alike(party.students[0].groups, busy & felt, tuple(map(party.had.get, sets)))].append(party)
        shares: Shares = Counter()
        for alike, parties in found.items():
            for party in parties:
                shares[alike, tuple(map(party.seats.get, sets))] += len(party.students)
        return Seating([self.sections[name] for name in sets], shares), found

    def seat(self, sets: Sequence[str], parties: Mapping[Alike, list[Party]], shares: Shares) -> None:
        """In the list's order, so that a group that is split in several modules is split in the same place."""
        waiting = {alike: its[::-1] for alike, its in parties.items()}
        for (alike, choice), left in shares.items():
            while left:
                party = waiting[alike].pop()
                if len(party.students) > left:
                    self.add(rest := replace(party, students=party.students[left:], seats=dict(party.seats)))
                    waiting[alike].append(rest)
                    party.students = party.students[:left]
                party.seats |= {name: seat for name, seat in zip(sets, choice, strict=True) if name in party.had}
                self.settled.difference_update(party.had)
                left -= len(party.students)

    def flow(self, name: str) -> None:
        seating, parties = self.seating([name])
        if seating.improve_by_flows():
            self.seat([name], parties, seating.shares)
        self.settled.add(name)

    def choices(self, sets: Sequence[str]) -> int:
        return prod(len(self.sections[name]) + 1 for name in sets)

    def neighbourhoods(self) -> Iterator[Sequence[str]]:
        """Sets that share students: all together where that is small, and otherwise in pairs and one by one."""
        graph: nx.Graph[str] = nx.Graph()
        graph.add_nodes_from(self.sections)
        for sets in dict.fromkeys(tuple(party.had) for party in self.parties):
            timed = (name for name in sets if any(section.cells for section in self.sections[name]))
            graph.add_edges_from(combinations(timed, 2))
        for linked in map(sorted, nx.connected_components(graph)):
            if self.choices(linked) <= MOST_CHOICES and self.seating(linked)[0].size <= MOST_CHOICES:
                yield linked
            elif len(linked) > 1:
                yield from (pair for pair in combinations(linked, 2) if graph.has_edge(*pair) and self.torn(pair))
                yield from ([name] for name in linked)

    def torn(self, sets: Sequence[str]) -> bool:
        return self.seating(sets)[0].cost.clashes > 0

    def settle(self) -> None:
        for _round in range(ROUNDS):
            for name in (name for name in self.sections if name not in self.settled):
                self.flow(name)

    def deal(self) -> None:
        self.settle()
        for sets in self.neighbourhoods():
            seating, parties = self.seating(sets)
            before = seating.shares
            if seating.size <= MOST_CHOICES:
                self.work -= seating.improve_exactly(self.work)
            if seating.shares is not before:
                self.seat(sets, parties, seating.shares)
            if self.work <= 0:
                break
        self.settle()  # A move in one set may have made one in another needless.

    def outcome(self) -> Dealt:
        changed, unseated, placed, moved = dict[str, Student](), defaultdict[str, list[str]](list), 0, 0
        for party in self.parties:
            had, heads = party.students[0].courses, len(party.students)
            left = {x for its in party.had.values() for x in its} - set(party.seats.values())
            courses = tuple(dict.fromkeys([*(x for x in had if x not in left), *filter(None, party.seats.values())]))
            if courses != had:
                changed |= {x.id: Student(x.id, x.groups, courses, x.held) for x in party.students}
            for name, seat in party.seats.items():
                if seat is None:
                    unseated[name] += [student.id for student in party.students]
                elif party.had[name]:
                    moved += heads * (seat not in party.had[name])
                else:
                    placed += heads
        students = tuple(changed.get(student.id, student) for student in self.problem.students)
        return Dealt(students, {name: tuple(sorted(its)) for name, its in unseated.items()}, placed, moved)


def deal(problem: Problem, timetable: Timetable, only: Collection[str] | None = None) -> Dealt:
    """Each student of a dealt set gets one of its courses. `only` names sets, and the others then stay as they are."""
    dealer = Dealer(problem, timetable, (x for x in problem.option_sets if x.dealt and (only is None or x.id in only)))
    dealer.deal()
    return dealer.outcome()
