"""What each feature of the format costs, on a generated term of realistic size: python -m benchmarks.features"""

from __future__ import annotations

import argparse
import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from benchmarks.common import SHOWN, brief, figures, header, row, time_to
from solver import rules
from solver.options import Options
from solver.pipeline import solve
from solver.problem import Course, Problem, Room, Teacher, Timetable
from solver.sample import sample_term


def variants(seed: int, seconds: float) -> Iterator[tuple[str, Problem, Timetable]]:
    rng, base, nothing = random.Random(seed), sample_term(seed), Timetable()
    solved = solve(base, Options(seconds=seconds)).timetable
    booked = rules.bookings(base, solved)

    def courses(*changed: Course) -> Problem:
        return replace(base, courses=tuple({**base.course, **{course.id: course for course in changed}}.values()))

    plain = courses(*(replace(c, blocks=(), room_kind=None) for c in base.courses))
    yield "single hours, rooms all alike", replace(plain, rooms=tuple(Room(r.id) for r in base.rooms)), nothing
    yield "the sample: doubles, a lab, two capacities", base, nothing
    yield (
        "doubles in every course",
        courses(*(replace(c, blocks=c.blocks or (2, *[1] * (c.hours - 2))) for c in base.courses)),
        nothing,
    )
    twins = [c for c in base.courses if c.groups[0].endswith("A") and c.subject.startswith("English")]
    shared = courses(*(replace(c, groups=(c.groups[0], c.groups[0][:-1] + "B")) for c in twins))
    kept = tuple(c for c in shared.courses if not (c.groups[0].endswith("B") and c.subject.startswith("English")))
    yield "shared lectures", replace(shared, courses=kept, rooms=(*base.rooms, Room("Hall", 80))), nothing
    taught = courses(*(replace(c, teachers=(solved.teachers[c.id], "Assistant")) for c in base.courses if c.room_kind))
    yield "co-teaching", replace(taught, teachers=(*base.teachers, Teacher("Assistant"))), nothing
    yield (
        "every room a different size",
        replace(base, rooms=tuple(replace(r, capacity=37 - n) if not r.kind else r for n, r in enumerate(base.rooms))),
        nothing,
    )
    charts = (
        tuple("".join(rng.choices("1?0", (17, 1, 2), k=len(base.periods))) for _ in base.days) for _ in base.rooms
    )
    yield (
        "room charts",
        replace(base, rooms=tuple(replace(r, availability=c) for r, c in zip(base.rooms, charts, strict=True))),
        nothing,
    )
    limited = []
    for teacher in base.teachers:
        days = [sum(x.length for x in lectures) for lectures in booked.get(teacher.key, {}).values()] or [0]
        limited.append(replace(teacher, max_hours=sum(days), max_daily_hours=max(days), max_days=len(days)))
    yield "daily and weekly limits with no slack", replace(base, teachers=tuple(limited)), nothing
    locks = tuple(x._replace(locked=True) for x in rng.sample(solved.lectures, len(solved.lectures) // 5))
    yield "a fifth of the lectures locked", base, Timetable(locks, solved.teachers).locks()
    closed = ("0" * len(base.periods), *["1" * len(base.periods)] * (len(base.days) - 1))
    monday = list(dict.fromkeys(x.course for x in solved.lectures if x.day == 0 and x.length == 1))
    yield (
        "repair: three courses lose Monday",
        courses(*(replace(base.course[c], availability=closed) for c in rng.sample(monday, 3))),
        solved,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--only", default="", help="only the variants whose name has this in it")
    parser.add_argument("--runs", type=int, default=1, help="of each variant, each with another seed for the search")
    arguments = parser.parse_args()
    header(["feature", "result", "bounds", "proven", "moved", "complete by (s)", "best by (s)"])
    chosen = (variant for variant in variants(arguments.seed, arguments.seconds) if arguments.only in variant[0])
    for (name, problem, start), run in product(chosen, range(arguments.runs)):
        options = Options(seconds=arguments.seconds, repair=name.startswith("repair"), seed=700 + run)
        result = solve(problem, options, start)
        best = figures(result.score)
        times = [time_to(result, target, options.order) for target in ({"unplaced": 0, "over": 0}, best)]
        row(
            [
                name,
                brief(result.score),
                "/".join(str(result.bounds[aim]) for aim in SHOWN),
                result.optimal,
                result.score.moved,
                *times,
            ]
        )


if __name__ == "__main__":
    main()
