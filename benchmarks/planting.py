"""Terms that are drawn around a timetable with no idle period and the fewest rooms, so that their optimum is known."""

from __future__ import annotations

import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from solver.problem import Chart, Course, Group, Lecture, Period, Problem, Room, Teacher, Timetable

DAYS, PERIODS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday"), 14
SHIFTS = range(9), range(5, PERIODS)
GROUPS, HOURS = 12, 381  # Of a programme.
LOAD = 3  # It gives a programme about 30 teachers, as the real term has.
TERM = 14
WEEKS = {
    "odd": "10" * (TERM // 2),
    "even": "01" * (TERM // 2),
    "first half": "1" * (TERM // 2) + "0" * (TERM // 2),
    "second half": "0" * (TERM // 2) + "1" * (TERM // 2),
}
FORTNIGHTLY, HALVES = ("odd", "even"), ("first half", "second half")
LAB_SHARE, HALF_SHARE = 0.75, 0.65  # Of the courses; of those without a lab.

Cell = tuple[int, int, int]  # A group, a day and a period.


def chart(days: list[range]) -> Chart:
    return tuple("".join("01"[period in day] for period in range(PERIODS)) for day in days)


def stays(groups: int, rooms: int, rng: random.Random) -> dict[int, tuple[int, range]]:
    """One day: each group's room and periods. Every room is full, with a group of each shift or with three."""
    early, late = (rng.sample(range(shift, groups, 2), groups // 2) for shift in (0, 1))
    found = {}
    for room in range(rooms):
        ends = begins = rng.randint(6, 8)
        if room < groups - 2 * rooms:
            ends, begins = SHIFTS[1].start, SHIFTS[0].stop
            found[max(early, late, key=len).pop()] = room, range(ends, begins)
        found[early.pop()], found[late.pop()] = (room, range(ends)), (room, range(begins, PERIODS))
    return found


def attended(groups: int, rooms: int, hours: int, rng: random.Random) -> dict[Cell, int]:
    """The room of each hour. Days lose a first or last period until so many hours are left."""
    week = {(group, day): its for day in range(len(DAYS)) for group, its in stays(groups, rooms, rng).items()}
    for key in rng.sample(list(week), rooms * len(DAYS) * PERIODS - hours):
        room, periods = week[key]
        week[key] = room, rng.choice((periods[1:], periods[:-1]))
    return {(group, day, period): room for (group, day), (room, periods) in week.items() for period in periods}


def staffed(cells: list[Cell], load: int, rng: random.Random) -> dict[Cell, int]:
    """A teacher for each hour of a programme, such that none waits or has a group for over two hours a day."""
    found: dict[Cell, int] = {}
    latest: dict[tuple[int, int], int] = {}  # The period, by teacher and day.
    loads: list[Counter[int]] = []  # Each teacher's hours, by group.
    daily = Counter[tuple[int, int, int]]()
    for group, day, period in sorted(rng.sample(cells, len(cells)), key=lambda cell: cell[1:]):
        appeal = {
            t: 4 * (group in hours) + 2 * daily[t, group, day] + ((t, day) in latest) + rng.random()
            for t, hours in enumerate(loads)
            if latest.get((t, day), period - 1) == period - 1
            and daily[t, group, day] < 2
            and (hours[group] < 6 if group in hours else len(hours) < load)
        }
        teacher = max(appeal, key=appeal.__getitem__, default=len(loads))
        loads += [Counter()] * (teacher == len(loads))
        found[group, day, period], latest[teacher, day] = teacher, period
        loads[teacher][group] += 1
        daily[teacher, group, day] += 1
    return found


def joined(hours: list[Lecture]) -> Iterator[Lecture]:
    """A course's adjacent hours as doubles."""
    for x in hours:
        if x._replace(period=x.period - 1) not in hours:
            yield x._replace(length=1 + (x._replace(period=x.period + 1) in hours))


def teacher_of(name: str, courses: dict[Course, list[Lecture]], rng: random.Random) -> Teacher:
    """One who has a few periods to spare on each side of a day's lectures."""
    days = []
    for day in range(len(DAYS)):
        busy = [period for its in courses.values() for x in its if x.day == day for period in x.periods]
        busy = busy or [rng.randrange(PERIODS)]
        days.append(range(min(busy) - rng.randint(0, 2), max(busy) + 1 + rng.randint(0, 2)))
    subjects = tuple(sorted({course.subject for course in courses}))
    return Teacher(name, subjects, max_courses=len(courses) + rng.randint(0, 1), availability=chart(days))


def planted(programmes: int, seed: int, *, doubles: bool = False, load: int = LOAD) -> tuple[Problem, Timetable]:
    """A term with no weeks, and a best timetable. Its rooms are the fewest that could hold its hours.

    No teacher has more courses than `load` in it.
    """
    rng, groups, hours = random.Random(seed), programmes * GROUPS, programmes * HOURS
    fewest = -(-hours // (len(DAYS) * PERIODS))
    cells, taught = attended(groups, fewest, hours, rng), defaultdict[tuple[str, int], list[Lecture]](list)
    for programme in range(programmes):
        for cell, number in staffed([x for x in cells if x[0] // GROUPS == programme], load, rng).items():
            group, name = cell[0], f"T{programme}.{number}"
            taught[name, group].append(Lecture(f"G{group} {name}", *cell[1:], 1, f"R{cells[cell]}"))
    loads, subjects = defaultdict[str, dict[Course, list[Lecture]]](dict), Counter[int]()
    for (name, group), lectures in rng.sample(list(taught.items()), len(taught)):
        subjects[group] += 1
        its = list(joined(lectures)) if doubles else lectures
        subject, blocks = f"S{group // 4}.{subjects[group]}", tuple(x.length for x in its)
        loads[name][Course(its[0].course, subject, (f"G{group}",), len(lectures), blocks=blocks)] = its
    problem = Problem(
        f"Planted, {programmes} programmes",
        DAYS,
        tuple(Period(f"{7 + p:02}:00", f"{7 + p:02}:55") for p in range(PERIODS)),
        tuple(Room(f"R{n}") for n in range(2 * fewest)),
        tuple(Group(f"G{n}", availability=chart([SHIFTS[n % 2]] * len(DAYS))) for n in range(groups)),
        tuple(teacher_of(name, courses, rng) for name, courses in loads.items()),
        tuple(course for courses in loads.values() for course in courses),
    )
    chosen = {course.id: name for name, courses in loads.items() for course in courses}
    return problem, Timetable(tuple(x for courses in loads.values() for its in courses.values() for x in its), chosen)


def with_weeks(problem: Problem, best: Timetable, seed: int) -> tuple[Problem, Timetable]:
    """Most courses share some lectures' places with a new one, in turns, so every week is as full as before."""
    rng, courses, lectures, added = random.Random(seed), list[Course](), list[Lecture](), Counter[str]()
    for course in problem.courses:
        its, staff = [x for x in best.lectures if x.course == course.id], best.staff(course)
        rng.shuffle(its)
        course = replace(course, blocks=tuple(x.length for x in its))
        new = replace(course, id=f"{course.id} B", subject=f"{course.subject} B", teachers=staff)
        if rng.random() < LAB_SHARE:
            *weekly, last = its
            one, other = rng.sample(FORTNIGHTLY, 2)
            courses.append(replace(course, block_weeks=(*[()] * len(weekly), FORTNIGHTLY)))
            courses.append(replace(new, hours=last.length, blocks=(last.length,), weeks=FORTNIGHTLY))
            lectures += [*weekly, last._replace(weeks=one), last._replace(course=new.id, weeks=other)]
        elif rng.random() < HALF_SHARE:
            courses += [replace(course, weeks=HALVES[:1]), replace(new, weeks=HALVES[1:])]
            lectures += [x._replace(course=c.id, weeks=c.weeks[0]) for c in courses[-2:] for x in its]
        else:
            courses.append(course)
            lectures += its
            continue
        added.update(staff)
    teachers = tuple(replace(t, max_courses=t.max_courses and t.max_courses + added[t.id]) for t in problem.teachers)
    problem = replace(problem, courses=tuple(courses), teachers=teachers, weeks=WEEKS, one_course_per_group=False)
    return problem, replace(best, lectures=tuple(lectures))
