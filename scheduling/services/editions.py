"""What a list said when it was last uploaded, so that its next edition changes only what was corrected in it."""

from __future__ import annotations

import uuid
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from scheduling.differences.difference import digest_of
from scheduling.exchange.imported import Imported
from scheduling.exchange.reading.correcting import Correction
from scheduling.models import Course, Term
from scheduling.services import store
from solver.preparation.holding import merged
from solver.problem import Course as PlainCourse
from solver.problem import Lecture, Timetable

Said = dict[str, str]  # Digests of a course's "times" and "teachers", and of any `WEEKS`.
WEEKS = ("weeks", "turns")  # Those that the course may have, and those of its lectures.


def weeks_said(course: PlainCourse, lectures: Sequence[Lecture]) -> Said:
    turns = [x.weeks for x in sorted(lectures, key=lambda x: (x.day, x.period, x.weeks or ""))]
    said: list[Sequence[object]] = [[course.weeks, course.block_weeks], turns]
    return {part: digest_of(its)[:16] for part, its in zip(WEEKS, said, strict=True) if any(its)}


def said_in(imported: Imported, listed: Collection[str]) -> dict[str, Said]:
    lectures = defaultdict[str, list[Lecture]](list)
    for lecture in imported.timetable.lectures:
        lectures[lecture.course].append(lecture)
    return {
        course.id: {
            "times": digest_of([course.hours, sorted(repr(x[1:]) for x in lectures[course.id])])[:16],
            "teachers": digest_of([course.teachers, imported.timetable.teachers.get(course.id)])[:16],
            **weeks_said(course, lectures[course.id]),
        }
        for course in imported.problem.courses
        if course.id in listed
    }


class LastEdition:
    def __init__(self, stored: store.Stored, correction: Correction) -> None:
        self.stored, self.listed = stored, correction.listed
        rows = stored.term.courses.values_list("name", "listing", "listed_as")
        self.old_name = {correction.renamed.get(("course", name), name): name for name in stored.problem.course}
        self.rows = {correction.renamed.get(("course", row[0]), row[0]): row[1:] for row in rows}

    def missing(self) -> list[str]:
        """The courses that came in with one that the file lists, and that it does not list."""
        listings = {self.rows[name][0] for name in self.listed if name in self.rows}
        return [name for name, (listing, _said) in self.rows.items() if listing in listings and name not in self.listed]

    def with_work_kept(self, correction: Correction, current: Timetable, said: Mapping[str, Said]) -> Correction:
        """Where the file says what it said before, the term keeps what was done to it since."""
        same = {
            part: {name for name in said if name in self.old_name and self.rows[name][1].get(part) == said[name][part]}
            for part in ("times", "teachers")
        }
        problem, base = correction.problem, self.stored.problem
        now = said_in(Imported(base, current), base.course)
        for part in WEEKS:  # A file that says nothing of weeks has the term's.
            same["times"] = {
                name
                for name in same["times"]
                if said[name].get(part) in (self.rows[name][1].get(part), now[self.old_name[name]].get(part))
            }
        courses = dict(problem.course)
        for name in same["times"]:
            was = base.course[self.old_name[name]]
            courses[name] = replace(
                courses[name], hours=was.hours, blocks=was.blocks, weeks=was.weeks, block_weeks=was.block_weeks
            )
        for name in same["teachers"]:
            courses[name] = replace(courses[name], teachers=base.course[self.old_name[name]].teachers)
        problem = replace(problem, courses=tuple(courses.values()))
        new_name = {old: new for new, old in self.old_name.items()}
        current = Timetable(
            tuple(x._replace(course=new_name[x.course]) for x in current.lectures),
            {new_name[course]: teacher for course, teacher in current.teachers.items()},
            frozenset(map(new_name.__getitem__, current.held_teachers)),
        )
        timed, staffed = (merged(problem, same[part], current, correction.timetable) for part in same)
        kept = replace(staffed, lectures=timed.lectures)
        return replace(correction, problem=problem, timetable=kept)


def remember(term: Term, said: Mapping[str, Said], others: Collection[str] = ()) -> None:
    """`others` are the courses that the list has lost and the term keeps, which its next edition names again."""
    listing, rows = uuid.uuid4(), [row for row in term.courses.all() if row.name in said or row.name in others]
    for row in rows:
        row.listing, row.listed_as = listing, said.get(row.name, row.listed_as)
    Course.objects.bulk_update(rows, ["listing", "listed_as"], 200)
