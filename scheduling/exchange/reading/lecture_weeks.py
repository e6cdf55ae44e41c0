"""Which lecture of the term each of a file's corrects, and the weeks of those for which the file gives none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from scheduling.exchange.imported import Imported
from scheduling.exchange.reading.interview import Interview
from solver.messages import gettext_noop as _
from solver.messages import names
from solver.problem import Lecture, Timetable
from solver.rules.blocks import missing_blocks


def distance(old: Lecture, new: Lecture) -> tuple[int, ...]:
    shape = old.day != new.day, old.length != new.length, abs(old.period - new.period), old.weeks != new.weeks
    return *shape, abs(old.day - new.day), old.room != new.room and bool(old.weeks), not old.locked


def successors(old: Sequence[Lecture], new: Sequence[Lecture]) -> dict[int, int]:
    """For each of a course's lectures in the file, the one in the term that it corrects."""
    found: dict[int, int] = {}
    for _far, n, o in sorted((distance(x, y), n, o) for n, y in enumerate(new) for o, x in enumerate(old)):
        if n not in found and o not in found.values():
            found[n] = o
    return found


def with_weeks_filled(
    imported: Imported, silent: Collection[int], present: Timetable, interview: Interview
) -> Imported:
    """The lectures at the places `silent` keep the weeks that they have in the term, or take their course's."""
    problem, lectures = imported.problem, list(imported.timetable.lectures)
    if not problem.weeks or not silent:
        return imported
    places, before, guessed = defaultdict[str, list[int]](list), defaultdict[str, list[Lecture]](list), list[str]()
    for place, lecture in enumerate(lectures):
        places[lecture.course].append(place)
    for lecture in present.lectures:
        before[lecture.course].append(lecture)
    for course in (x for x in problem.courses if x.weeks or x.block_weeks):
        its, old = places[course.id], before[course.id]
        had = {its[n]: old[o].weeks for n, o in successors(old, [lectures[place] for place in its]).items()}
        settled = [lectures[place] for place in its if place not in silent]
        for place in sorted((place for place in its if place in silent), key=lambda place: place not in had):
            blocks = [x for x in missing_blocks(course, settled) if x.length == lectures[place].length]
            allowed = list(dict.fromkeys(name for block in blocks or course.wanted for name in block.weeks))
            kept = place in had and had[place] in allowed
            guessed += [course.id] if not kept and len(allowed) > 1 else []
            lectures[place] = lectures[place]._replace(weeks=had[place] if kept else allowed[0])
            settled.append(lectures[place])
    if guessed:
        template = _("The file does not say in which weeks these meet, so the first possible were taken: %(names)s.")
        interview.note(None, template, names=names(dict.fromkeys(guessed)))
    return replace(imported, timetable=replace(imported.timetable, lectures=tuple(lectures)))
