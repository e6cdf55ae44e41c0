"""Teachers and rooms for the locked lectures that have none yet."""

from __future__ import annotations

from solver.exact.engine import Engine
from solver.exact.placing import Placing
from solver.messages import Contradiction, Finding, Undecided, names, say
from solver.messages import gettext_noop as _
from solver.preparation.indexed_term import IndexedTerm, Plan

# No timetable at all can be given without this, so it does not stop at the run's time limit.
PATIENCE = 600.0


def anchor_locks(indexed: IndexedTerm) -> Plan:
    """A plan of the locked lectures alone."""
    locked = [course for course, demand in enumerate(indexed.demands) if demand.locks]
    demands = [indexed.demands[course] for course in locked]
    if all(d.candidates is None and all(x.room or not d.course.needs_room for x in d.locks) for d in demands):
        return indexed.plan(indexed.held)
    spots = [indexed.placement(lock).spot for lock in indexed.held.lectures]
    engine = Engine(lambda: PATIENCE)
    answer = engine.solve(Placing(indexed, locked, complete=True, only=spots), PATIENCE)
    if answer.plan:
        return answer.plan
    if not answer.impossible:
        template = _(
            "No teacher and room were found in the time for the locked lectures, but they may exist."
            " Unlock some, or give them a teacher and a room."
        )
        raise Undecided([Finding("not_found", say(template))])
    optional = Placing(indexed, locked, complete=False, only=spots)
    blamed = [indexed.demands[course] for course in engine.smallest_conflict(optional, optional.whole, 5) or locked]
    experts = sorted({indexed.owners[teacher].resource.id for demand in blamed for teacher in demand.candidates or ()})
    template = _(
        "The locked lectures of %(courses)s cannot all have a teacher and a room at their times."
        " Unlock some, or add a teacher or a room that is free then."
    )
    message = say(template, courses=names(demand.course.id for demand in blamed))
    if experts:
        message = say(_("%(reason)s The possible teachers are %(teachers)s."), reason=message, teachers=names(experts))
    raise Contradiction([Finding("contradiction", message, blamed[0].course.key)])
