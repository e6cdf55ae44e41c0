"""How many of each kind of student go to each section, in one set of equal sections or in several together."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import product
from math import prod
from typing import Any, NamedTuple

from ortools.graph.python import min_cost_flow

Groups = tuple[str, ...]
Choice = tuple[str | None, ...]  # A section of each set, or none.
Home = tuple[Groups, str]  # A group, and a section that has some of it.

STAGE_WORK = 0.1  # CP-SAT's deterministic seconds for one aim.
CHOICES_A_SECOND = 40_000  # What building and presolving a model is charged, which that clock leaves out.
STEEPEST = 100  # The most that one aim outweighs the next in a flow, whose costs must fit 64 bits.


class Section(NamedTuple):
    name: str
    limit: int
    usual: int  # Its limit if it has a size, and otherwise an even share.
    staying: Counter[Groups]  # Those who are not being dealt.
    cells: int  # A bit for each period of each week.
    hours: int

    def free(self, seats: int) -> int:
        return max(0, seats - self.staying.total())


class Alike(NamedTuple):
    """All that tells students apart here."""

    groups: Groups
    busy: int
    had: tuple[Choice | None, ...]  # In each set. None if it does not deal them.


Shares = Counter[tuple[Alike, Choice]]


class Cost(NamedTuple):
    """Each counts before all that follow."""

    beyond_limits: int
    unseated: int
    evicted: int  # Nobody loses a place to somebody who had none.
    clashes: int
    beyond_usual: int
    homes: int  # The fewer, the more groups stay together.
    moved: int
    fullest: int


class Seating:
    def __init__(self, sets: Sequence[Sequence[Section]], shares: Shares) -> None:
        self.sets, self.section = sets, {section.name: section for its in sets for section in its}
        self.settled = {(groups, x.name) for x in self.section.values() for groups in x.staying}
        self.heads = Counter[Alike]()
        for (alike, _choice), count in shares.items():
            self.heads[alike] += count
        self.shares, self.cost = shares, self.cost_of(shares)

    def clashes(self, alike: Alike, choice: Choice) -> int:
        cells = hours = 0
        for name in filter(None, choice):
            cells, hours = cells | self.section[name].cells, hours + self.section[name].hours
        return hours - (cells & ~alike.busy).bit_count()

    def personal(self, alike: Alike, choice: Choice) -> dict[str, int]:
        """The aims that add up over students."""
        unseated = evicted = moved = 0
        for had, seat in zip(alike.had, choice, strict=True):
            unseated += had is not None and seat is None
            if had:
                evicted, moved = evicted + (seat is None), moved + (seat not in had)
        return {"unseated": unseated, "evicted": evicted, "clashes": self.clashes(alike, choice), "moved": moved}

    def homes(self, shares: Shares) -> set[Home]:
        return {(alike.groups, name) for alike, choice in shares for name in choice if name and alike.groups}

    def cost_of(self, shares: Shares) -> Cost:
        sums, load = defaultdict[str, int](int), Counter[str | None]()
        for (alike, choice), count in shares.items():
            for name in choice:
                load[name] += count
            for aim, amount in self.personal(alike, choice).items():
                sums[aim] += amount * count
        return Cost(
            beyond_limits=sum(max(0, load[x.name] - x.free(x.limit)) for x in self.section.values()),
            beyond_usual=sum(max(0, load[x.name] - x.free(x.usual)) for x in self.section.values()),
            homes=len(self.homes(shares) - self.settled),
            fullest=sum(max(load[x.name] + x.staying.total() for x in its) for its in self.sets),
            **sums,
        )

    def offer(self, shares: Shares) -> None:
        if (cost := self.cost_of(shares)) < self.cost:
            self.shares, self.cost = shares, cost

    @cached_property
    def clashes_in(self) -> dict[Alike, dict[str, int]]:
        """With each section by itself."""
        sections = self.section.values()
        return {
            alike: {x.name: x.hours - (x.cells & ~alike.busy).bit_count() for x in sections} for alike in self.heads
        }

    def planned_homes(self) -> set[Home]:
        """The largest group first, each to where it clashes least and fits whole."""
        room, members = {x.name: x.free(x.usual) for x in self.sets[0]}, defaultdict(list)
        for alike, count in self.heads.items():
            members[alike.groups].append((alike, count))
        found = set()
        for groups, its in sorted(members.items(), key=lambda pair: -sum(count for _alike, count in pair[1])):
            left = sum(count for _alike, count in its)
            clashes = {x: sum(count * self.clashes_in[alike][x] for alike, count in its) for x in room}
            there = {x: sum(count for alike, count in its if x in (alike.had[0] or ())) for x in room}
            while left and any(room.values()):
                ranks = (
                    (clashes[x], seats < left, (groups, x) not in self.settled, -there[x], -seats, number, x)
                    for number, (x, seats) in enumerate(room.items())
                    if seats
                )
                found.add((groups, name := min(ranks)[-1]))
                left, room[name] = max(0, left - room[name]), max(0, room[name] - left)
        return found

    def flow(self, homes: Collection[Home]) -> Shares:
        """The best for one set, if keeping a group together meant keeping it to these homes."""
        sections, network = self.sets[0], min_cost_flow.SimpleMinCostFlow()
        # A cycle passes each section once, so this much more outweighs whatever it changes in the next aim.
        step = min(len(sections) + 2, STEEPEST)
        eviction = step**4 * (1 + max(section.hours for section in sections))
        nowhere, sink, arcs = len(sections), len(sections) + 1, {}
        for node, (alike, count) in enumerate(self.heads.items(), sink + 1):
            had, clashes = alike.had[0], self.clashes_in[alike]
            network.set_node_supply(node, count)
            for number, x in enumerate(sections):
                away = (alike.groups, x.name) not in homes and (alike.groups, x.name) not in self.settled
                cost = step**3 * clashes[x.name] + step * away + bool(had and x.name not in had)
                arcs[network.add_arc_with_capacity_and_unit_cost(node, number, count, cost)] = alike, x.name
            arcs[network.add_arc_with_capacity_and_unit_cost(node, nowhere, count, eviction * bool(had))] = alike, ""
        for number, x in enumerate(sections):
            network.add_arc_with_capacity_and_unit_cost(number, sink, x.free(x.usual), 0)
            network.add_arc_with_capacity_and_unit_cost(number, sink, x.free(x.limit) - x.free(x.usual), step**2)
        lacking = max(0, self.heads.total() - sum(x.free(x.limit) for x in sections))
        network.add_arc_with_capacity_and_unit_cost(nowhere, sink, lacking, 0)
        network.set_node_supply(sink, -self.heads.total())
        if (status := network.solve()) != network.OPTIMAL:
            raise RuntimeError(f"The flow of students ended as {status}")
        flows = zip(arcs.values(), network.flows(list(arcs)).tolist(), strict=True)
        return Counter({(alike, (name or None,)): count for (alike, name), count in flows if count})

    def improve_by_flows(self) -> bool:
        before = self.cost
        self.offer(self.flow(self.planned_homes()))
        # Whoever can go back without splitting their group any further does.
        self.offer(self.flow(self.homes(self.shares) | {((), name) for name in self.section}))
        return self.cost < before

    def open_to(self, alike: Alike) -> list[Choice]:
        nowhere = (None,) if self.cost.unseated else ()
        pairs = zip(alike.had, self.sets, strict=True)
        return [(None,) if had is None else (*(x.name for x in its), *nowhere) for had, its in pairs]

    @property
    def size(self) -> int:
        return sum(prod(map(len, self.open_to(alike))) for alike in self.heads)

    def aims(self, model: Any, counts: dict[tuple[Alike, Choice], Any]) -> Iterator[tuple[str, Any]]:
        sums, load, members = defaultdict[str, list[Any]](list), defaultdict(list), defaultdict(list)
        everyone, group_size = self.heads.total(), Counter[Groups]()
        for alike, heads in self.heads.items():
            group_size[alike.groups] += heads
        for (alike, choice), count in counts.items():
            for aim, amount in self.personal(alike, choice).items():
                sums[aim] += [amount * count] if amount else []
            for name in filter(None, choice):
                load[name].append(count)
                members[alike.groups, name].append(count)
        for (groups, name), its in members.items():
            if groups and (groups, name) not in self.settled:
                sums["homes"].append(is_home := model.new_bool_var(""))
                model.add(sum(its) <= min(group_size[groups], self.section[name].limit) * is_home)
        for sections in self.sets:
            sums["fullest"].append(fullest := model.new_int_var(0, self.cost.fullest + everyone, ""))
            for x in sections:
                sums["beyond_usual"].append(beyond := model.new_int_var(0, x.free(x.limit) - x.free(x.usual), ""))
                model.add(sum(load[x.name]) <= x.free(x.usual) + beyond)
                model.add(sum(load[x.name]) + x.staying.total() <= fullest)
        return ((aim, sum(sums[aim])) for aim in Cost._fields[1:])

    def improve_exactly(self, work: float) -> float:
        """One aim after another, from what the flows gave. Returns the work that it took."""
        from ortools.sat.python import cp_model

        model, solver, spent = cp_model.CpModel(), cp_model.CpSolver(), 0.0
        counts: dict[tuple[Alike, Choice], Any] = {}
        solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
        solver.parameters.catch_sigint_signal = False
        for alike, heads in self.heads.items():
            its = {(alike, choice): model.new_int_var(0, heads, "") for choice in product(*self.open_to(alike))}
            model.add(sum(its.values()) == heads)
            counts |= its
        for aim, amount in self.aims(model, counts):
            if getattr(self.cost, aim) and aim not in ("unseated", "evicted") and spent < work:
                model.minimize(amount)
                model.clear_hints()  # type: ignore[no-untyped-call]
                for key, count in counts.items():
                    model.add_hint(count, self.shares[key])
                solver.parameters.max_deterministic_time = min(STAGE_WORK, work - spent)
                if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                    self.offer(+Counter({key: solver.value(count) for key, count in counts.items()}))
                spent += solver.response_proto.deterministic_time + len(counts) / CHOICES_A_SECOND
            model.add(amount <= getattr(self.cost, aim))
        return spent
