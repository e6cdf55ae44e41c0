"""The ways to make room for a lecture, as the timetable's page shows them."""

from __future__ import annotations

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from scheduling.editing import labels
from scheduling.editing.chains import Chain
from scheduling.editing.proposals import TRAY
from scheduling.forms.base import valid
from scheduling.forms.edits import EditForm
from scheduling.presenting.wording import listed, text
from scheduling.services import chains, edits
from scheduling.services.refusal import Stale
from scheduling.views import access
from scheduling.views.grids import half_of
from scheduling.views.workspace import Workspace
from solver import rules
from solver.week_words import when_held

MOST_WEEKS = 3  # Beside the one in view.


def described(view: Workspace, chain: Chain) -> dict[str, Any]:
    problem, now = view.problem, view.editor.timetable
    then, steps = chain.change.staffed(now), []
    for old, new in chain.steps:
        keys = [rules.users(problem, staffed, x) for staffed, x in ((now, old), (then, new))]
        steps.append(
            {
                "card": view.schedules.card(new, "room"),
                "old": old,
                "from": old.day != TRAY and text(when_held(problem, old)),
                "to": old.spot != new.spot and text(when_held(problem, new)),
                "room": new.room if new.room != old.room else "",
                "leaves": view.addresses(keys[0]) if view.filter.has_pattern(old.weeks) else "",
                "joins": view.addresses(keys[1]) if view.filter.has_pattern(new.weeks) else "",
                "halves": [half_of(view.filter, [view.schedules.card(x, "room")]) for x in (old, new)],
            }
        )
    users = [key for x in chain.change.added for staffed in (now, then) for key in rules.users(problem, staffed, x)]
    return {
        "steps": steps,
        "ticket": chains.ticket(view.editor, chain),
        "effect": labels.effect(problem, chain.verdict),
        "spares_students": bool(view.editor.working.attendance.audiences) and not any(chain.verdict.torn),
        "limits": [text(violation.message) for violation in chain.verdict.limits[:2]],
        "teachers": [(course, now.teachers.get(course), teacher) for course, teacher in chain.change.teachers.items()],
        "affected": listed(dict.fromkeys(name for role, name in sorted(users) if role in ("group", "teacher"))),
    }


def offer(view: Workspace, data: dict[str, Any], *, clashes: bool) -> dict[str, Any]:
    """Nothing where no moving of others could help. A must alone gets ways only if some are found."""
    lecture = view.picked(data["pick"])
    chainer, target = chains.chainer(view.editor, lecture), view.target(lecture, data)
    if not chainer.could_help(target.day, target.period, target.weeks):
        return {}
    ways = chainer.ways(target.day, target.period, target.weeks)
    if not ways.chains and not clashes:
        return {}
    moved = [new for chain in ways.chains for _old, new in chain.steps]
    spanned = [
        *view.periods,
        *(p for chain in ways.chains for step in chain.steps for x in step if x.day != TRAY for p in x.periods),
    ]
    view.periods = range(min(spanned), max(spanned) + 1)  # A move may lie outside the hours of the week in view.
    around = [*view.companions(lecture), *(x for new in moved for x in view.companions(new)[:1] if x.role == "group")]
    beside = list(dict.fromkeys(around))[:MOST_WEEKS] if ways.chains else []
    return {
        "ways": ways,
        "chains": [described(view, chain) for chain in ways.chains],
        "beside": [view.grid(resource, with_faults=False) for resource in beside],
        "wanted": {name: data[name] for name in ("pick", "day", "period", "weeks")},
    }


@require_POST
def search_longer(request: HttpRequest, pk: int) -> HttpResponse:
    version, data = access.version(request, pk), valid(EditForm(request.POST))
    with edits.editing(version, access.rights(request), data["revision"], as_current=False, force=True) as editor:
        view = Workspace(request, editor)
        lecture = view.picked(data["pick"])
        target = view.target(lecture, data)
        if lecture.locked or target.periods.stop > len(editor.problem.bells_on(target.day)):
            raise Stale
        return redirect(chains.search_longer(editor, lecture, target))
