"""Students as data for the kernel: cohorts, and the pairs of courses that share some. Heads are only counted."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from solver.annealing.addressing import Array
from solver.annealing.kernel import state
from solver.annealing.tables import Lists
from solver.cohorts import cohorts
from solver.preparation.indexed_term import IndexedTerm

WORD = 64


def shared_students(indexed: IndexedTerm, members: list[Array], sizes: Array, course: int, its: list[int]) -> Array:
    """With each other course that it could meet, given the courses of each cohort, and its own cohorts."""
    courses = [members[cohort] for cohort in its]
    heads = np.repeat(sizes[its], list(map(len, courses)))
    shared = np.bincount(np.concatenate(courses), heads, len(indexed.demands)).astype(np.int64)
    demand = indexed.demands[course]
    for owner in (course, *demand.groups):
        shared[indexed.owners[owner].courses] = 0
    return shared


def encode_students(indexed: IndexedTerm, lists: Lists, courses: Array, lectures: Array) -> dict[str, Array]:
    """It also fills in each course's `cohorts` and `rivals`."""
    found = cohorts(indexed.problem)
    members = [np.array([indexed.number["course", name] for name in cohort.courses], np.int64) for cohort in found]
    heads = np.zeros(len(found), state.COHORT)
    heads["students"] = [len(cohort.students) for cohort in found]
    attending = defaultdict(list)
    for cohort, numbers in enumerate(members):
        for course in numbers.tolist():
            attending[course].append(cohort)
    numbered: dict[tuple[int, int], int] = {}
    students: list[int] = []
    rivals: list[tuple[int, int, int]] = []
    for course, its in sorted(attending.items()):
        record, shared = courses[course], shared_students(indexed, members, heads["students"], course, its)
        lists.add(record, "cohorts", its)
        for other in (course + np.flatnonzero(shared[course:])).tolist():
            numbered[course, other] = numbered[other, course] = len(students)
            students.append(shared[other])
        theirs = np.flatnonzero(shared[lectures["course"]])
        words, firsts = np.unique(theirs // WORD, return_index=True)
        bits = np.bitwise_or.reduceat(np.left_shift(1, theirs % WORD), firsts)
        record["rivals"], record["rivals_end"] = len(rivals), len(rivals) + len(words)
        rivals += zip(bits.tolist(), words.tolist(), (len(lists.items) + firsts).tolist(), strict=True)
        lists.items += [numbered[course, other] for other in lectures["course"][theirs].tolist()]
    pairs = np.zeros(len(students), state.PAIR)
    pairs["students"] = students
    slots = indexed.days * indexed.periods if students else 0
    present = np.zeros((2 * slots, len(lectures) // WORD + 1), np.int64)
    return {"cohorts": heads, "pairs": pairs, "rivals": np.array(rivals, state.RIVALS), "present": present}
