"""The rules that every term has.

Each rule looks at one lecture, one day of one resource, or the staffing, so an edit can be judged
by running only the rules that it touches.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise

from solver.messages import Message, hours, names, say
from solver.messages import gettext_noop as _
from solver.problem import RATHER_NOT, UNAVAILABLE, Course, Lecture, Problem, Resource, Room, Teacher, Timetable
from solver.rules.judging import Judge, idle_in, periods_of
from solver.rules.sets import Check, Key, rulebook
from solver.rules.violation import BROKEN, Violation

Bookings = dict[Key, dict[int, list[Lecture]]]


WHOLE_WEEK = -1  # In `JudgedDays`, in place of a day.
JudgedDays = dict[tuple[Key, int], list[Violation]]
JudgedChecks = dict[tuple[Key, int], list[Violation]]  # Under `check_key`.


def check_key(check: Check) -> tuple[Key, int]:
    """Whose set it is, and which rule. Unlike the check itself, it outlasts reading the term again."""
    return check.person.key if check.person else ("course", next(iter(check.courses), "")), check.number


def users(problem: Problem, timetable: Timetable, lecture: Lecture) -> list[Key]:
    """Everyone and everything that a lecture keeps busy."""
    course = problem.course[lecture.course]
    found = [("group", group) for group in course.groups]
    found += [("teacher", teacher) for teacher in timetable.staff(course)]
    if lecture.room is not None:
        found.append(("room", lecture.room))
    return [*found, course.key]


def bookings(problem: Problem, timetable: Timetable) -> Bookings:
    """Each resource's lectures, by day."""
    found: Bookings = defaultdict(lambda: defaultdict(list))
    for lecture in timetable.lectures:
        for key in users(problem, timetable, lecture):
            found[key][lecture.day].append(lecture)
    return found


def unsuitable(problem: Problem, course: Course, room: Room, staff: Sequence[str] = ()) -> Message | None:
    """Why a course cannot be held in a room, if it cannot. With no `staff`, whoever might teach it."""
    if course.rooms and room.id not in course.rooms:
        return say(_("%(room)s is not one of the rooms listed for %(course)s."), room=room.id, course=course.id)
    if not course.rooms and room.kind != course.room_kind:
        return say(_("%(room)s is not the kind of room that %(course)s needs."), room=room.id, course=course.id)
    if room.capacity is not None and room.capacity < (students := problem.students(course)):
        possible = problem.experts.get(course.subject, ()) if course.teachers is None else course.teachers
        if rulebook(problem).may_crowd(course, staff or possible):
            return None
        template = _("%(room)s seats %(seats)d, and %(course)s has %(students)d students.")
        return say(template, room=room.id, seats=room.capacity, course=course.id, students=students)
    return None


def idle_periods(problem: Problem, resource: Resource, day: int, lectures: Iterable[Lecture]) -> list[int]:
    idle = idle_in(problem, resource, day, periods_of(lectures))
    return [period for period in range(idle.bit_length()) if idle >> period & 1]


def missing_lengths(course: Course, lectures: Iterable[Lecture]) -> list[int]:
    """The lengths of the course's lectures that have no place yet, longest first."""
    return sorted((Counter(course.lengths) - Counter(lecture.length for lecture in lectures)).elements(), reverse=True)


# One lecture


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
    """The lectures of one group, teacher, room or course on one day."""

    def __init__(self, problem: Problem, resource: Resource, day: int, lectures: Sequence[Lecture]) -> None:
        self.problem, self.resource, self.day, self.lectures = problem, resource, day, lectures
        self.busy: dict[int, list[Lecture]] = {}
        for lecture in lectures:
            for period in range(lecture.period, lecture.period + lecture.length):
                self.busy.setdefault(period, []).append(lecture)

    def report(self, code: str, measure: str, template: str, amount: int, **values: int | Message) -> Violation:
        message = say(template, name=self.resource.id, day=self.problem.days[self.day], **values)
        return Violation(code, measure, message, self.resource.key, tuple(self.lectures), amount)


def one_place_at_a_time(day: Day) -> Iterator[Violation]:
    for period, lectures in day.busy.items():
        if len(lectures) > 1:
            message = say(
                _("%(name)s is booked twice on %(when)s: %(courses)s."),
                name=day.resource.id,
                when=day.problem.when(day.day, period),
                courses=names(lecture.course for lecture in lectures),
            )
            yield Violation("clash", BROKEN, message, day.resource.key, tuple(lectures), len(lectures) - 1)


def charts_are_respected(day: Day) -> Iterator[Violation]:
    if not day.resource.availability:
        return
    marks = day.resource.availability[day.day]
    for period, lectures in day.busy.items():
        if marks[period] == UNAVAILABLE:
            code, measure, template = "unavailable", BROKEN, _("%(name)s is unavailable on %(when)s.")
        elif marks[period] == RATHER_NOT:
            code, measure, template = "rather_not", "rather_not", _("%(name)s would rather not be used on %(when)s.")
        else:
            continue
        message = say(template, name=day.resource.id, when=day.problem.when(day.day, period))
        yield Violation(code, measure, message, day.resource.key, tuple(lectures), len(lectures))


def daily_hours_are_limited(day: Day) -> Iterator[Violation]:
    limit = day.resource.daily_limit
    if limit is not None and len(day.busy) > limit:
        measure = "over_daily" if day.resource.role == "course" else "over_days"
        template = _("%(name)s has %(hours)s on %(day)s; the limit is %(limit)d.")
        yield day.report("long_day", measure, template, len(day.busy) - limit, hours=hours(len(day.busy)), limit=limit)


def nobody_waits(day: Day) -> Iterator[Violation]:
    if idle := idle_in(day.problem, day.resource, day.day, periods_of(day.lectures)).bit_count():
        template = _("%(name)s waits %(hours)s on %(day)s.")
        yield day.report("idle", f"{day.resource.role}_idle", template, idle, hours=hours(idle))


def hours_of_a_course_are_adjacent(day: Day) -> Iterator[Violation]:
    if max(day.busy) - min(day.busy) >= len(day.busy):
        yield day.report("split", "split_days", _("The hours of %(name)s are apart on %(day)s."), 1)


def a_group_stays_in_its_room(day: Day) -> Iterator[Violation]:
    route = [lecture.room for lecture in sorted(day.lectures, key=lambda x: x.period) if lecture.room is not None]
    if changes := sum(here != there for here, there in pairwise(route)):
        yield day.report("room_change", "room_changes", _("%(name)s changes room on %(day)s."), changes)


EVERY_DAY = (one_place_at_a_time, charts_are_respected, daily_hours_are_limited)
DAY_RULES = {
    "room": EVERY_DAY,
    "course": (*EVERY_DAY, hours_of_a_course_are_adjacent),
    "teacher": (*EVERY_DAY, nobody_waits),
    "group": (*EVERY_DAY, nobody_waits, a_group_stays_in_its_room),
}


def judge_day(problem: Problem, key: Key, day: int, lectures: Sequence[Lecture]) -> list[Violation]:
    if not lectures:
        return []
    booked = Day(problem, problem.resource[key], day, lectures)
    return [violation for rule in DAY_RULES[key[0]] for violation in rule(booked)]


# One week


def working_days_are_limited(teacher: Teacher, days_worked: int) -> Iterator[Violation]:
    if teacher.max_days is not None and days_worked > teacher.max_days:
        template = _("%(name)s teaches on too many days: %(days)d, where the limit is %(limit)d.")
        message = say(template, name=teacher.id, days=days_worked, limit=teacher.max_days)
        yield Violation("many_days", "over_days", message, teacher.key, (), days_worked - teacher.max_days)


def every_hour_is_placed_once(course: Course, lectures: Sequence[Lecture]) -> Iterator[Violation]:
    if sorted(lecture.length for lecture in lectures) == sorted(course.lengths):
        return
    if missing := sum(missing_lengths(course, lectures)):
        message = say(_("%(course)s: %(hours)s without a place."), course=course.id, hours=hours(missing))
        yield Violation("unplaced", "unplaced", message, course.key, (), missing)
    if surplus := Counter(lecture.length for lecture in lectures) - Counter(course.lengths):
        message = say(_("%(course)s has lectures that it does not ask for."), course=course.id)
        yield Violation("surplus", BROKEN, message, course.key, tuple(x for x in lectures if x.length in surplus))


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


def loads_are_limited(teacher: Teacher, courses: Sequence[Course]) -> Iterator[Violation]:
    if teacher.max_courses is not None and len(courses) > teacher.max_courses:
        template = _("%(name)s has too many courses: %(count)d, where the limit is %(limit)d.")
        message = say(template, name=teacher.id, count=len(courses), limit=teacher.max_courses)
        yield Violation("many_courses", "over_courses", message, teacher.key, (), len(courses) - teacher.max_courses)
    load = sum(course.hours for course in courses)
    if teacher.max_hours is not None and load > teacher.max_hours:
        template = _("%(name)s has %(hours)s a week; the limit is %(limit)d.")
        message = say(template, name=teacher.id, hours=hours(load), limit=teacher.max_hours)
        yield Violation("many_hours", "over_hours", message, teacher.key, (), load - teacher.max_hours)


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
        yield from lecture_has_a_room_that_suits(problem, timetable, lecture)
    yield from every_hour_is_placed_once(course, lectures)
    yield from teacher_knows_the_subject(problem, timetable, course, lectures)


def judge_teacher(
    problem: Problem, teacher: Teacher, courses: Sequence[Course], booked: Bookings
) -> Iterator[Violation]:
    yield from working_days_are_limited(teacher, len(booked.get(teacher.key, ())))
    yield from loads_are_limited(teacher, courses)
    yield from one_course_per_group(problem, teacher, courses, booked)


def week_of(booked: Bookings, key: Key) -> list[Lecture]:
    return [lecture for lectures in booked.get(key, {}).values() for lecture in lectures]


def loads(problem: Problem, timetable: Timetable) -> dict[str, list[Course]]:
    """Each teacher's courses."""
    found: dict[str, list[Course]] = {teacher.id: [] for teacher in problem.teachers}
    for course in problem.courses:
        for teacher in timetable.staff(course):
            found[teacher].append(course)
    return found


# Against an earlier timetable


def changes_since(problem: Problem, timetable: Timetable, start: Timetable) -> Iterator[Violation]:
    """Each lecture counts once, for the greatest of its changes: time, then teacher, then room."""
    now = {lecture.spot: lecture for lecture in timetable.lectures}
    for old in start.lectures:
        new, about = now.get(old.spot), ("course", old.course)
        teacher_changed = start.teachers.get(old.course) not in (None, timetable.teachers.get(old.course))
        if new is not None and old.room in (None, new.room) and not teacher_changed:
            continue
        where = say(_("%(course)s on %(when)s"), course=old.course, when=problem.when(old.day, old.period))
        if new is None:
            yield Violation("moved", "moved", say(_("%(lecture)s has moved."), lecture=where), about)
        elif teacher_changed and problem.course[old.course].teachers is None:
            yield Violation("restaffed", "restaffed", say(_("%(lecture)s has another teacher."), lecture=where), about)
        elif old.room not in (None, new.room):
            yield Violation("rehoused", "rehoused", say(_("%(lecture)s has another room."), lecture=where), about)
        if old.locked:
            yield Violation("lock", BROKEN, say(_("The lock on %(lecture)s does not hold."), lecture=where), about)


def held_teachers_stay(timetable: Timetable, start: Timetable) -> Iterator[Violation]:
    for course, teacher in start.teachers.items():
        if course in start.held_teachers and timetable.teachers.get(course) != teacher:
            message = say(_("%(course)s no longer has %(name)s, who is held for it."), course=course, name=teacher)
            yield Violation("lock", BROKEN, message, ("course", course))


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
    if start is not None:
        found += changes_since(problem, timetable, start)
        found += held_teachers_stay(timetable, start)
    return found
