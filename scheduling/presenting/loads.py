"""How many hours something needs in its busiest week."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from solver.occupancy import alike_weeks, weeks_of
from solver.problem import Block, Course, Lecture, Problem, Timetable
from solver.rules.blocks import missing_blocks

TRIED = 24  # Ways of sharing out the blocks so far, the most level first.


def busiest_week(problem: Problem, blocks: Iterable[Block]) -> int:
    """A block that may have several patterns goes where it adds least."""
    if not problem.weeks:
        return sum(block.length for block in blocks)
    ordered, weeks = sorted(blocks, key=lambda block: (len(block.weeks) > 1, -block.length)), weeks_of(problem)
    layers = alike_weeks(problem, {name for block in ordered for name in block.weeks})
    ways = [(0,) * len(layers)]
    for block in ordered:
        grown = {
            tuple(hours + block.length * bool(layer & weeks[name]) for hours, layer in zip(way, layers, strict=True))
            for way in ways
            for name in block.weeks
        }
        ways = sorted(grown, key=lambda way: (sorted(way, reverse=True), way))[:TRIED]
    return max(ways[0])


def as_block(lecture: Lecture) -> Block:
    return Block(lecture.length, (lecture.weeks,))


def hours_taught(problem: Problem, timetable: Timetable, loads: Mapping[str, Iterable[Course]]) -> dict[str, int]:
    """By each teacher in their busiest week, with the lectures that are placed in the weeks that they have."""
    if not problem.weeks:
        return {name: sum(course.hours for course in courses) for name, courses in loads.items()}
    placed = defaultdict(list)
    for lecture in timetable.lectures:
        placed[lecture.course].append(lecture)

    def blocks(course: Course) -> list[Block]:
        return [*map(as_block, placed[course.id]), *missing_blocks(course, placed[course.id])]

    return {name: busiest_week(problem, (x for course in its for x in blocks(course))) for name, its in loads.items()}
