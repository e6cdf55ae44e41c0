"""Students' clashes by pair of courses, and one student's week."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations

from scheduling.presenting.schedules import Schedules
from scheduling.presenting.wording import folded
from solver.cohorts import attended, audiences
from solver.dealing import takes
from solver.derived import derived
from solver.messages import Message
from solver.occupancy import shared_weeks
from solver.problem import Lecture, OptionSet, Problem, Resource, Student, Timetable
from solver.week_words import in_weeks


@dataclass(frozen=True)
class Attendant(Resource):
    role = "student"


@dataclass
class Clash:
    courses: tuple[str, str]
    audience: int  # As `cohorts.students_in` reads it.
    times: list[Message | str] = field(default_factory=list)


def meetings(problem: Problem, lectures: Iterable[Lecture]) -> Iterator[tuple[Lecture, Lecture]]:
    """The pairs that are held at once and share students, in the week's order."""
    attending, days = audiences(problem), defaultdict(list)
    for lecture in sorted((x for x in lectures if x.course in attending), key=lambda x: (x.day, x.period, x.course)):
        days[lecture.day].append(lecture)
    for one, other in (pair for its in days.values() for pair in combinations(its, 2)):
        if shared_weeks(problem, one, other) and attending[one.course] & attending[other.course]:
            yield one, other


def clashes(problem: Problem, lectures: Iterable[Lecture]) -> list[Clash]:
    """Those with the most students first."""
    attending, found = audiences(problem), dict[tuple[str, str], Clash]()
    for one, other in meetings(problem, lectures):
        pair = min(one.course, other.course), max(one.course, other.course)
        clash = found.setdefault(pair, Clash(pair, attending[one.course] & attending[other.course]))
        clash.times.append(in_weeks(problem, problem.when(other.day, other.period), shared_weeks(problem, one, other)))
    return sorted(found.values(), key=lambda clash: -clash.audience.bit_count())


class StudentWeek(Schedules):
    """Its page tells of the student's own clashes, so the whole timetable is not judged for a warning."""

    warning = ""

    def __init__(self, problem: Problem, timetable: Timetable, student: Student) -> None:
        super().__init__(problem, timetable, {})
        courses, self.who = attended(problem, student.groups, student.courses), Attendant(student.id)
        self.lectures = [lecture for lecture in timetable.lectures if lecture.course in courses]

    def week_of(self, resource: Resource) -> list[Lecture]:
        return self.lectures


@derived
def searchable(problem: Problem) -> list[str]:
    """What each student can be found by."""
    names = {name: folded(name) for name in (*problem.group, *problem.course)}
    return [" ".join([folded(x.id), *map(names.__getitem__, (*x.groups, *x.courses))]) for x in problem.students]


def found_by(problem: Problem, query: str) -> list[Student]:
    if not (words := folded(query).split()):
        return list(problem.students)
    pairs = list(zip(problem.students, searchable(problem), strict=True))
    for word in words:
        pairs = [pair for pair in pairs if word in pair[1]]
    return [student for student, _words in pairs]


def attending(problem: Problem, students: Iterable[Student], course: str) -> list[Student]:
    groups = set(problem.course[course].groups)
    return [x for x in students if course in x.courses or not groups.isdisjoint(x.groups)]


@derived
def members(problem: Problem) -> dict[str, list[Student]]:
    found = defaultdict(list)
    for student in problem.students:
        for group in student.groups:
            found[group].append(student)
    return dict(found)


def without_a_place(problem: Problem, options: OptionSet) -> list[Student]:
    theirs = {x.id: x for group in options.groups for x in members(problem).get(group, ())}
    return [x for x in theirs.values() if attended(problem, x.groups, x.courses).isdisjoint(options.courses)]


def dealt_sets_of(problem: Problem, student: Student) -> list[OptionSet]:
    """Those in which they have one section, or need one."""
    sets = (options for options in problem.option_sets if options.dealt and takes(student, options))
    return [options for options in sets if len(set(options.courses).intersection(student.courses)) < 2]
