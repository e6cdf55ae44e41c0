import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from solver.dealing import deal
from solver.problem import Course, Group, Lecture, OptionSet, Room, Student, Timetable
from solver.rules.students import student_clashes
from tests.builders import course, term


def sections(module, *sizes, **fields):
    return [Course(f"{module}{n}", module, (), 1, students=size, **fields) for n, size in enumerate(sizes)]


def faculty(courses, students, **fields):
    groups = tuple(dict.fromkeys(group for student in students for group in student.groups))
    modules = dict.fromkeys(x.subject for x in courses if not x.groups)
    sets = (OptionSet(m, tuple(x.id for x in courses if x.subject == m), groups, dealt=True) for m in modules)
    return term(*courses, groups=map(Group, groups), students=tuple(students), option_sets=tuple(sets), **fields)


def class_of(group, size, *courses):
    return [Student(f"{group}-{n}", (group,), courses) for n in range(size)]


def loads(dealt):
    return Counter(name for student in dealt.students for name in student.courses)


def tiny(seed):
    rng = random.Random(seed)
    courses = [*sections("A", *rng.choices([1, 2, 3], k=2)), *sections("B", *rng.choices([1, 2, 4], k=2))]
    students = []
    for n in range(4):
        had = tuple(f"{module}{rng.randrange(2)}" for module in "AB" if rng.random() < 0.5)
        students.append(Student(f"S{n}", (f"G{rng.randrange(2)}",), had, tuple(x for x in had if rng.random() < 0.2)))
    courses += [course("G0 Law"), course("G1 Art")]
    problem = faculty(courses, students, weeks={"odd": "101", "even": "010"})
    weeks = [None, "odd", "even"]
    lectures = (Lecture(x.id, 0, rng.randrange(3), rng.choice([1, 1, 2]), weeks=rng.choice(weeks)) for x in courses)
    return problem, Timetable(tuple(lectures))


def judged(problem, timetable, students):
    """None if a section is overfull or a held place is lost."""
    load = Counter(name for x in students for name in x.courses)
    held = Counter(name for x in students for name in x.held)
    if any(count > max(problem.course[name].students, held[name]) for name, count in load.items()):
        return None
    if any(not set(x.held) <= set(x.courses) for x in students):
        return None
    seats = [
        [next((name for name in x.courses if name[0] == module), None) for x in (old, new)]
        for old, new in zip(problem.students, students, strict=True)
        for module in "AB"
    ]
    clashes = student_clashes(replace(problem, students=tuple(students), option_sets=()), timetable.lectures)
    return (
        sum(new is None for _old, new in seats),
        sum(new is None for old, new in seats if old),
        sum(clash.amount for clash in clashes),
        len({(x.groups, name) for x in students for name in x.courses}),
        sum(new != old for old, new in seats if old),
    )


@pytest.mark.slow
def test_tiny_terms_get_what_exhaustive_search_finds_and_then_stay():
    for seed in range(12):
        problem, timetable = tiny(seed)
        choices = [tuple(filter(None, its)) for its in product(["A0", "A1", None], ["B0", "B1", None])]
        every = product(*([replace(x, courses=its) for its in choices] for x in problem.students))
        dealt = deal(problem, timetable)
        found = judged(problem, timetable, dealt.students)
        as_full = (its for its in every if sum(len(x.courses) for x in its) >= 8 - found[0])
        assert found == min(filter(None, (judged(problem, timetable, its) for its in as_full))), seed
        assert sum(map(len, dealt.unseated.values())) == found[0]
        assert deal(replace(problem, students=dealt.students), timetable).students == dealt.students, seed


def test_before_a_timetable_groups_stay_together_and_are_split_alike_in_each_module():
    students = [*class_of("G1", 30), *class_of("G2", 15), *class_of("G3", 15)]
    dealt = deal(faculty([*sections("A", *[15] * 4), *sections("B", *[15] * 4)], students), Timetable())
    assert list(Counter((x.groups, x.courses) for x in dealt.students).values()) == [15] * 4
    assert (dealt.placed, dealt.moved, dealt.unseated) == (120, 0, {})


def test_sections_without_a_size_share_evenly_within_their_rooms():
    problem = faculty(sections("A", None, None, None), class_of("G1", 30), rooms=[Room("S", 4), Room("L", 100)])
    assert loads(deal(problem, Timetable())) == {"A0": 10, "A1": 10, "A2": 10}
    assert loads(deal(problem, Timetable((Lecture("A0", 0, 0, 1, "S"),)))) == {"A0": 4, "A1": 13, "A2": 13}
    assert len(deal(replace(problem, rooms=(Room("S", 4),)), Timetable()).unseated["A"]) == 18


def test_two_modules_change_together_where_neither_could_alone():
    courses = [*sections("A", 9, 9), *sections("B", 9, 9), course("G1 Law")]
    times = {"A0": (0, 1), "G1 Law": (0, 1), "A1": (1, 2), "B0": (1, 2), "B1": (3, 1)}
    timetable = Timetable(tuple(Lecture(name, 0, *time) for name, time in times.items()))
    problem = faculty(courses, class_of("G1", 5, "A0", "B0"))
    assert loads(deal(problem, timetable)) == {"A1": 5, "B1": 5}
    assert deal(problem, timetable, only=["A"]).students == problem.students
