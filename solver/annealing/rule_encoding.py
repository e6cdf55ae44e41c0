"""The rules as data for the kernel. Those that judge one lecture at a time become tables of fines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from solver.annealing.addressing import Array
from solver.annealing.kernel import state
from solver.annealing.tables import LayeredRows, Lists, Rows
from solver.preparation.findings import unavoidable
from solver.preparation.indexed_term import IndexedTerm, Week, join
from solver.preparation.rule_sets import RuleSet
from solver.rules.kind import NONE, RuleNumbers
from solver.rules.kinds import CATALOGUE
from solver.rules.sets import rulebook

KIND_NUMBERS = {name: number for number, name in enumerate(CATALOGUE)}


def arithmetic(found: RuleSet) -> int:
    return next((n for n, form in enumerate(state.ARITHMETIC) if getattr(found.check.kind, form)), NONE)


def shapes(lengths: Sequence[int]) -> list[int]:
    return sorted(set(lengths))


class RuleEncoder:
    """It must be the first to use `lists`."""

    def __init__(self, indexed: IndexedTerm, lists: Lists) -> None:
        self.indexed, self.lists, self.book = indexed, lists, rulebook(indexed.problem)
        self.unavoidable = unavoidable(indexed)
        self.width = max(indexed.days * indexed.periods, len(indexed.pools))
        self.masks, self.fines = Rows[Week](), Rows[bytes]()
        self.tallies = Rows[tuple[int, frozenset[int]]]()
        # Compulsory rules and cheap arithmetic come first, since judging stops once a move is lost.
        sets = [found for found in indexed.rule_sets if arithmetic(found) != NONE]
        self.sets = sorted(sets, key=lambda found: (not found.over, arithmetic(found)))
        lists.items += range(len(self.sets))
        self.of_owner: dict[int, list[int]] = defaultdict(list)
        self.of_course: dict[int, list[tuple[int, int]]] = defaultdict(list)  # With the teacher that each is for.
        self.tallied: dict[int, set[tuple[int, int]]] = defaultdict(set)
        self.fining: dict[int, list[RuleSet]] = defaultdict(list)
        for found in indexed.rule_sets:
            for course in found.courses if arithmetic(found) == NONE else ():
                self.fining[course].append(found)
        self.start_fines = cache(self._start_fines)
        self.no_fines = self.fines(np.zeros(self.width, state.FINE).tobytes())
        self.masks(self.book.week(None))
        self.owner_rows = LayeredRows(indexed, [owner.courses for owner in indexed.owners])
        holders = list(map(self._holder, self.sets))
        tallied = [courses for _teacher, courses in self.tallies.numbers]
        self.tally_rows = LayeredRows(indexed, tallied, len(self.owner_rows.owners))
        self.rows = np.concatenate([self.owner_rows.table, self.tally_rows.table])
        self.judged = 0  # Rows so far.
        self.checks = np.zeros(len(self.sets), state.CHECK)
        for number, found in enumerate(self.sets):
            self._encode_check(number, found, holders[number])

    def pauses(self, owner: int) -> list[int]:
        found = self.book.pauses.get(self.indexed.owners[owner].resource.key, ()) if owner != NONE else ()
        return [number for times, count in found for number in (self.masks(times), count)]

    def _holder(self, found: RuleSet) -> int:
        """The owner whose days are the set's, or its tally, numbered after the owners. NONE if it reads no days."""
        if arithmetic(found) == state.LECTURES:
            return NONE
        if arithmetic(found) != state.EACH_PERIOD and found.whole != NONE:
            return found.whole
        return len(self.indexed.owners) + self.tallies((found.teacher, frozenset(found.courses)))

    def _layers(self, found: RuleSet, holder: int) -> Iterator[int]:
        for layer, weeks in self.indexed.alike_layers(() if found.check.kind.across_weeks else found.watched).items():
            yield from (layer, NONE if holder == NONE else self.rows[holder, layer], self.judged, weeks.bit_count())
            self.judged += arithmetic(found) == state.EACH_DAY

    def _encode_check(self, number: int, found: RuleSet, holder: int) -> None:
        record, check, form = self.checks[number], found.check, arithmetic(found)
        for name, value in zip(RuleNumbers._fields, check.numbers, strict=True):
            record[name] = value
        record["arithmetic"], record["kind"], record["teacher"] = form, KIND_NUMBERS[check.kind.name], found.teacher
        record["over"], record["wishes"] = found.over, found.wishes
        record["excused"] = self.unavoidable.amounts.get(found, 0)
        record["by_time"], record["followed"] = check.kind.by_time, "followed" in check.kind.reads
        record["open"] = self.masks(self.book.week(check.person.availability if check.person else None))
        record["times"] = self.masks(check.times)
        self.lists.add(record, "pauses", self.pauses(found.person))
        self.lists.add(record, "members", found.courses)
        record["walks"], record["across_weeks"] = "walk" in check.kind.reads, check.kind.across_weeks
        if found.over and check.numbers.min <= 1 and not record["excused"]:
            record["varying"] = state.VARYING.index(check.kind.varying)
        self.lists.add(record, "layers", self._layers(found, holder))
        if 0 <= holder < len(self.indexed.owners):
            self.of_owner[holder].append(number)
            return
        for course in found.watched:
            self.of_course[course].append((number, NONE if record["followed"] else found.teacher))
        for course in found.courses if holder != NONE else ():
            self.tallied[course].add((holder - len(self.indexed.owners), found.teacher))

    def _start_fines(self, number: int, length: int) -> Array:
        indexed, rule = self.indexed, self.indexed.problem.rules[number]
        amounts, judge = np.zeros(self.width, np.int64), CATALOGUE[rule.kind].each_start
        assert judge
        for day in range(indexed.days):
            for period in range(indexed.periods - length + 1):
                amounts[day * indexed.periods + period] = judge(rule, indexed.problem, day, period, length)
        return amounts

    def excused(self, course: int, length: int) -> int:
        """The greatest fine that one of a course's lectures of this length cannot avoid, in one week."""
        fines = zip(self.indexed.demands[course].lengths, self.unavoidable.fines.get(course, ()), strict=False)
        return max((fine for its, fine in fines if its == length), default=0)

    def _rows_for_starts(self, sets: Sequence[RuleSet], length: int, excused: int) -> tuple[int, Week]:
        indexed, fines = self.indexed, np.zeros(self.width, state.FINE)
        if not sets:
            return self.no_fines, self.book.week(None)
        for found in sets:
            fines["over"] += found.over * self.start_fines(found.check.number, length)
            fines["wishes"] += found.wishes * self.start_fines(found.check.number, length)
        good = fines["over"][: indexed.days * indexed.periods].reshape(indexed.days, -1) <= excused
        return self.fines(fines.tobytes()), tuple((good << np.arange(indexed.periods)).sum(axis=1).tolist())

    def _row_for_rooms(self, sets: Sequence[RuleSet], course: int, teacher: int) -> int:
        indexed, fines = self.indexed, np.zeros(self.width, state.FINE)
        pools = indexed.demands[course].pools
        for found in sets:
            amounts = np.array([indexed.room_amount(found.check, course, pool) for pool in pools], np.int64)
            fines["over"][pools] += found.over * amounts
            fines["wishes"][pools] += found.wishes * amounts
        fines["over"][indexed.barred(course, teacher)] = state.BARRED
        return self.fines(fines.tobytes())

    def variants(self, course: int, first: int, records: Array) -> Week:
        """Fill in a course's variants. Returns the starts that break no compulsory rule in one of them."""
        demand, starts = self.indexed.demands[course], []
        if not self.indexed.rule_sets:
            return self.book.week(None)
        for number, teacher in enumerate([NONE, *(demand.candidates or ())], start=first):
            record, staff = records[number], {NONE, teacher, *demand.fixed}
            self.lists.add(record, "checks", (check for check, its in self.of_course[course] if its in staff))
            self.lists.add(record, "tallies", sorted(tally for tally, its in self.tallied[course] if its in staff))
            sets = [found for found in self.fining[course] if found.teacher in staff]
            record["starts"] = len(self.lists.items)
            for length in shapes(demand.lengths):
                timing = [x for x in sets if x.check.kind.each_start]
                fines, good = self._rows_for_starts(timing, length, self.excused(course, length))
                self.lists.items += [fines, self.masks(good)]
                starts.append(good)
            # A `seats` rule may widen its pools for the sake of an expert who is not among its candidates.
            record["fined"] = bool(self.fining[course] or self.indexed.barred(course, teacher))
            record["room_fines"] = self.no_fines
            if record["fined"]:
                record["room_fines"] = self._row_for_rooms(
                    [x for x in sets if x.check.kind.each_hour_in], course, teacher
                )
        return join(starts, self.indexed.days)

    def arrays(self) -> dict[str, Array]:
        indexed, walks = self.indexed, self.checks["walks"].any() and self.book.walks
        return {
            "rows": self.rows,
            "tally_layers": np.array(self.tally_rows.layers, np.int64),
            "clock": np.array(self.book.clock if self.checks["walks"].any() else [], np.int32).reshape(-1, 2),
            "walks": np.array(walks or [[]], np.int32),
            "checks": self.checks,
            "judged": np.zeros((self.judged, indexed.days), state.State.SHAPES["judged"][0]),
            "tallies": np.zeros((len(self.tally_rows.owners), indexed.days * indexed.periods), np.int32),
            "masks": np.array(list(self.masks.numbers), np.int64),
            "fines": np.frombuffer(bytearray().join(self.fines.numbers), state.FINE).reshape(-1, self.width),
        }
