"""Edits to a timetable. Each answers with the fresh workspace, whether it was made or refused."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext, gettext_noop
from django.views.decorators.http import require_POST

from scheduling.editing import proposals
from scheduling.editing.changes import Change
from scheduling.forms.base import valid
from scheduling.forms.edits import EditForm
from scheduling.presenting.wording import text
from scheduling.services import chains, edits
from scheduling.services.refusal import Refusal, Stale
from scheduling.views import access
from scheduling.views.chains import offer
from scheduling.views.workspace import Workspace
from solver.messages import Message, say
from solver.problem import Lecture
from solver.week_words import when_held

_ = gettext_noop

Meant = tuple[Change, Message]


def loose(view: Workspace, data: dict[str, Any]) -> Lecture:
    lecture = view.picked(data["pick"])
    if lecture.locked:
        raise Refusal(gettext("This lecture is locked. Unlock it to move it."))
    return lecture


def placed(view: Workspace, lecture: Lecture) -> Lecture:
    if lecture.day == proposals.TRAY:
        raise Stale
    return lecture


def move(view: Workspace, data: dict[str, Any]) -> Meant:
    lecture, problem = loose(view, data), view.problem
    target = view.target(lecture, data)
    if target.periods.stop > len(problem.bells_on(target.day)):
        raise Refusal(gettext("The block would run past the end of the day."))
    proposal = view.mover(lecture).drop(target.day, target.period, target.weeks)
    if proposal.partners:
        return proposal.change, say(
            _("%(course)s swapped with %(other)s."), course=lecture.course, other=proposal.partners[0].course
        )
    return proposal.change, say(
        _("%(course)s moved to %(when)s."), course=lecture.course, when=when_held(problem, target)
    )


def unplace(view: Workspace, data: dict[str, Any]) -> Meant:
    lecture = placed(view, loose(view, data))
    return Change((lecture,)), say(_("%(course)s taken out to the tray."), course=lecture.course)


def reassign(view: Workspace, data: dict[str, Any]) -> Meant:
    lecture, name = view.picked(data["pick"]), view.names[data["action"]].get(data["choice"])
    if name is None or (data["action"] == "teacher" and view.problem.course[lecture.course].teachers is not None):
        raise Stale
    if data["action"] == "room":
        return proposals.to_room(placed(view, lecture), name), say(
            _("%(course)s moved to room %(name)s."), course=lecture.course, name=name
        )
    return proposals.to_teacher(view.editor.working, lecture.course, name), say(
        _("%(course)s given to %(name)s, who is held until you release them."), course=lecture.course, name=name
    )


def hold(view: Workspace, data: dict[str, Any]) -> Meant:
    course, held = view.picked(data["pick"]).course, data["action"] == "hold"
    if (name := view.editor.timetable.teachers.get(course)) is None:
        raise Stale
    template = _("%(name)s is held for %(course)s.") if held else _("%(name)s is no longer held for %(course)s.")
    return proposals.to_teacher(view.editor.working, course, name, held=held), say(template, course=course, name=name)


def lock(view: Workspace, data: dict[str, Any]) -> Meant:
    if view.resource is None:
        raise Stale
    scopes = {"week": view.week}
    if data["scope"] != "week":
        lecture = placed(view, view.picked(data["pick"]))
        scopes = proposals.lock_scopes(view.editor.working, lecture, view.key_for(lecture))
    lectures = scopes.get(data["scope"], [])
    change = proposals.to_lock(
        [x for x in lectures if x.course in view.editor.own] or lectures, data["action"] == "lock"
    )
    return change, say(
        _("Lectures locked: %(count)d.") if data["action"] == "lock" else _("Lectures unlocked: %(count)d."),
        count=len(change.added),
    )


def chain(view: Workspace, data: dict[str, Any]) -> Meant:
    return chains.redeemed(view.editor, data["ticket"])


ACTIONS = {
    "chain": chain,
    "move": move,
    "unplace": unplace,
    "room": reassign,
    "teacher": reassign,
    "hold": hold,
    "release": hold,
    "lock": lock,
    "unlock": lock,
}


@require_POST
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    version, data = access.version(request, pk), valid(EditForm(request.POST))
    outcome: dict[str, Any] = {}
    try:
        with edits.editing(
            version, access.rights(request), data["revision"], as_current="current" in request.GET, force=data["force"]
        ) as editor:
            if data["action"] in ACTIONS:
                change, summary = ACTIONS[data["action"]](Workspace(request, editor), data)
                verdict = editor.apply(change, summary, force=data["force"])
                outcome["unfinished"] = bool(verdict.unfinished)
                outcome["done"] = text(summary)
            else:
                outcome["done"] = editor.step(redo=data["action"] == "redo", skip=data["scope"] == "skip")
    except edits.Blocked as refusal:
        outcome = {
            "blocked": refusal.reasons,
            "by_a_must": not refusal.verdict.clashes,
            "retry": {k: v for k, v in data.items() if v is not None and k not in ("force", "revision", "ticket")},
        }
    except edits.Stuck as refusal:
        outcome = {"refused": str(refusal), "stuck": data["action"]}
    except Refusal as refusal:
        outcome = {"refused": str(refusal)}
    fresh = editor if "done" in outcome else edits.look(version, access.rights(request))
    view = Workspace(request, fresh)
    if "blocked" in outcome and data["action"] == "move":  # Only now, so that the search holds up no writer.
        with suppress(Stale):
            outcome |= offer(view, data, clashes=not outcome["by_a_must"])
    return render(request, "timetable/workspace.html", view.context() | outcome)
