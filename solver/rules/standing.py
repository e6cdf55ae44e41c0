"""The rules that every term has.

Each rule looks at one lecture, one day of one resource, or the staffing, so an edit can be judged
by running only the rules that it touches.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from solver.messages import Message, hours, names, say
from solver.messages import gettext_noop as _
from solver.occupancy import Bookings, bookings, by_weeks, periods_of, week_of, weeks_of
from solver.problem import AVAILABLE, UNAVAILABLE, Course, Lecture, Problem, Resource, Room, Teacher, Timetable
from solver.rules.blocks import matched
from solver.rules.changes import changes_since, held_teachers_stay
from solver.rules.judging import Judge, idle_in
from solver.rules.kind import gaps
from solver.rules.sets import Check, Key, rulebook
from solver.rules.students import student_clashes
from solver.rules.violation import BROKEN, Violation
from solver.week_words import in_weeks

WHOLE_WEEK = -1  # In `JudgedDays`, in place of a day.
JudgedDays = dict[tuple[Key, int], list[Violation]]
JudgedChecks = dict[tuple[Key, int], list[Violation]]  # Under `check_key`.


def check_key(check: Check) -> tuple[Key, int]:
    """Whose set it is, and which rule. Unlike the check itself, it outlasts reading the term again."""
    return check.person.key if check.person else ("course", next(iter(check.courses), "")), check.number


def unsuitable(problem: Problem, course: Course, room: Room, staff: Sequence[str] = ()) -> Message | None:
    """Why a course cannot be held in a room, if it cannot. With no `staff`, whoever might teach it."""
    if course.rooms and room.id not in course.rooms:
        return say(_("%(room)s is not one of the rooms listed for %(course)s."), room=room.id, course=course.id)
    if not course.rooms and room.kind != course.room_kind:
        return say(_("%(room)s is not the kind of room that %(course)s needs."), room=room.id, course=course.id)
    if room.capacity is not None and room.capacity < (students := problem.headcount(course)):
        possible = problem.experts.get(course.subject, ()) if course.teachers is None else course.teachers
        if rulebook(problem).may_crowd(course, staff or possible):
            return None
        template = _("%(room)s seats %(seats)d, and %(course)s has %(students)d students.")
        return say(template, room=room.id, seats=room.capacity, course=course.id, students=students)
    return None


def idle_periods(problem: Problem, resource: Resource, day: int, lectures: Sequence[Lecture]) -> list[int]:
    """In any of the weeks."""
    idle = 0
    for _weeks, held in by_weeks(problem, lectures):
        idle |= idle_in(problem, resource, day, periods_of(held))
    return [period for period in range(idle.bit_length()) if idle >> period & 1]


# One lecture


def lecture_ends_with_its_day(problem: Problem, lecture: Lecture) -> Iterator[Violation]:
    if lecture.period + lecture.length > len(problem.bells_on(lecture.day)):
        template = _("%(course)s runs past the end of %(day)s.")
        message = say(template, course=lecture.course, day=problem.days[lecture.day])
        yield Violation("short_day", BROKEN, message, ("course", lecture.course), (lecture,))


def judge_lecture(problem: Problem, timetable: Timetable, lecture: Lecture) -> Iterator[Violation]:
    if problem.bells:
        yield from lecture_ends_with_its_day(problem, lecture)
    yield from lecture_has_a_room_that_suits(problem, timetable, lecture)


def lecture_has_a_room_that_suits(problem: Problem, timetable: Timetable, lecture: Lecture) -> Iterator[Violation]:
    course = problem.course[lecture.course]
    if lecture.room is None:
        if course.needs_room:
            message = say(_("%(course)s has no room."), course=course.id)
            yield Violation("no_room", BROKEN, message, course.key, (lecture,))
    elif not course.needs_room:
        message = say(_("%(course)s needs no room, but has %(room)s."), course=course.id, room=lecture.room)
        yield Violation("wrong_room", BROKEN, message, course.key, (lecture,))
    elif reason := unsuitable(problem, course, problem.room[lecture.room], timetable.staff(course)):
        yield Violation("wrong_room", BROKEN, reason, course.key, (lecture,))


# One day of one resource


class Day:
    """The lectures of one group, teacher, room or course on one day of some weeks that are alike."""

    def __init__(self, problem: Problem, resource: Resource, day: int, lectures: Sequence[Lecture], weeks: int) -> None:
        self.problem, self.resource, self.day, self.lectures, self.weeks = problem, resource, day, lectures, weeks
        self.busy = periods_of(lectures)

    def report(self, code: str, measure: str, template: str, amount: int, **values: int | Message) -> Violation:
        day = in_weeks(self.problem, self.problem.days[self.day], self.weeks)
        message = say(template, name=self.resource.id, day=day, **values)
        return Violation(
            code, measure, message, self.resource.key, tuple(self.lectures), amount * self.weeks.bit_count()
        )


def one_place_at_a_time(
    problem: Problem, key: Key, day: int, period: int, at_once: Sequence[Lecture]
) -> Iterator[Violation]:
    for weeks, lectures in by_weeks(problem, at_once):
        if len(lectures) > 1:
            message = say(
                _("%(name)s is booked twice on %(when)s: %(courses)s."),
                name=key[1],
                when=in_weeks(problem, problem.when(day, period), weeks),
                courses=names(lecture.course for lecture in lectures),
            )
            yield Violation("clash", BROKEN, message, key, tuple(lectures), len(lectures) - 1)


def chart_is_respected(
    problem: Problem, resource: Resource, day: int, period: int, lectures: Sequence[Lecture]
) -> Violation:
    values: dict[str, str | Message] = {"name": resource.id, "when": problem.when(day, period)}
    if resource.mark(day, period) == UNAVAILABLE:
        message = say(_("%(name)s is unavailable on %(when)s."), **values)
        return Violation("unavailable", BROKEN, message, resource.key, tuple(lectures), len(lectures))
    message = say(_("%(name)s would rather not be used on %(when)s."), **values)
    amount = sum(weeks_of(problem)[lecture.weeks].bit_count() for lecture in lectures)
    return Violation("rather_not", "rather_not", message, resource.key, tuple(lectures), amount)


def judge_periods(problem: Problem, resource: Resource, day: int, lectures: Sequence[Lecture]) -> list[Violation]:
    busy: dict[int, list[Lecture]] = {}
    for lecture in lectures:
        for period in range(lecture.period, lecture.period + lecture.length):
            busy.setdefault(period, []).append(lecture)
    found = [
        v for p, its in busy.items() if len(its) > 1 for v in one_place_at_a_time(problem, resource.key, day, p, its)
    ]
    if resource.availability:
        marks = resource.availability[day]
        found += (
            chart_is_respected(problem, resource, day, p, its) for p, its in busy.items() if marks[p] != AVAILABLE
        )
    return found


def daily_hours_are_limited(day: Day) -> Iterator[Violation]:
    limit, busy = day.resource.daily_limit, day.busy.bit_count()
    if limit is not None and busy > limit:
        measure = "over_daily" if day.resource.role == "course" else "over_days"
        template = _("%(name)s has %(hours)s on %(day)s; the limit is %(limit)d.")
        yield day.report("long_day", measure, template, busy - limit, hours=hours(busy), limit=limit)


def nobody_waits(day: Day) -> Iterator[Violation]:
    if idle := idle_in(day.problem, day.resource, day.day, day.busy).bit_count():
        template = _("%(name)s waits %(hours)s on %(day)s.")
        yield day.report("idle", f"{day.resource.role}_idle", template, idle, hours=hours(idle))


def hours_of_a_course_are_adjacent(day: Day) -> Iterator[Violation]:
    if gaps(day.busy):
        yield day.report("split", "split_days", _("The hours of %(name)s are apart on %(day)s."), 1)


def a_group_stays_in_its_room(day: Day) -> Iterator[Violation]:
    route = [lecture.room for lecture in sorted(day.lectures, key=lambda x: x.period) if lecture.room is not None]
    if changes := sum(here != there for here, there in pairwise(route)):
        yield day.report("room_change", "room_changes", _("%(name)s changes room on %(day)s."), changes)


DAY_RULES = {
    "room": (),
    "course": (daily_hours_are_limited, hours_of_a_course_are_adjacent),
    "teacher": (daily_hours_are_limited, nobody_waits),
    "group": (daily_hours_are_limited, nobody_waits, a_group_stays_in_its_room),
}


def judge_day(problem: Problem, key: Key, day: int, lectures: Sequence[Lecture]) -> list[Violation]:
    resource = problem.resource[key]
    found = judge_periods(problem, resource, day, lectures)
    for weeks, held in by_weeks(problem, lectures):
        if held:
            booked = Day(problem, resource, day, held, weeks)
            found += [violation for rule in DAY_RULES[key[0]] for violation in rule(booked)]
    return found


# One week


def too_many_hours(teacher: Teacher, load: int, who: Message | str, weeks: int) -> Iterator[Violation]:
    if teacher.max_hours is not None and load > teacher.max_hours:
        template = _("%(name)s has %(hours)s a week; the limit is %(limit)d.")
        message = say(template, name=who, hours=hours(load), limit=teacher.max_hours)
        yield Violation("many_hours", "over_hours", message, teacher.key, (), (load - teacher.max_hours) * weeks)


def weeks_are_limited(problem: Problem, teacher: Teacher, lectures: Sequence[Lecture]) -> Iterator[Violation]:
    """Where weeks differ, `max_hours` is for the lectures of each, and no longer for the courses given."""
    if teacher.max_days is None and (teacher.max_hours is None or not problem.weeks):
        return
    for weeks, held in by_weeks(problem, lectures):
        who, days = in_weeks(problem, teacher.id, weeks), len({lecture.day for lecture in held})
        if teacher.max_days is not None and days > teacher.max_days:
            template = _("%(name)s teaches on too many days: %(days)d, where the limit is %(limit)d.")
            message = say(template, name=who, days=days, limit=teacher.max_days)
            yield Violation(
                "many_days", "over_days", message, teacher.key, (), (days - teacher.max_days) * weeks.bit_count()
            )
        if problem.weeks:
            yield from too_many_hours(teacher, sum(lecture.length for lecture in held), who, weeks.bit_count())


def every_hour_is_placed_once(course: Course, lectures: Sequence[Lecture]) -> Iterator[Violation]:
    is_weekly = not (course.weeks or course.block_weeks or any(lecture.weeks for lecture in lectures))
    if is_weekly and sorted(lecture.length for lecture in lectures) == sorted(course.lengths):
        return
    blocks, strays = matched(course, lectures)
    if missing := sum(block.length for block in blocks):
        message = say(_("%(course)s: %(hours)s without a place."), course=course.id, hours=hours(missing))
        yield Violation("unplaced", "unplaced", message, course.key, (), missing)
    if surplus := {(lecture.length, lecture.weeks) for lecture in strays}:
        message = say(_("%(course)s has lectures that it does not ask for."), course=course.id)
        yield Violation(
            "surplus", BROKEN, message, course.key, tuple(x for x in lectures if (x.length, x.weeks) in surplus)
        )


# The staffing


def teacher_knows_the_subject(
    problem: Problem, timetable: Timetable, course: Course, lectures: Sequence[Lecture]
) -> Iterator[Violation]:
    if course.teachers is not None:
        return
    teacher = timetable.teachers.get(course.id)
    if teacher is None and lectures:
        message = say(_("%(course)s has no teacher."), course=course.id)
        yield Violation("no_teacher", BROKEN, message, course.key, tuple(lectures))
    elif teacher is not None and course.subject not in problem.teacher[teacher].subjects:
        template = _("%(name)s does not have the subject %(subject)s, which %(course)s needs.")
        message = say(template, name=teacher, subject=course.subject, course=course.id)
        yield Violation("expertise", BROKEN, message, ("teacher", teacher), tuple(lectures))


def loads_are_limited(problem: Problem, teacher: Teacher, courses: Sequence[Course]) -> Iterator[Violation]:
    if teacher.max_courses is not None and len(courses) > teacher.max_courses:
        template = _("%(name)s has too many courses: %(count)d, where the limit is %(limit)d.")
        message = say(template, name=teacher.id, count=len(courses), limit=teacher.max_courses)
        yield Violation("many_courses", "over_courses", message, teacher.key, (), len(courses) - teacher.max_courses)
    if not problem.weeks:
        yield from too_many_hours(teacher, sum(course.hours for course in courses), teacher.id, 1)


def one_course_per_group(
    problem: Problem, teacher: Teacher, courses: Sequence[Course], booked: Bookings
) -> Iterator[Violation]:
    if not problem.one_course_per_group:
        return
    for group, count in Counter(group for course in courses for group in course.groups).items():
        if count > 1:
            shared = [course for course in courses if group in course.groups]
            template = _("%(name)s has more than one course with %(group)s: %(courses)s.")
            message = say(template, name=teacher.id, group=group, courses=names(course.id for course in shared))
            lectures = tuple(lecture for course in shared for lecture in week_of(booked, course.key))
            yield Violation("same_group", BROKEN, message, teacher.key, lectures)


def judge_course(
    problem: Problem, timetable: Timetable, course: Course, lectures: Sequence[Lecture]
) -> Iterator[Violation]:
    for lecture in lectures:
        yield from judge_lecture(problem, timetable, lecture)
    yield from every_hour_is_placed_once(course, lectures)
    yield from teacher_knows_the_subject(problem, timetable, course, lectures)


def judge_teacher(
    problem: Problem, teacher: Teacher, courses: Sequence[Course], booked: Bookings
) -> Iterator[Violation]:
    yield from weeks_are_limited(problem, teacher, week_of(booked, teacher.key))
    yield from loads_are_limited(problem, teacher, courses)
    yield from one_course_per_group(problem, teacher, courses, booked)


def loads(problem: Problem, timetable: Timetable) -> dict[str, list[Course]]:
    """Each teacher's courses."""
    found: dict[str, list[Course]] = {teacher.id: [] for teacher in problem.teachers}
    for course in problem.courses:
        for teacher in timetable.staff(course):
            found[teacher].append(course)
    return found


def violations(
    problem: Problem,
    timetable: Timetable,
    start: Timetable | None = None,
    booked: Bookings | None = None,
    judged: JudgedDays | None = None,
    checked: JudgedChecks | None = None,
) -> list[Violation]:
    """Everything that the score counts, except the rooms used. `judged` and `checked` are trusted, and filled in."""
    booked = bookings(problem, timetable) if booked is None else booked
    judged, checked = {} if judged is None else judged, {} if checked is None else checked
    found: list[Violation] = []
    for key, days in booked.items():
        for day, lectures in days.items():
            if (key, day) not in judged:
                judged[key, day] = judge_day(problem, key, day, lectures)
            found += judged[key, day]
    for course in problem.courses:
        if (week := (course.key, WHOLE_WEEK)) not in judged:
            judged[week] = list(judge_course(problem, timetable, course, week_of(booked, course.key)))
        found += judged[week]
    for name, courses in loads(problem, timetable).items():
        if (week := (("teacher", name), WHOLE_WEEK)) not in judged:
            judged[week] = list(judge_teacher(problem, problem.teacher[name], courses, booked))
        found += judged[week]
    judge = Judge(problem, timetable, partial(week_of, booked))
    for check in rulebook(problem).checks:
        if (case := check_key(check)) not in checked:
            checked[case] = list(judge.violations(check))
        found += checked[case]
    found += student_clashes(problem, timetable.lectures)
    if start is not None:
        found += changes_since(problem, timetable, start)
        found += held_teachers_stay(timetable, start)
    return found
