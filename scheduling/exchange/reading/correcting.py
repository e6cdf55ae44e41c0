"""A term and its timetable with a file laid over them. What the file does not speak of stays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from scheduling.exchange.imported import Imported
from scheduling.exchange.reading.laying_over import taught_twice, union
from scheduling.exchange.reading.lecture_weeks import successors
from scheduling.exchange.reading.renaming import Renamed, renamed_term, renamed_timetable
from solver.occupancy import shared_weeks
from solver.problem import Course, Lecture, Problem, Timetable
from solver.rules.blocks import matched
from solver.rules.narrowing import without


@dataclass(frozen=True)
class Correction:
    problem: Problem
    timetable: Timetable  # The whole of it, in the new names.
    renamed: Renamed
    listed: frozenset[str]  # The courses that the file lists.
    relaxed: bool = False  # `one_course_per_group` is off only because the courses need that.


def by_course(lectures: Iterable[Lecture]) -> dict[str, list[Lecture]]:
    found = defaultdict(list)
    for lecture in lectures:
        found[lecture.course].append(lecture)
    return found


def still_fitting(
    problem: Problem, course: Course, placed: Sequence[Lecture], others: Iterable[Lecture]
) -> Iterator[Lecture]:
    """Those for which the course has blocks left, locked ones first. One whose block has changed follows it."""
    free = [
        x for x in sorted(others, key=lambda x: not x.locked) if not any(shared_weeks(problem, x, y) for y in placed)
    ]
    left, strays = matched(course, [*placed, *free])
    late = {id(lecture) for lecture in strays}
    yield from (lecture for lecture in free if id(lecture) not in late)
    for lecture in (lecture for lecture in free if id(lecture) in late):
        if block := next((block for block in left if block.length <= lecture.length), None):
            left.remove(block)
            weeks = lecture.weeks if lecture.weeks in block.weeks else block.weeks[0]
            yield lecture._replace(length=block.length, weeks=weeks)


def corrected_lectures(
    problem: Problem, course: Course, old: list[Lecture], new: list[Lecture], *, unlocks: bool
) -> list[Lecture]:
    before, found = successors(old, new), []
    for n, lecture in enumerate(new):
        was = old[before[n]] if n in before else lecture
        room = lecture.room or (was.room if course.needs_room else None)
        found.append(lecture._replace(room=room, locked=lecture.locked or (was.locked and not unlocks)))
    return [*found, *still_fitting(problem, course, found, (x for o, x in enumerate(old) if o not in before.values()))]


def corrected(base: Problem, timetable: Timetable, imported: Imported) -> Correction:
    base, timetable = renamed_term(base, imported.renamed), renamed_timetable(timetable, imported.renamed)
    base = replace(base, students=tuple(x for x in base.students if x.id not in imported.leavers))
    problem, given = union(base, imported.problem), imported.timetable
    old, new, lectures = by_course(timetable.lectures), by_course(given.lectures), list[Lecture]()
    for course in problem.courses:
        if course.id in new or (course.id in old and course.wanted != base.course[course.id].wanted):
            lectures += corrected_lectures(problem, course, old[course.id], new[course.id], unlocks=imported.unlocks)
        else:
            lectures += old[course.id]
    spots = dict.fromkeys(lecture.spot for lecture in (*timetable.lectures, *given.lectures))
    order = {spot: n for n, spot in enumerate(spots)}
    teachers = {
        course: teacher
        for course, teacher in {**timetable.teachers, **given.teachers}.items()
        if problem.course[course].teachers is None or problem.course[course] == base.course.get(course)
    }
    held = given.held_teachers | timetable.held_teachers.difference(given.teachers if imported.unlocks else ())
    lectures.sort(key=lambda lecture: order.get(lecture.spot, len(order)))
    after = Timetable(tuple(lectures), teachers, held.intersection(teachers))
    relaxed = base.one_course_per_group and not problem.one_course_per_group and bool(taught_twice(problem, after))
    return Correction(problem, after, imported.renamed, imported.listed, relaxed)


def without_courses(correction: Correction, courses: Collection[str]) -> Correction:
    """A rule that is left with no course is switched off."""
    problem, before, gone = correction.problem, correction.timetable, frozenset(courses)
    changed = without(problem, {"course": gone})

    def left(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(name for name in names if name not in gone)

    problem = replace(
        problem,
        courses=tuple(course for course in problem.courses if course.id not in gone),
        rules=tuple(changed.get(number, rule) for number, rule in enumerate(problem.rules)),
        students=tuple(
            x if gone.isdisjoint(x.courses) else replace(x, courses=left(x.courses), held=left(x.held))
            for x in problem.students
        ),
        option_sets=tuple(replace(x, courses=left(x.courses)) for x in problem.option_sets),
    )
    timetable = Timetable(
        tuple(lecture for lecture in before.lectures if lecture.course not in gone),
        {course: teacher for course, teacher in before.teachers.items() if course not in gone},
        before.held_teachers - gone,
    )
    relaxed = correction.relaxed and bool(taught_twice(problem, timetable))
    if correction.relaxed and not relaxed:
        problem = replace(problem, one_course_per_group=True)
    return Correction(problem, timetable, correction.renamed, correction.listed - gone, relaxed)
