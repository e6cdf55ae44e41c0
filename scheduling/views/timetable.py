"""The timetable's page, and what it asks about a lecture that is picked up."""

from __future__ import annotations

from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from scheduling.editing import labels, proposals
from scheduling.editing.changes import Change
from scheduling.presenting.wording import text
from scheduling.services import edits
from scheduling.services.refusal import Stale
from scheduling.views import access, previews
from scheduling.views.helpers import number, partial
from scheduling.views.workspace import Workspace
from solver.occupancy import weeks_of
from solver.problem import Lecture
from solver.week_words import weeks_in_words, when_held


def show(request: HttpRequest, pk: int) -> HttpResponse:
    view = Workspace(request, edits.look(access.version(request, pk), access.rights(request)))
    return render(
        request, "timetable/workspace.html" if partial(request) else "timetable/timetable.html", view.context()
    )


def lock_choices(view: Workspace, lecture: Lecture) -> list[dict[str, Any]]:
    assert view.resource is not None
    values = {"day": view.problem.days[lecture.day], "name": view.key_for(lecture)[1]}
    names = {
        "lecture": _("This lecture"),
        "course": _("The whole course"),
        "own-day": _("%(day)s, for %(name)s") % values,
        "day": _("%(day)s, for everyone") % values,
    }
    return [
        {
            "scope": scope,
            "label": names.get(scope) or scope.partition(":")[2],
            "locked": all(x.locked for x in lectures if x.course in view.editor.own),
        }
        for scope, lectures in proposals.lock_scopes(view.editor.working, lecture, view.key_for(lecture)).items()
    ]


def other_weeks(view: Workspace, mover: proposals.Mover) -> list[dict[str, Any]]:
    """What each of its other patterns would do where it is."""
    problem, lecture = view.problem, mover.lecture
    drops = (mover.drop(lecture.day, lecture.period, name) for name in mover.patterns if name != lecture.weeks)
    return [
        {
            "to": drop.lecture,
            "weeks": text(weeks_in_words(weeks_of(problem)[drop.lecture.weeks], problem.week_count)),
            "fits": not drop.verdict.obstacles,
            "partners": labels.partners(mover.working, drop),
            "effect": labels.effect(problem, drop.verdict),
            "reasons": labels.reasons(drop.verdict)[:2],
        }
        for drop in drops
    ]


def pick_up(request: HttpRequest, pk: int) -> tuple[Workspace, Lecture]:
    view = Workspace(request, edits.look(access.version(request, pk), access.rights(request)))
    if view.resource is None or not view.editor.is_fresh(number(request.GET.get("revision"))):
        raise Stale
    return view, view.picked(request.GET.get("pick", ""))


def preview(request: HttpRequest, pk: int) -> HttpResponse:
    """What dropping the lecture in each cell would do, and the panel about it."""
    try:
        view, lecture = pick_up(request, pk)
    except Stale:
        return JsonResponse({"stale": _("The timetable was changed elsewhere. Here is how it is now.")})
    assert view.resource is not None
    working, placed = view.editor.working, lecture.day != proposals.TRAY
    own = lecture.course in view.editor.own
    mover, movable = view.mover(lecture), own and not lecture.locked
    found = list(mover.everywhere(view.periods, previews.patterns_in_view(view, mover))) if movable else []
    best = [
        {
            "to": proposal.lecture,
            "when": text(when_held(view.problem, proposal.lecture)),
            "partners": labels.partners(working, proposal),
            "effect": labels.effect(view.problem, proposal.verdict),
        }
        for proposal in proposals.best_few(working, found, view.editor.order)
    ]
    context = {
        "view": view,
        "version": view.version,
        "about": f"{view.query}&{urlencode({'pick': request.GET['pick'], 'revision': view.version.revision})}",
        "with_room": "room" in request.GET,
        "card": view.schedules.card(lecture, "room"),
        "course": view.problem.course[lecture.course],
        "course_pk": view.pks["course"][lecture.course],
        "when": placed and text(when_held(view.problem, lecture)),
        "own": own,
        "chosen": working.timetable.teachers.get(lecture.course),
        "held": lecture.course in working.timetable.held_teachers,
        "best": best,
        "other_weeks": other_weeks(view, mover) if movable and placed else [],
        "locks": lock_choices(view, lecture) if placed else [],
    }
    panel = render_to_string("timetable/lecture.html", context, request)
    weeks = [view.grid(x, with_faults=False) for x in view.companions(lecture, with_room="room" in request.GET)]
    beside = render_to_string("timetable/beside.html", {"view": view, "beside": weeks})
    return JsonResponse({**previews.marks(view, mover, found), "panel": panel, "beside": beside})


def alternatives(request: HttpRequest, pk: int, role: str) -> HttpResponse:
    """The other rooms or teachers: who fits, and why the rest do not."""
    view, lecture = pick_up(request, pk)
    working, course = view.editor.working, view.problem.course[lecture.course]
    changes: dict[str, Change] = {}
    if role == "room":
        changes = {room: proposals.to_room(lecture, room) for room in view.problem.room if room != lecture.room}
    else:
        experts = [
            name for name in view.problem.experts.get(course.subject, ()) if name not in working.timetable.staff(course)
        ]
        changes = {name: proposals.to_teacher(working, course.id, name) for name in experts}
    verdicts = sorted(
        ((name, working.judge(change)) for name, change in changes.items()),
        key=lambda pair: (bool(pair[1].obstacles), pair[1].key(view.editor.order)),
    )
    options = [
        {
            "pk": view.pks[role][name],
            "name": name,
            "fits": not v.obstacles,
            "effect": labels.effect(view.problem, v),
            "reasons": labels.reasons(v)[:2],
        }
        for name, v in verdicts
    ]
    context = {"role": role, "options": options, "course": course, "subject_pk": view.pks["subject"][course.subject]}
    return render(request, "timetable/alternatives.html", context)
