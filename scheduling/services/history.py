"""Changes that are shown before they are made, and kept so that they can be undone."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction

from scheduling.differences.difference import Difference, between
from scheduling.differences.states import State
from scheduling.models import Step, Term
from scheduling.services import rows, store, student_steps
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import Timetable

KEPT = 50
LOST = {
    "link": _("Published links that stop working: %(count)d."),
    "edit": _("Edits that can no longer be undone in the grid: %(count)d."),
}


def state(stored: store.Stored, timetable: Timetable) -> State:
    return State(stored.problem, timetable, {kind: stored.pks[kind] for kind in ("subject", "programme")})


def renamed(then: store.Stored, now: store.Stored) -> dict[tuple[str, str], str]:
    return {
        (kind, name): now.names[kind][pk]
        for kind, names in then.names.items()
        for pk, name in names.items()
        if now.names[kind].get(pk, name) != name
    }


def lost_elsewhere(way: rows.WayBack, current: int | None) -> Iterator[Message]:
    gone = {table: entry["deleted"] for table, entry in way.items()}
    if lectures := [row for row in gone.get("lecture", ()) if row["version_id"] != current]:
        yield say(
            _("Lectures taken out of other versions: %(count)d (versions: %(versions)d; locked: %(locked)d)."),
            count=len(lectures),
            versions=len({row["version_id"] for row in lectures}),
            locked=sum(row["locked"] for row in lectures),
        )
    yield from (say(words, count=len(gone[table])) for table, words in LOST.items() if gone.get(table))


@contextmanager
def step(term_id: int, author: User | None, summary: Message, *, changes_data: bool = True) -> Iterator[Step]:
    """Like `store.changing`, or `store.writing` where only the current version changes. The term is the step's."""
    with (store.changing if changes_data else store.writing)(term_id) as term:
        then, old = store.read(term_id)
        before, versions = rows.read(term_id) if changes_data else {}, set(term.versions.values_list("pk", flat=True))
        made = Step(term=term, author=author, summary=summary.to_json())
        yield made
        now, new = store.read(term_id)
        way = rows.way_back(before, rows.read(term_id), versions) if changes_data else {}
        difference = between(state(then, old), state(now, new), renamed(then, now))
        made.difference = replace(difference, elsewhere=tuple(lost_elsewhere(way, then.term.current_id))).to_json()
        made.way_back["rows"] = way
        if changes_data and (students := student_steps.way_back(then, now)):
            made.way_back["students"] = students
        if then.term.current_id != now.term.current_id:
            made.way_back["current"] = then.term.current_id
        made.save()
        term.steps.filter(pk__in=list(term.steps.values_list("pk", flat=True)[KEPT:])).delete()


def attempt(
    term: Term,
    author: User | None,
    summary: Message,
    action: Callable[[Step], object],
    wanted: Callable[[Difference], bool],
    *,
    changes_data: bool = True,
) -> tuple[Difference, Step | None]:
    """Takes the step, and takes it back unless its difference is `wanted`. So what is shown is just what is done."""
    with transaction.atomic():
        with step(term.pk, author, summary, changes_data=changes_data) as made:
            action(made)
        difference = Difference.from_json(made.difference)
        kept = wanted(difference)
        transaction.set_rollback(not kept)
    return difference, made if kept else None
