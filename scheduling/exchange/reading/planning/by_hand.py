"""The timetable that a planning workbook's director made by hand, laid over the courses of its matrix."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from rapidfuzz import fuzz

from scheduling.exchange.imported import LEFT_OUT, Question
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.draft import Lesson
from scheduling.exchange.reading.lessons.meetings import lessons_of
from scheduling.exchange.reading.names.likeness import match
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.tables.grid_reading import meetings_in
from scheduling.exchange.reading.tables.grids import Grid
from scheduling.exchange.reading.times.bells import Bells
from scheduling.exchange.reading.times.frame import Frame, spans_of
from scheduling.exchange.reading.week_patterns import WeekPatterns
from scheduling.presenting.wording import folded
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import AVAILABLE, DEFAULT_MAX_PER_DAY

WANTED = Question(
    "timetable",
    _("Keep the timetable that was made by hand?"),
    say(_("As a version, to compare with a generated one")),
    "no",
    (("no", say(_("No, only the matrix and the availability"))), ("yes", say(_("Yes, with its hours and teachers")))),
)
SAME_SUBJECT = 72
Course = dict[str, Any]


def pairs(lessons: Sequence[Lesson], courses: Sequence[Course]) -> Iterator[tuple[Lesson, Course | None]]:
    """The likest names first. What is then left goes together if it is the only one of its hours on both sides."""
    left, free = list(lessons), list(courses)
    scores = [
        (fuzz.token_set_ratio(a, b) + fuzz.ratio(a, b), n, m)
        for n, a in enumerate(folded(lesson.subject) for lesson in lessons)
        for m, b in enumerate(folded(course["subject"]) for course in courses)
        if lessons[n].groups == tuple(courses[m]["groups"])
    ]
    for score, n, m in sorted(scores, reverse=True):
        if score >= 2 * SAME_SUBJECT and lessons[n] in left and courses[m] in free:
            left.remove(lessons[n])
            free.remove(courses[m])
            yield lessons[n], courses[m]
    for lesson in left:
        shape = lesson.groups, sum(lesson.lengths)
        alike = [course for course in free if (tuple(course["groups"]), course["hours"]) == shape]
        rivals = [other for other in left if (other.groups, sum(other.lengths)) == shape and other.teachers]
        yield lesson, alike[0] if len(alike) == 1 and rivals == [lesson] else None


class ByHand:
    def __init__(self, data: dict[str, Any], rooms: Sequence[str], names: Names, interview: Interview) -> None:
        self.data, self.rooms, self.names, self.interview = data, list(rooms), names, interview
        self.teachers = {teacher["id"]: teacher for teacher in data["teachers"]}
        self.last: dict[str, str] = {}
        self.taken: dict[tuple[int, int], set[str]] = defaultdict(set)

    def staff(self, lesson: Lesson) -> list[str]:
        found = []
        for written in lesson.teachers:
            guess = match([written], list(self.teachers)).get(0)
            name = written if written in self.teachers or not guess or not guess.sure else guess.teacher
            if name not in self.teachers:
                self.data["teachers"].append(self.teachers.setdefault(name, {"id": name, "subjects": []}))
                self.interview.note(lesson.place, _("%(name)s is not in the matrix, and was added."), name=name)
            found.append(name)
        return found

    def room(self, day: int, periods: range, written: str | None, groups: Sequence[str]) -> str | None:
        """Where the grid names none: the group's last room if it is free, or else the first that is."""
        usual = [self.last[group] for group in groups if group in self.last]
        free = (
            room for room in (*usual, *self.rooms) if all(room not in self.taken[day, period] for period in periods)
        )
        if written and written not in self.rooms:
            self.rooms.append(written)
            self.data["rooms"].append({"id": written})
        if room := written or next(free, None):
            self.last |= dict.fromkeys(groups, room)
            for period in periods:
                self.taken[day, period].add(room)
        return room

    def course(self, lesson: Lesson, course: Course | None, staff: list[str]) -> Course:
        hours, note = sum(lesson.lengths), self.interview.note
        if course is None:
            name, known = f"{'+'.join(lesson.groups)} {lesson.subject}", {x["id"] for x in self.data["courses"]}
            course = {
                "id": next(x for n in range(len(known) + 1) if (x := name + "'" * n) not in known),
                "teachers": staff,
            }
            course |= {"subject": lesson.subject, "groups": list(lesson.groups)}
            self.data["courses"].append(course)
            note(lesson.place, _("%(name)s is not in the matrix, and was added."), name=course["id"])
        elif course["hours"] != hours:
            template = _("%(subject)s is said to have %(hours)d hours, and meets for %(count)d, which were taken.")
            note(lesson.place, template, subject=course["id"], hours=course["hours"], count=hours)
        if len(staff) != 1 or course["teachers"] is not None:
            course["teachers"] = staff
        most = max(sum(x.length for x in lesson.lectures if x.day == day) for day in range(len(self.data["days"])))
        course |= {"hours": hours, "max_per_day": most if most > DEFAULT_MAX_PER_DAY else None}
        course |= {"blocks": lesson.lengths} if max(lesson.lengths) > 1 else {}
        return course

    def widen_shifts(self, lessons: Sequence[Lesson]) -> None:
        for group in self.data["groups"]:
            its = [(x, period) for x in lessons if group["id"] in x.groups for y in x.lectures for period in y.periods]
            marks = list(group["availability"][0])
            for lesson, period in (pair for pair in its if marks[pair[1]] != AVAILABLE):
                marks[period], time = AVAILABLE, self.data["periods"][period]["start"]
                template = _("%(group)s meets at %(time)s, so its shift was widened to that.")
                self.interview.note(lesson.place, template, group=group["id"], time=time)
            group["availability"] = ["".join(marks)] * len(self.data["days"])

    def add(self, grids: Sequence[Grid]) -> None:
        frame, timetable = Frame(self.data["days"], Bells(spans_of(self.data["periods"]))), defaultdict[str, Any](list)
        lessons = list(
            lessons_of(meetings_in(grids, self.names, self.interview), frame, WeekPatterns(None), self.interview)
        )
        timetable["teachers"], given = {}, defaultdict[str, int](int)
        for lesson, found in list(pairs(lessons, list(self.data["courses"]))):
            course = self.course(lesson, found, staff := self.staff(lesson))
            if course["teachers"] is None:
                timetable["teachers"][course["id"]] = staff[0]
            for name in staff:
                self.teachers[name]["subjects"].append(course["subject"])
                given[name] += 1
            for x in lesson.lectures:
                placed = x._replace(course=course["id"], room=self.room(x.day, x.periods, x.room, lesson.groups))
                timetable["lectures"].append(placed._asdict())
        self.widen_shifts(lessons)
        for name, count in given.items():
            if self.teachers[name].get("max_courses"):
                self.teachers[name]["max_courses"] = max(count, self.teachers[name]["max_courses"])
        self.data["timetable"] = dict(timetable)
        self.interview.note(None, _("Where the timetable made by hand names no room, a free one was taken."))
        for fault in self.interview.bad_rows:
            self.interview.note(None, _("%(fault)s The row was left out."), LEFT_OUT, fault=fault)
