"""What the timetable's page shows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django.http import HttpRequest

from scheduling.editing.patterns import aimed
from scheduling.editing.proposals import TRAY, Mover
from scheduling.forms.runs import RunForm
from scheduling.models import Run
from scheduling.presenting.costs import costs
from scheduling.presenting.divided_groups import DividedGroup, audience, number_of
from scheduling.presenting.options import group_options
from scheduling.presenting.proofs import figures
from scheduling.presenting.schedules import Schedules, weeks_label
from scheduling.presenting.wording import text
from scheduling.services import caches
from scheduling.services.edits import Editor
from scheduling.services.refusal import Stale
from scheduling.services.reports import Reports
from scheduling.views.filters import Filter
from scheduling.views.grids import week_drawn
from scheduling.views.helpers import linked, number, paged
from scheduling.views.overview import Overview
from scheduling.views.troubles import LISTED, Troubles
from solver import rules
from solver.messages import Message
from solver.occupancy import weeks_of
from solver.problem import Block, Course, Lecture, Resource

ROLES = ("group", "teacher", "room")


def in_the_tray(course: str, block: Block) -> Lecture:
    return Lecture(course, TRAY, 0, block.length, weeks=block.weeks[0])


class Workspace:
    """One version, seen by group, teacher or room, or by a course that has no group."""

    def __init__(self, request: HttpRequest, editor: Editor) -> None:
        self.editor, self.problem, self.version = editor, editor.problem, editor.version
        self.names, self.pks = editor.stored.names, editor.stored.pks
        self.by, pk = request.GET.get("by", ""), number(request.GET.get("id"))
        if self.by == "course" and pk in self.names["course"] and pk not in self.loose_courses:
            self.by, pk = self.where(self.names["course"][pk])
        if self.by not in (*ROLES, "all") and not (self.by == "course" and self.loose_courses):
            self.by = "group" if self.problem.groups or not self.loose_courses else "course"
        self.choices = editor.stored.choices(self.by) if self.by in ROLES else {}
        if self.by == "course":
            self.choices = self.loose_courses
        self.id = pk if pk in self.choices else self.first_choice()
        self.resource = self.schedules.resource(self.by, self.choices.get(self.id, ""))
        self.groups = paged(request, self.problem.groups, 3 * LISTED)
        self.whole_day = "whole" in request.GET
        self.filter = Filter(request, self.problem)
        self.pointed_at = number(request.GET.get("lecture"))

    @cached_property
    def loose_courses(self) -> dict[int, str]:
        """Those with a week of their own: electives, and whatever is in nobody's week."""

        def is_loose(course: Course) -> bool:
            return self.schedules.options is not None or not self.weeks_with(course)

        courses = (course for course in self.problem.courses if not course.groups)
        return {self.pks["course"][course.id]: course.id for course in courses if is_loose(course)}

    def first_choice(self) -> int:
        """A week with something of the director's own in it, if there is one."""
        own = {name for course in self.editor.own for name in self.problem.course[course].groups}
        ranked = sorted(
            (self.choices if self.by == "course" else self.names.get(self.by, {})).items(),
            key=lambda item: (
                self.by == "group" and item[1] not in own,
                (self.by, item[1]) not in self.editor.working.booked,
            ),
        )
        return ranked[0][0] if ranked else 0

    @cached_property
    def options(self) -> Mapping[str, str]:
        """Of the group in view."""
        return self.schedules.options_of(self.resource.id) if self.resource and self.by == "group" else {}

    def offered_to(self, course: str) -> list[rules.Key]:
        return [("group", group) for group, its in (self.schedules.options or {}).items() if course in its]

    def key_for(self, lecture: Lecture) -> rules.Key:
        """Whose week it is moved in. In a whole's, that is the first of its sections to attend.

        An option is moved in its own, so that it joins what is in a cell and does not swap with it.
        """
        assert self.resource is not None
        if lecture.course in self.options:
            return "course", lecture.course
        sections = self.resource.sections if isinstance(self.resource, DividedGroup) else ()
        own = (("group", name) for name in self.problem.course[lecture.course].groups if name in sections)
        return next(own, self.resource.key)

    def mover(self, lecture: Lecture) -> Mover:
        return Mover(self.editor.working, lecture, self.key_for(lecture), self.editor.own, self.editor.order)

    def target(self, lecture: Lecture, data: Mapping[str, Any]) -> Lecture:
        """The lecture where an edit's day, period and weeks put it."""
        day, period, problem = data["day"], data["period"], self.problem
        if self.resource is None or day not in range(len(problem.days)) or period not in range(len(problem.periods)):
            raise Stale
        if (target := aimed(lecture, day, period, data["weeks"])).weeks not in self.mover(lecture).patterns:
            raise Stale
        return target

    def companions(self, lecture: Lecture, *, with_room: bool = False) -> list[Resource]:
        """Its group, its teacher and perhaps its room, other than the one in view."""
        course = self.problem.course[lecture.course]
        shown = self.by == "group" and self.key_for(lecture)[1] in course.groups
        keys = [("group", name) for name in audience(self.problem, course.groups)[: not shown]]
        keys += self.offered_to(course.id)[:1] if not course.groups and course.id not in self.options else []
        keys += [
            ("teacher", name)
            for name in self.editor.timetable.staff(course)
            if (self.by, name) != ("teacher", self.choices[self.id])
        ][:1]
        keys += [("room", lecture.room)] if with_room and lecture.room and self.by != "room" else []
        return list(filter(None, (self.schedules.resource(*key) for key in keys)))

    def address(self, role: str, name: str) -> str:
        return f"{role}-{self.pks[role].get(name) or number_of(name)}"

    def addresses(self, keys: list[rules.Key]) -> str:
        """The addresses of all the weeks that show these users' lectures."""
        keys = [*keys, *(key for role, name in keys if role == "course" for key in self.offered_to(name))]
        wholes = [
            ("group", whole) for role, name in keys if role == "group" for whole in self.problem.group[name].part_of
        ]
        return " ".join(dict.fromkeys(self.address(*key) for key in (*keys, *wholes)))

    def weeks_with(self, course: Course) -> list[rules.Key]:
        keys = [("group", group) for group in course.groups] or self.offered_to(course.id)
        keys += [("teacher", teacher) for teacher in self.editor.timetable.staff(course)]
        return keys + [("room", x.room) for x in rules.week_of(self.editor.working.booked, course.key) if x.room]

    def where(self, name: str) -> tuple[str, int]:
        """A week in which a course can be seen."""
        role, who = next(iter(self.weeks_with(self.problem.course[name])), ("course", name))
        return role, self.pks[role][who]

    @property
    def query(self) -> str:
        return f"by={self.by}&id={self.id}{'&whole' * self.whole_day}{self.filter.query}"

    @cached_property
    def schedules(self) -> Schedules:
        ledger = self.editor.ledger
        schedules = Schedules(self.problem, ledger.timetable, ledger.booked, ledger.judged, ledger.checked)
        schedules.options = group_options(self.problem, borrowed=True)
        return schedules

    @cached_property
    def periods(self) -> range:
        """Wherever a lecture of this week could go or is."""
        if self.whole_day or self.resource is None:
            return range(len(self.problem.periods))
        return self.schedules.periods_shown(self.resource, whole_chart=True)

    @cached_property
    def troubles(self) -> Troubles:
        return Troubles(self.editor, self.schedules.violations, self.where)

    @cached_property
    def week(self) -> list[Lecture]:
        return list(filter(self.filter.shows, self.schedules.week_of(self.resource))) if self.resource else []

    def missing(self, course: Course) -> list[Block]:
        return rules.missing_blocks(course, rules.week_of(self.editor.working.booked, course.key))

    def tray_pick(self, course: Course, block: Block) -> str:
        """The course's key, the length, and which of its blocks it is if it has weeks."""
        pick = f"{self.pks['course'][course.id]}:{block.length}"
        return pick if block.weeks == (None,) else f"{pick}:{course.wanted.index(block)}"

    def picked(self, pick: str) -> Lecture:
        """A lecture's key, or what `tray_pick` gives."""
        course, colon, _block = pick.partition(":")
        if not colon and number(pick) in self.editor.lectures:
            return self.editor.lectures[number(pick)]
        if name := self.names["course"].get(number(course)):
            for block in self.missing(self.problem.course[name]):
                if pick == self.tray_pick(self.problem.course[name], block):
                    return in_the_tray(name, block)
        raise Stale

    def grid(self, resource: Resource, *, with_faults: bool = True) -> dict[str, Any]:
        """Any week, over the periods of the one in view."""
        drawn = week_drawn(
            self.schedules,
            resource,
            self.periods,
            self.editor.lectures,
            self.troubles if with_faults else None,
            self.pointed_at,
            self.filter,
        )
        return drawn | {"address": self.address(*resource.key)}

    def overview(self) -> list[dict[str, Any]]:
        clashing = {id(x) for violation in self.troubles.clashes for x in violation.lectures}
        drawn = Overview(self.schedules, self.filter, clashing, self.troubles.torn)
        weeks = (self.schedules.of(group, week=self.filter.week_index) for group in self.groups)
        return [{"pk": self.pks["group"][x.resource.id], "week": x, "rows": list(drawn.rows(x))} for x in weeks]

    def tray(self) -> list[dict[str, Any]]:
        """The unplaced lectures, this week's first."""
        timetable, key = self.editor.timetable, self.resource and self.resource.key
        keys = {key, *(("group", name) for name in getattr(self.resource, "sections", ()))}
        report = self.version.valid_report
        told = (
            Reports(self.editor.stored).read_findings(f for f in report["findings"] if f["courses"]) if report else []
        )
        found: list[dict[str, Any]] = []
        for course, _lengths in self.schedules.unplaced:
            teachers = timetable.staff(course) or (
                self.problem.experts.get(course.subject, ()) if course.teachers is None else ()
            )
            here = (
                not keys.isdisjoint([*(("group", g) for g in course.groups), *(("teacher", t) for t in teachers)])
                or course.key == key
                or course.id in self.options
            )
            here = here or (not (course.groups or teachers) and self.schedules.options is None)
            for block, count in Counter(self.missing(course)).items():
                if self.filter.has_course(course.id) and any(map(self.filter.has_pattern, block.weeks)):
                    found.append({"course": course, "block": block, "count": count, "here": here})
        found = sorted(found, key=lambda item: (not item["here"], item["course"].id not in self.editor.own))[:LISTED]
        if found and not report and timetable.lectures:
            told = caches.checks(self.editor.stored, timetable)
        for item in found:
            course, block = item["course"], item["block"]
            item |= {
                "pk": self.pks["course"][course.id],
                "pick": self.tray_pick(course, block),
                "card": self.schedules.card(in_the_tray(course.id, block), "room"),
                "weeks": " / ".join(weeks_label(self.problem, weeks_of(self.problem)[name]) for name in block.weeks),
                "reasons": linked([f for f in told if course.id in f.courses][:2], self.editor.stored),
            }
        return found

    def unproven(self) -> Run | None:
        """The run that made this version, if the viewer may have it keep searching."""
        run = Run.objects.filter(result=self.version).only("status", "ending", "result", "author").first()
        rights = self.editor.rights
        return run if run and run.can_go_on and (rights.administers or run.author_id == rights.user.pk) else None

    def context(self) -> dict[str, Any]:
        score, steps = self.schedules.score, (self.editor.next_step(redo=redo) for redo in (False, True))
        undo, redo = (step and text(Message.from_json(step.summary)) for step in steps)
        week = [lecture for lecture in self.week if lecture.course in self.editor.own]
        return {
            "term": self.version.term,
            "version": self.version,
            "view": self,
            "grid": self.resource and self.grid(self.resource),
            "overview": self.by == "all" and self.overview(),
            "figures": figures(score.figures(), self.version.valid_report, weeks=self.problem.week_count),
            "problem": self.problem,
            "ignored": self.problem.ignored,
            "costs": costs(self.problem, score),
            "rule_pks": self.editor.stored.rule_pks,
            **self.troubles.context(self.week),
            "undecided": len(score.broken) - len(self.troubles.clashes),
            "generated": self.editor.is_generated,
            "has_lectures": bool(week),
            "all_locked": all(lecture.locked for lecture in week),
            "tray": self.tray(),
            "undo": undo,
            "redo": redo,
            "order": self.editor.order,
            "form": RunForm(),
            "unproven": self.unproven(),
        }
