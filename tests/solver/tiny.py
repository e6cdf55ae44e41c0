"""Random tiny terms with every feature, and their true optimum by trying every timetable against the plain rules."""

import os
import random
from dataclasses import replace
from itertools import islice, product

from solver.problem import Course, Group, Lecture, Period, Room, Rule, Student, Teacher, Timetable, Walk
from solver.rules import unsuitable, users
from solver.rules.kinds import CATALOGUE
from solver.score import score
from tests.builders import term

EXAMPLES = int(os.environ.get("PUVTT_EXAMPLES", 100))


def random_term(seed, *, days=2, periods=3, courses=3, most_hours=4, people=2):
    """A problem and a starting timetable, which may be partial, clashing and locked."""
    rng = random.Random(seed)

    def maybe(value, chance=0.25):
        return value if rng.random() < chance else None

    def chart(chance):
        return maybe(tuple("".join(rng.choices("1?0", (6, 1, 2), k=periods)) for _ in range(days)), chance)

    def some(items, *counts):
        return tuple(item.id for item in rng.sample(items, min(len(items), rng.choice(counts))))

    rooms = [
        Room(f"R{n}", maybe(rng.choice((20, 40))), maybe("lab", 0.15), availability=chart(0.2))
        for n in range(rng.randint(1, people + 1))
    ]
    groups = [
        Group(f"G{n}", None, maybe(15, 0.5), maybe(rng.randint(1, periods - 1)), availability=chart(0.3))
        for n in range(people)
    ]
    teachers = [
        Teacher(
            f"T{n}",
            tuple(rng.sample("ABC", rng.randint(1, 3))),
            *(maybe(rng.randint(1, most)) for most in (2, most_hours, periods - 1, max(1, days - 1))),
            availability=chart(0.5),
        )
        for n in range(people + rng.randint(0, 1))
    ]
    wanted, left = [], most_hours
    while left and len(wanted) < courses:
        hours = rng.randint(1, min(3, left))
        left -= hours
        wanted.append(
            Course(
                f"C{len(wanted)}",
                rng.choice("ABC"),
                some(groups, 0, 1, 1, 1, 1, 2),
                hours,
                teachers=maybe(some(teachers, 0, 1, 1, 2), 0.3),
                blocks=maybe((2, 1)[: hours - 1], 0.3) or (),
                max_per_day=maybe(1, 0.15),
                room_kind=maybe("lab", 0.08),
                rooms=maybe(some(rooms, 1, 2), 0.15) or (),
                needs_room=rng.random() < 0.9,
                availability=chart(0.4),
            )
        )
    problem = term(
        *wanted,
        days=days,
        periods=periods,
        rooms=rooms,
        groups=groups,
        teachers=teachers,
        one_course_per_group=rng.random() < 0.6,
    )
    lectures, chosen = [], {}
    for course in wanted if rng.random() < 0.5 else ():
        if course.teachers is None and rng.random() < 0.5 and course.subject in problem.experts:
            chosen[course.id] = rng.choice(problem.experts[course.subject])
        for length in course.lengths:
            if rng.random() < 0.7:
                room = maybe(rng.choice(rooms).id, 0.6) if course.needs_room else None
                lectures.append(
                    Lecture(
                        course.id,
                        rng.randrange(days),
                        rng.randint(0, periods - length),
                        length,
                        room,
                        rng.random() < 0.6 / most_hours,
                    )
                )
    return problem, Timetable(tuple(lectures), chosen, frozenset(name for name in chosen if rng.random() < 0.2))


def upset_term(seed):
    """A term with like rooms, and a timetable that was valid until one teacher's or room's chart was drawn again."""
    rng = random.Random(seed)
    problem, _ = random_term(seed, periods=2 + seed % 2, most_hours=4 - seed % 2)
    teachers = tuple(replace(teacher, subjects=tuple("ABC")) for teacher in problem.teachers[:2])
    courses = tuple(replace(c, teachers=None, rooms=(), room_kind=None) for c in problem.courses)
    problem = replace(problem, rooms=(Room("R0"), Room("R1"), Room("R2")), teachers=teachers, courses=courses)
    timetables = list(every_timetable(problem, Timetable()))
    start = max(rng.sample(timetables, min(20, len(timetables))), key=lambda found: len(found.lectures))
    kind = rng.choice(("rooms", "teachers"))
    first, *others = getattr(problem, kind)
    chart = tuple("".join(rng.choices("01", k=len(problem.periods))) for _ in problem.days)
    return replace(problem, **{kind: (replace(first, availability=chart), *others)}), start


def random_rule(problem, rng, kind):
    def some(items, least=1):
        names = [item.id for item in items]
        return tuple(rng.sample(names, rng.randint(min(least, len(names)), len(names))))

    def choice(items):
        return "all" if rng.random() < 0.5 else some(items)

    keys = {key: choice(getattr(problem, key)) for key in ("teachers", "groups") if rng.random() < 0.35}
    if not keys:
        keys["each"] = rng.random() < 0.35
    if rng.random() < 0.4:
        keys["courses"] = some(problem.courses, 2)
    if rng.random() < 0.15:
        keys["subjects"] = tuple(rng.sample("ABC", 2))
    least = rng.randint(1, 2)
    values = {
        "per": rng.choice(("day", "week")),
        "times": tuple("".join(rng.choices("10", (3, 2), k=len(problem.periods))) for _ in problem.days),
        "minutes": rng.choice((0, 10, 30)),
        "rooms": some(problem.rooms),
    }
    keys |= {key: values[key] for key in kind.takes if key in kind.needs or (key in values and rng.random() < 0.6)}
    ranges = ({"min": least}, {"max": least - 1}, {"max": least}, {"min": least, "max": 2})
    if taken := [ends for ends in ranges if ends.keys() <= set(kind.takes)]:
        keys |= rng.choice(taken)
    return Rule(kind.name, weight=rng.choice((None, None, 1, 1, 3)), active=rng.random() < 0.95, **keys)


def with_rules(problem, seed, count, kind=None):
    """The term with buildings, recesses and so many rules. The first is of this kind, if one is given."""
    rng = random.Random(seed)
    problem = replace(
        problem,
        periods=tuple(
            Period(f"{8 + p:02}:00", f"{8 + p:02}:{rng.choice((40, 59))}") for p in range(len(problem.periods))
        ),
        rooms=tuple(replace(room, building=rng.choice(("N", "N", "S", "S", None))) for room in problem.rooms),
    )
    kinds = [kind, *rng.choices(list(CATALOGUE), k=count - 1)] if kind else rng.choices(list(CATALOGUE), k=count)
    if "oversized" in kinds:
        chart = tuple("".join(rng.choices("001", k=len(problem.periods))) for _ in problem.days)
        snug, *others = (replace(r, capacity=rng.choice((30, 70, 70))) for r in problem.rooms)
        courses = tuple(replace(c, students=rng.choice((None, 15, 15))) for c in problem.courses)
        problem = replace(problem, rooms=(replace(snug, capacity=15, availability=chart), *others), courses=courses)
    elif "seats" in kinds:
        problem = replace(problem, rooms=tuple(replace(r, capacity=rng.choice((13, 14, 29))) for r in problem.rooms))
    return replace(problem, rules=tuple(random_rule(problem, rng, CATALOGUE[name]) for name in kinds))


PATTERNS = (
    {"odd": "10", "even": "01"},
    {"odd": "101", "even": "010"},
    {"odd": "1010", "even": "0101", "early": "1100", "late": "0011"},
    {"a": "110", "b": "011", "c": "101"},  # They meet in pairs, and never all three.
)


def with_weeks(problem, start, seed):
    """The term and its start with patterns, and often with a day's own bells and a walk. Give it rules first."""
    rng = random.Random(seed)
    weeks = rng.choice(PATTERNS)

    def choice():
        return tuple(rng.sample(list(weeks), rng.choice((0, 1, 1, 1, 2))))

    courses = tuple(
        replace(c, block_weeks=tuple(choice() for _ in c.lengths))
        if rng.random() < 0.25
        else replace(c, weeks=choice())
        for c in problem.courses
    )
    count = len(problem.periods) - rng.randint(0, 1)
    bells = {
        problem.days[-1]: tuple(Period(f"{9 + p:02}:00", f"{9 + p:02}:{rng.choice((30, 55))}") for p in range(count))
    }
    problem = replace(
        problem,
        courses=courses,
        weeks=weeks,
        bells=bells if rng.random() < 0.4 else {},
        walks=(Walk(("N", "S"), rng.choice((3, 10, 25, 70))),) if rng.random() < 0.8 else (),
    )
    blocks = {course.id: list(course.wanted) for course in courses}

    def patterned(lecture):
        block = next(block for block in blocks[lecture.course] if block.length == lecture.length)
        blocks[lecture.course].remove(block)
        return lecture._replace(weeks=rng.choice(block.weeks))

    return problem, replace(start, lectures=tuple(map(patterned, start.lectures)))


def crowded_term(seed):
    """Groups that share only like rooms and a period or two, in patterns that a pool cannot just count."""
    rng = random.Random(seed)
    weeks, periods = rng.choice(PATTERNS[2:]), rng.choice((1, 1, 2))
    courses = []
    for n, name in enumerate(rng.sample(list(weeks), 3) + [rng.choice(list(weeks))] * (periods == 1)):
        hours, other = rng.randint(1, periods), rng.choice(list(weeks)) if rng.random() < 0.25 else name
        choices = tuple(dict.fromkeys((name, other)))
        courses.append(Course(f"C{n}", "A", (f"G{n}",), hours, teachers=(), blocks=(hours,), weeks=choices))
    rooms = [Room(f"R{n}") for n in range(rng.randint(2, 3))]
    lectures = (
        Lecture(c.id, 0, 0, c.hours, rng.choice((None, "R0", "R1")), rng.random() < 0.2, rng.choice(c.weeks))
        for c in courses
        if rng.random() < 0.5
    )
    return term(*courses, days=1, periods=periods, rooms=rooms, weeks=weeks), Timetable(tuple(lectures))


def with_students(problem, seed):
    """Some are alike, some are in two groups, and some list a course of their own group."""
    rng = random.Random(seed)

    def some(items, *counts):
        return tuple(item.id for item in rng.sample(items, min(len(items), rng.choice(counts))))

    choices = [(some(problem.groups, 0, 0, 1, 1, 2), some(problem.courses, 1, 2, 3)) for _ in range(rng.randint(1, 3))]
    return replace(problem, students=tuple(Student(f"S{n}", *rng.choice(choices)) for n in range(rng.randint(1, 5))))


def every_timetable(problem, start):
    """All whose teachers may be chosen, that have no double booking and use nobody who is unavailable."""
    held = start.locks().teachers
    open_courses = [course for course in problem.courses if course.teachers is None]
    choices = [[held[c.id]] if c.id in held else [None, *problem.experts.get(c.subject, ())] for c in open_courses]
    wanted = [(course, block) for course in problem.courses for block in course.wanted]
    for picked in product(*choices):
        staffed = Timetable((), {course.id: name for course, name in zip(open_courses, picked, strict=True) if name})
        if score(problem, staffed).broken:
            continue
        options = []
        for course, (length, patterns) in wanted:
            rooms = [r.id for r in problem.rooms if not unsuitable(problem, course, r)] if course.needs_room else [None]
            options.append([])
            days = range(len(problem.days))
            starts = [(day, period) for day in days for period in range(len(problem.bells_on(day)) - length + 1)]
            for (day, period), room, pattern in product(starts, rooms, patterns):
                lecture = Lecture(course.id, day, period, length, room, weeks=pattern)
                weeks = [
                    week
                    for week, mark in enumerate(problem.weeks.get(pattern, "1" * problem.week_count))
                    if mark == "1"
                ]
                uses = set(product(users(problem, staffed, lecture), [day], lecture.periods, weeks))
                has_teacher = course.teachers is not None or course.id in staffed.teachers
                if has_teacher and all(problem.resource[key].mark(d, p) != "0" for key, d, p, _week in uses):
                    options[-1].append((lecture, uses))

        def extend(at, first, lectures, used, options=options):
            if at == len(wanted):
                yield lectures
                return
            alike = at + 1 < len(wanted) and wanted[at + 1] == wanted[at]
            yield from extend(at + 1, len(options[at]) if alike else 0, lectures, used)
            for index, (lecture, uses) in enumerate(options[at][first:], start=first):
                if used.isdisjoint(uses):
                    yield from extend(at + 1, index + 1 if alike else 0, (*lectures, lecture), used | uses)

        for lectures in extend(0, 0, (), frozenset()):
            yield Timetable(lectures, staffed.teachers)


def best_scores(problem, start):
    """The scores of the valid timetables that place the most hours. Empty if the locks contradict each other."""
    by_hours, locked = {}, {x.spot for x in start.locks().lectures}
    if len(locked) < len(start.locks().lectures):
        return set()
    for timetable in every_timetable(problem, start):
        if not locked or locked <= {x.spot for x in timetable.lectures}:
            by_hours.setdefault(sum(x.length for x in timetable.lectures), []).append(timetable)

    for hours in sorted(by_hours, reverse=True):
        if valid := {s for t in by_hours[hours] if not (s := score(problem, t, start)).broken}:
            return valid
    return set()


def is_quickly_tried(problem, start, most=40 * EXAMPLES):
    """A few terms have so many timetables that they would take longer than all the others. More examples admit more."""
    return next(islice(every_timetable(problem, start), most, None), None) is None
