"""What the timetable's page shows."""

from __future__ import annotations

import re
from collections import defaultdict
from functools import cached_property
from typing import Any

from django.http import HttpRequest

from scheduling.editing.desk import is_clash
from scheduling.editing.proposals import TRAY, Mover
from scheduling.forms.runs import RunForm
from scheduling.presenting.proofs import figures
from scheduling.presenting.schedules import Schedule, Schedules
from scheduling.presenting.wording import text
from scheduling.services import memory
from scheduling.services.edits import Editor
from scheduling.services.refusal import Stale
from scheduling.views.helpers import linked, number, paged
from solver import rules
from solver.messages import Finding, Message
from solver.problem import Lecture, Resource

ROLES = ("group", "teacher", "room")
LISTED = 40


def initials(subject: str) -> str:
    words = [word for word in re.findall(r"[\w.]+", subject) if len(word) > 3] or [subject]
    return words[-1][:6] if len(words) == 1 else f"{words[0][:3]}{words[-1][:3].capitalize()}"


class Workspace:
    """One version, seen by group, teacher or room."""

    def __init__(self, request: HttpRequest, editor: Editor) -> None:
        self.editor, self.problem, self.version = editor, editor.problem, editor.version
        self.names, self.pks = editor.stored.names, editor.stored.pks
        self.by, pk = request.GET.get("by", ""), number(request.GET.get("id"))
        if self.by == "course" and pk in self.names["course"]:
            self.by, pk = self.where(self.names["course"][pk])
        self.by = self.by if self.by in (*ROLES, "all") else "group"
        self.choices = self.names.get(self.by, {})
        self.id = pk if pk in self.choices else self.first_choice()
        self.resource: Resource | None = self.problem.resource.get((self.by, self.choices.get(self.id, "")))
        self.groups = paged(request, self.problem.groups, 3 * LISTED)
        self.whole_day = "whole" in request.GET

    def first_choice(self) -> int:
        """A week with something of the director's own in it, if there is one."""
        own = {name for course in self.editor.own for name in self.problem.course[course].groups}
        ranked = sorted(
            self.choices.items(),
            key=lambda item: (
                self.by == "group" and item[1] not in own,
                (self.by, item[1]) not in self.editor.desk.booked,
            ),
        )
        return ranked[0][0] if ranked else 0

    def mover(self, lecture: Lecture) -> Mover:
        assert self.resource is not None
        return Mover(self.editor.desk, lecture, self.resource.key, self.editor.own)

    def where(self, name: str) -> tuple[str, int]:
        """A week in which a course can be seen."""
        course = self.problem.course[name]
        keys = [*(("group", g) for g in course.groups), *(("teacher", t) for t in self.editor.timetable.staff(course))]
        keys += [("room", x.room) for x in rules.week_of(self.editor.desk.booked, course.key) if x.room]
        return next(((role, self.pks[role][who]) for role, who in keys), ("group", 0))

    @property
    def query(self) -> str:
        return f"by={self.by}&id={self.id}{'&whole' * self.whole_day}"

    @cached_property
    def schedules(self) -> Schedules:
        ledger = self.editor.ledger
        return Schedules(self.problem, ledger.timetable, ledger.booked, ledger.judged)

    @cached_property
    def periods(self) -> range:
        """Wherever a lecture of this week could go or is."""
        if self.whole_day or self.resource is None:
            return range(len(self.problem.periods))
        return self.schedules.periods_shown(self.resource, whole_chart=True)

    @cached_property
    def lecture_pks(self) -> dict[int, int]:
        """By identity, since two lectures that clash can be equal."""
        return {id(lecture): pk for pk, lecture in self.editor.lectures.items()}

    def picked(self, pick: str) -> Lecture:
        """A lecture's key, or `course:length` for one in the tray."""
        course, _colon, length = map(str, pick.partition(":"))
        if not length and number(pick) in self.editor.lectures:
            return self.editor.lectures[number(pick)]
        if name := self.names["course"].get(number(course)):
            placed = rules.week_of(self.editor.desk.booked, ("course", name))
            if number(length) in rules.missing_lengths(self.problem.course[name], placed):
                return Lecture(name, TRAY, 0, number(length))
        raise Stale

    def grid(self) -> list[dict[str, Any]]:
        assert self.resource is not None
        faults = defaultdict(list)
        for violation in filter(is_clash, self.schedules.violations):
            for lecture in violation.lectures:
                faults[id(lecture)].append(violation.message)

        def card(shown: Any) -> dict[str, Any]:
            key = id(shown.lecture)
            needs_room = self.problem.course[shown.lecture.course].needs_room
            return {
                "card": shown,
                "pk": self.lecture_pks[key],
                "needs_room": needs_room,
                "faults": " ".join(map(text, faults[key])),
            }

        week = self.schedules.of(self.resource, self.periods)
        return [
            {"row": row, "cells": [(cell, [card(c) for c in cell.cards]) for cell in row.cells]} for row in week.rows
        ]

    def overview(self) -> list[dict[str, Any]]:
        short = {subject: initials(subject) for subject in self.schedules.colours}
        clashing = {id(x) for violation in filter(is_clash, self.schedules.violations) for x in violation.lectures}

        def cells(week: Schedule) -> Any:
            for row in week.rows:
                found = []
                for cell in row.cells:
                    if card := next(iter(cell.cards), None):
                        style = f"c{card.colour}{' clash' * (id(card.lecture) in clashing)}"
                        found.append((style, short[card.subject], " · ".join(card.lines)))
                    else:
                        found.append(("idle" if cell.idle else "closed" if cell.mark == "0" else "", "", ""))
                yield row.time[:5], found

        weeks = (self.schedules.of(group) for group in self.groups)
        return [{"pk": self.pks["group"][week.resource.id], "week": week, "rows": list(cells(week))} for week in weeks]

    def tray(self) -> list[dict[str, Any]]:
        """The unplaced lectures, this week's first."""
        timetable, key = self.editor.timetable, self.resource and self.resource.key
        report = self.version.valid_report
        told = [Finding.from_json(finding) for finding in report["findings"]] if report else []
        found: list[dict[str, Any]] = []
        for course, lengths in self.schedules.unplaced:
            teachers = timetable.staff(course) or (
                self.problem.experts.get(course.subject, ()) if course.teachers is None else ()
            )
            here = key in [*(("group", g) for g in course.groups), *(("teacher", t) for t in teachers)] or not (
                course.groups or teachers
            )
            for length in dict.fromkeys(lengths):
                pk = self.pks["course"][course.id]
                card = self.schedules.card(Lecture(course.id, TRAY, 0, length), "room")
                found.append(
                    {"card": card, "course": pk, "pick": f"{pk}:{length}", "count": lengths.count(length), "here": here}
                )
        found = sorted(found, key=lambda item: (not item["here"], item["card"].lecture.course not in self.editor.own))[
            :LISTED
        ]
        if found and not told and timetable.lectures:
            told = memory.checks(self.editor.stored, timetable)
        for item in found:
            item["reasons"] = linked(
                [f for f in told if item["card"].lecture.course in f.courses][:2], self.editor.stored
            )
        return found

    def faults(self) -> list[dict[str, Any]]:
        found = sorted(
            (v for v in self.schedules.violations if is_clash(v) or v.measure in rules.LIMITS),
            key=lambda v: not is_clash(v),
        )
        return [
            {
                "text": text(v.message),
                "clash": is_clash(v),
                "query": f"by={v.about[0]}&id={self.pks[v.about[0]][v.about[1]]}",
            }
            for v in found[:LISTED]
        ]

    def context(self) -> dict[str, Any]:
        score, steps = self.schedules.score, (self.editor.next_step(redo=redo) for redo in (False, True))
        undo, redo = (step and text(Message.from_json(step.summary)) for step in steps)
        clashes = sum(map(is_clash, self.schedules.violations))
        week = rules.week_of(self.editor.desk.booked, self.resource.key) if self.resource else []
        week = [lecture for lecture in week if lecture.course in self.editor.own]
        return {
            "term": self.version.term,
            "version": self.version,
            "view": self,
            "grid": self.resource and self.grid(),
            "overview": self.by == "all" and self.overview(),
            "figures": figures(score.figures(), self.version.valid_report),
            "clashes": clashes,
            "undecided": len(score.broken) - clashes,
            "generated": bool(self.editor.desk.room_use or self.version.report),
            "has_lectures": bool(week),
            "all_locked": all(lecture.locked for lecture in week),
            "tray": self.tray(),
            "faults": self.faults(),
            "undo": undo,
            "redo": redo,
            "form": RunForm(initial={"order": self.version.order, "seconds": 15}),
        }
