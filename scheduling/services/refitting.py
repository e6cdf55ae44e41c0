"""Keeping the lectures of every version true to their courses' weeks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from scheduling import models
from scheduling.services import items, store
from solver.occupancy import Key, shared_weeks, users, weeks_of
from solver.problem import Block, Course, Lecture, Problem, Timetable
from solver.rules.blocks import matched


class Refit:
    """One version's lectures. Each keeps its time and takes weeks that its course allows, unless that makes a clash."""

    def __init__(self, problem: Problem, former: Mapping[str, str], staffing: Timetable) -> None:
        self.problem, self.staffing = problem, staffing
        self.then = replace(problem, weeks={**former, **{k: v for k, v in problem.weeks.items() if k not in former}})
        self.settled: dict[tuple[Key, int], list[tuple[Lecture, Lecture]]] = defaultdict(list)

    def as_it_was(self, lecture: Lecture) -> Lecture:
        return lecture if lecture.weeks in self.then.weeks else lecture._replace(weeks=None)

    def settle(self, old: Lecture, new: Lecture) -> Lecture:
        for key in users(self.problem, self.staffing, new):
            self.settled[key, new.day].append((self.as_it_was(old), new))
        return new

    def fits(self, old: Lecture, new: Lecture) -> bool:
        """A clash that was there before is not this change's to mend."""
        return not any(
            shared_weeks(self.problem, new, other) and not shared_weeks(self.then, self.as_it_was(old), other_then)
            for key in users(self.problem, self.staffing, new)
            for other_then, other in self.settled[key, new.day]
        )

    def is_unchanged(self, lecture: Lecture) -> bool:
        return weeks_of(self.problem)[lecture.weeks] == weeks_of(self.then)[lecture.weeks]

    def rehold(self, lecture: Lecture, free: list[Block]) -> Lecture | None:
        """In one of the free blocks, with as many of its former weeks as can be."""
        had, weeks = weeks_of(self.then)[self.as_it_was(lecture).weeks], weeks_of(self.problem)
        options = [(block, name) for block in free if block.length == lecture.length for name in block.weeks]
        for block, name in sorted(options, key=lambda option: (weeks[option[1]] ^ had).bit_count()):
            if self.fits(lecture, new := lecture._replace(weeks=name)):
                free.remove(block)
                return self.settle(lecture, new)
        return None

    def changes(
        self, lectures: Mapping[int, Lecture], courses: Collection[str]
    ) -> Iterator[tuple[int, Lecture | None]]:
        """By the rows' keys. None is for one that is taken out. Locked lectures have the first choice."""
        kept: dict[str, list[Lecture]] = defaultdict(list)
        waiting: list[tuple[int, Lecture]] = []
        for pk, lecture in sorted(lectures.items(), key=lambda row: not row[1].locked):
            course: Course = self.problem.course[lecture.course]
            if course.id not in courses:
                self.settle(lecture, lecture)
            elif not matched(course, [*kept[course.id], lecture])[1] and self.is_unchanged(lecture):
                kept[course.id].append(self.settle(lecture, lecture))
            else:
                waiting.append((pk, lecture))
        free = {name: matched(self.problem.course[name], its)[0] for name, its in kept.items()}
        for pk, lecture in waiting:
            if (new := self.rehold(lecture, free[lecture.course])) != lecture:
                yield pk, new


def refit(term_id: int, former: Mapping[str, str], courses: Collection[int]) -> None:
    """After a change to these courses' weeks. `former` are the patterns before it. Call it inside `store.changing`."""
    if not courses:
        return
    stored = store.load_problem(models.Term.objects.get(pk=term_id))
    names = {stored.names["course"][pk] for pk in courses}
    for version in stored.term.versions.all():
        staffed = store.as_staffed_in(stored, version)
        rows: dict[str | None, list[int]] = defaultdict(list)
        fitting = Refit(staffed.problem, former, store.load_staffing(staffed, version))
        for pk, new in fitting.changes(store.load_lectures(stored, version), names):
            rows[new and (new.weeks or "")].append(pk)
        for weeks, pks in rows.items():
            for batch in store.batches(pks):
                lectures = models.Lecture.objects.filter(pk__in=batch)
                lectures.delete() if weeks is None else lectures.update(weeks=weeks)
    items.touch(stored.term.versions.all())
