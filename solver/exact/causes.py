"""Why some hours cannot be placed, where counting does not show it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace

from solver.exact.engine import Engine, OutOfTime
from solver.exact.formulation import Formulation, around, size
from solver.exact.placing import Placing, total
from solver.messages import Finding, Message, hours, names, say
from solver.messages import gettext_noop as _
from solver.preparation.findings import Shortfall
from solver.preparation.indexed_term import IndexedTerm
from solver.problem import ALL, UNAVAILABLE, Course, Problem, Resource, Room, Timetable

LARGEST_MODEL = 30_000
CHARTS_TRIED = 8
SECONDS = 1.0


def involved(indexed: IndexedTerm, core: Collection[int]) -> list[Resource]:
    """What the courses depend on, the most shared first, and teachers before the rest."""
    found: Counter[tuple[str, str]] = Counter()
    for course in core:
        demand = indexed.demands[course]
        found.update(indexed.owners[owner].resource.key for owner in (*demand.fixed, *(demand.candidates or ())))
        found.update([*(("group", group) for group in demand.course.groups), demand.course.key])
        found.update(indexed.pools[pool].rooms[0].key for pool in demand.pools)
    ordered = sorted(found, key=lambda key: (key[0] == "room", -found[key], key[0] != "teacher"))
    return [indexed.problem.resource[key] for key in ordered]


def in_single_hours(course: Course) -> Course:
    pairs = zip(course.block_weeks, course.lengths, strict=False)
    return replace(course, blocks=(), block_weeks=tuple(weeks for weeks, length in pairs for _hour in range(length)))


class Mends:
    """Tries small changes to the data, to find one under which the courses all fit."""

    def __init__(self, indexed: IndexedTerm, core: Collection[int], engine: Engine) -> None:
        self.engine, self.resources = engine, involved(indexed, core)
        self.core = [indexed.demands[course].course for course in core]
        locked = [d.course for d in indexed.demands if d.locks and d.course not in self.core]
        kept = {course.id for course in (*self.core, *locked)}
        # Only `seats` bears on what can be placed.
        seats = (rule for rule in indexed.problem.rules if rule.kind == "seats")
        rules = tuple(r if r.courses == ALL else replace(r, courses=tuple(kept.intersection(r.courses))) for r in seats)
        # Students bear on it only by the seats that they need.
        courses = (replace(course, students=indexed.problem.headcount(course)) for course in (*self.core, *locked))
        self.problem = replace(indexed.problem, courses=tuple(courses), rules=rules, students=(), option_sets=())
        self.core, self.held = list(self.problem.courses[: len(core)]), indexed.held

    def attempt(self, problem: Problem, start: Timetable) -> Placing:
        return Placing(
            IndexedTerm(problem, start).with_exact_pools(),
            range(len(self.core)),
            complete=True,
            pulse=self.engine.pulse,
        )

    def fits(self, problem: Problem, start: Timetable) -> bool:
        return self.engine.solve(self.attempt(problem, start), SECONDS).plan is not None

    def wider_chart(self, resource: Resource) -> Message | None:
        kind = f"{resource.role}s"
        items = tuple(replace(x, availability=None) if x.id == resource.id else x for x in getattr(self.problem, kind))
        model = self.attempt(replace(self.problem, **{kind: items}), self.held)  # type: ignore[arg-type]
        if isinstance(resource, Room):
            return (
                say(_("making %(name)s available for longer"), name=resource.id)
                if self.engine.solve(model, SECONDS).plan
                else None
            )
        uses = model.uses[model.indexed.number[resource.key]]
        closed = {
            slot: total([x.flag for x in its]) for slot, its in uses.items() if resource.mark(*slot) == UNAVAILABLE
        }
        if not self.engine.solve(model, SECONDS, total(list(closed.values()))).plan:
            return None
        opened = sorted(slot for slot, used in closed.items() if self.engine.solver.value(used))
        if not opened:
            return None
        when, more = self.problem.when(*opened[0]), opened[1:]
        if more:
            when = say(_("%(when)s and for %(hours)s more"), when=when, hours=hours(len(more)))
        return say(_("making %(name)s available on %(when)s"), name=resource.id, when=when)

    def __iter__(self) -> Iterator[tuple[Message, Resource]]:
        problem, first = self.problem, self.core[0]
        for resource in [resource for resource in self.resources if resource.availability][:CHARTS_TRIED]:
            if mend := self.wider_chart(resource):
                yield mend, resource
        if self.held.lectures and self.fits(problem, Timetable()):
            yield say(_("unlocking the lectures that are in their way")), first
        for course in self.core:
            others = [other for other in problem.courses if other != course]
            for change, template in (
                (replace(course, teachers=()), _("finding another teacher for %(name)s")),
                (in_single_hours(course), _("splitting the blocks of %(name)s into single hours")),
                (replace(course, needs_room=False), _("adding a room that suits %(name)s")),
            ):
                locked = any(lecture.course == course.id for lecture in self.held.lectures)
                if (
                    not locked
                    and change != course
                    and self.fits(replace(problem, courses=(change, *others)), self.held)
                ):
                    yield say(template, name=course.id), course


def find_cause(
    indexed: IndexedTerm, course: int, explained: set[int], engine: Engine, seconds: float
) -> Shortfall | None:
    """A few courses near this one, and none of them among those explained, that cannot all be placed."""
    near, scopes = {course}, []
    for _step in range(2):
        near = around(indexed, near) - explained
        scopes.append(near)
    scopes.append(set(range(len(indexed.demands))) - explained)
    for scope in dict.fromkeys(map(frozenset, scopes)):
        if size(indexed, scope) > LARGEST_MODEL:
            break
        model = Formulation(indexed, scope, complete=False, pulse=engine.pulse)
        if core := engine.smallest_conflict(model, model.whole, seconds):
            return describe(indexed, core, model, engine)
    return None


def describe(indexed: IndexedTerm, core: list[int], model: Formulation, engine: Engine) -> Shortfall:
    courses = [indexed.demands[course].course for course in core]
    people = [resource.id for resource in involved(indexed, core) if resource.role in ("teacher", "group")]
    message = say(_("It is impossible to place every hour of %(courses)s."), courses=names(c.id for c in courses))
    if people:
        message = say(_("%(reason)s This involves %(names)s."), reason=message, names=names(people))
    about, missing = courses[0].key, 1
    try:
        for mend, resource in Mends(indexed, core, engine):
            message, about = (
                say(_("%(reason)s They would fit after %(mend)s."), reason=message, mend=mend),
                resource.key,
            )
            break
        least = engine.solve(model, SECONDS, total([model.share("unplaced", course) for course in core])).floor
        missing = max(1, int(least))
    except OutOfTime:
        pass
    return Shortfall(Finding("impossible", message, about), frozenset(core), missing)
