"""Which of the lectures that a course asks for a timetable has."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from solver.problem import Block, Course, Lecture


def matched(course: Course, lectures: Iterable[Lecture]) -> tuple[list[Block], list[Lecture]]:
    """The blocks that have no lecture, longest first, and the lectures that fit no block."""
    free, strays = Counter(course.wanted), list[Lecture]()
    holders: dict[Block, Counter[str | None]] = {block: Counter() for block in free}

    def seat(length: int, weeks: str | None, tried: set[str | None]) -> bool:
        """In a free block, or in one whose lecture can take another."""
        fitting = [block for block in free if block.length == length and weeks in block.weeks]
        for block in sorted(fitting, key=lambda block: len(block.weeks)):
            if free[block]:
                free[block] -= 1
                holders[block][weeks] += 1
                return True
        tried.add(weeks)
        for block in fitting:
            for other in [name for name in +holders[block] if name not in tried]:
                if seat(length, other, tried):
                    holders[block].update({other: -1, weeks: 1})
                    return True
        return False

    # In one order, since which of two patterns is left over would otherwise depend on how a timetable lists them.
    strays += (
        lecture
        for lecture in sorted(lectures, key=lambda x: x.weeks or "")
        if not seat(lecture.length, lecture.weeks, set())
    )
    return sorted(free.elements(), key=lambda block: -block.length), strays


def missing_blocks(course: Course, lectures: Iterable[Lecture]) -> list[Block]:
    return matched(course, lectures)[0]


def missing_lengths(course: Course, lectures: Iterable[Lecture]) -> list[int]:
    return [block.length for block in missing_blocks(course, lectures)]
