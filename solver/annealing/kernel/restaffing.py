"""Changes of teacher.

A new teacher upsets several lectures at once, which a single move could hardly ever pay for. So the change is an
excursion: make it, let the lectures around it settle, and only then accept or undo the whole.
"""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inner
from solver.annealing.kernel.booking import begin, conclude, fits, keep_if_best, mark_course, put, take
from solver.annealing.kernel.chance import below, chance, pick, tolerance
from solver.annealing.kernel.costs import overload, room_fine
from solver.annealing.kernel.moves import sweep
from solver.annealing.kernel.placing import put_where_cheapest
from solver.annealing.kernel.state import (
    BARRED,
    FOCUS,
    NEW_TEACHERS,
    NOW,
    OVER,
    RESTAFFED,
    STRAYED,
    TAKEN,
    TEACHER,
    State,
)
from solver.annealing.kernel.weeks import choose
from solver.rules.kind import NONE

# What a change of teacher costs beside its settling, counted in moves: when none is found, and when one is tried.
PLANNING, HANDING_OVER = 2, 30
REDRAWS = 4


@inner
def change_load(s: State, number: int, sign: int) -> None:
    course = s.courses[number]
    if course.teacher != NONE:
        owner = s.owners[course.teacher]
        before = overload(owner)
        owner.load += sign
        owner.hours += sign * course.hours
        s.totals[NOW, OVER] += overload(owner) - before
        s.run[0].delta += s.run[0].weeks * owner.over_weight * (overload(owner) - before)
        course.users_end += sign
        if course.first_teacher != NONE and course.teacher != course.first_teacher:
            s.totals[NOW, NEW_TEACHERS] += sign
            s.run[0].delta += sign * s.run[0].moved_weight * s.tuning[0].new_teacher_share


@inner
def assign(s: State, number: int, teacher: int) -> None:
    """Give a course, none of whose lectures is placed, to a teacher or to nobody."""
    course = s.courses[number]
    change_load(s, number, -1)
    mark_course(s, number)
    course.teacher = teacher
    change_load(s, number, 1)
    if teacher != NONE:
        s.lists[course.users_end - 1] = teacher
    course.variant = course.first_variant
    for i in range(course.candidates, course.candidates_end):
        if s.lists[i] == teacher:
            course.variant += 1 + i - course.candidates


@inner
def planned_teacher(s: State, number: int) -> int:
    for i in range(s.run[0].restaffed):
        if s.work[RESTAFFED, i] == number:
            return int(s.courses[number].to_teacher)
    return int(s.courses[number].teacher)


@inner
def is_taught(s: State, number: int) -> bool:
    taught = False
    for i in range(s.courses[number].lectures, s.courses[number].lectures_end):
        taught |= s.lectures[i].day != NONE
    return taught


@inner
def share_a_group(s: State, one: int, other: int) -> bool:
    for i in range(s.courses[one].groups, s.courses[one].groups_end):
        for j in range(s.courses[other].groups, s.courses[other].groups_end):
            if s.lists[i] == s.lists[j]:
                return True
    return False


@inner
def must_give_up(s: State, teacher: int, number: int) -> tuple[int, int]:
    """The course that a teacher should hand on to take this one, and how many stand in the way by sharing a group."""
    owner = s.owners[teacher]
    load, hours, rivals, rival, any_course, seen = 1, s.courses[number].hours, 0, NONE, NONE, 0
    for i in range(owner.courses, owner.courses_end):
        other = s.lists[i]
        if other == number or (s.courses[other].chooses and planned_teacher(s, other) != teacher):
            continue
        load, hours = load + 1, hours + s.courses[other].hours
        if s.run[0].one_course_per_group and share_a_group(s, number, other):
            rivals, rival = rivals + 1, other
        elif s.courses[other].candidates_end - s.courses[other].candidates > 1:
            seen += 1
            if below(s, seen) == 0:
                any_course = other
    if rivals:
        return rival, rivals
    full = load > owner.max_courses or hours > owner.full_hours
    share = s.tuning[0].full_handover_share if full else s.tuning[0].handover_share
    return (any_course if chance(s, share) else NONE), 0


@inner
def another_candidate(s: State, course: Any) -> int:
    """Now and then its own teacher, and always if it has no other."""
    for _ in range(REDRAWS):
        teacher = pick(s, course.candidates, course.candidates_end)
        if teacher != course.teacher:
            return teacher
    return int(course.teacher)


@inner
def plan_handover(s: State, number: int) -> bool:
    """List a chain of courses and their new teachers, each making way for the one before."""
    run = s.run[0]
    run.restaffed = 0
    first_teacher = s.courses[number].teacher
    while True:
        course = s.courses[number]
        for i in range(run.restaffed):
            if s.work[RESTAFFED, i] == number:
                return False
        teacher = another_candidate(s, course)
        if run.restaffed and chance(s, s.tuning[0].trade_share):
            for i in range(course.candidates, course.candidates_end):
                if s.lists[i] == first_teacher:
                    teacher = first_teacher
        if teacher == course.teacher:
            # With nobody else to take it, a course can still yield its teacher to one that has none.
            # And one that has no lecture placed need not count against its teacher's load.
            if first_teacher != NONE if run.restaffed else teacher == NONE or is_taught(s, number):
                return False
            teacher = NONE
        course.to_teacher = teacher
        s.work[RESTAFFED, run.restaffed] = number
        run.restaffed += 1
        if teacher == NONE:
            return True
        following, rivals = must_give_up(s, teacher, number)
        if following == NONE:
            return True
        if rivals > 1 or run.restaffed == s.tuning[0].longest_handover:
            return False
        number = following


@inner
def hand_over(s: State) -> bool:
    """Make the listed changes, keeping each lecture in its place if it can stay. False if a lock cannot."""
    run = s.run[0]
    begin(s)
    run.strict = run.has_rules
    for i in range(run.restaffed):
        course = s.courses[s.work[RESTAFFED, i]]
        for number in range(course.lectures, course.lectures_end):
            take(s, number)
        course.kept_teacher = course.teacher
        assign(s, s.work[RESTAFFED, i], course.to_teacher)
    locks_hold = True
    for locked in (1, 0):
        for i in range(run.taken):
            lecture = s.lectures[s.work[TAKEN, i]]
            if lecture.locked != locked or lecture.was_day == NONE:
                continue
            barred = lecture.was_pool != NONE and room_fine(s, lecture, lecture.was_pool).over == BARRED
            if barred or not fits(s, lecture, lecture.was_day, lecture.was_period):
                locks_hold = locks_hold and not locked
            else:
                put(s, s.work[TAKEN, i], lecture.was_day, lecture.was_period, lecture.was_pool)
    for i in range(run.taken):
        if locks_hold and s.lectures[s.work[TAKEN, i]].day == NONE:
            put_where_cheapest(s, s.work[TAKEN, i], NONE)
    conclude(s)
    return locks_hold


@inner
def undo_excursion(s: State) -> None:
    run = s.run[0]
    begin(s)
    for i in range(run.strayed):
        take(s, s.work[STRAYED, i])
    for i in range(run.restaffed):
        assign(s, s.work[RESTAFFED, i], s.courses[s.work[RESTAFFED, i]].kept_teacher)
    for i in range(run.strayed):
        lecture = s.lectures[s.work[STRAYED, i]]
        if lecture.kept_day != NONE:
            choose(s, lecture, lecture.kept_choice)
            put(s, s.work[STRAYED, i], lecture.kept_day, lecture.kept_period, lecture.kept_pool)
    conclude(s)


@inner
def clear_focus(s: State) -> None:
    s.run[0].focused = 0
    s.run[0].focus_mark += 1


@inner
def focus_on(s: State, owner_number: int, day: int) -> None:
    """Bring an owner's lectures into focus: those of one day, or with NONE those of the week."""
    run, owner = s.run[0], s.owners[owner_number]
    for i in range(owner.courses, owner.courses_end):
        course = s.courses[s.lists[i]]
        if course.chooses and owner.role == TEACHER and course.teacher != owner_number:
            continue
        for number in range(course.lectures, course.lectures_end):
            lecture = s.lectures[number]
            if lecture.focus != run.focus_mark and not lecture.locked and (day == NONE or day == lecture.day):
                lecture.focus = run.focus_mark
                s.work[FOCUS, run.focused] = number
                run.focused += 1


@inner
def restaff(s: State, number: int, temperature: float) -> int:
    """Try another teacher for a course. Returns the moves spent."""
    run, tuning = s.run[0], s.tuning[0]
    if not plan_handover(s, number):
        return PLANNING
    run.excursion += 1
    run.strayed = 0
    limit = run.energy + tolerance(s, temperature)
    spent = HANDING_OVER
    if hand_over(s):
        keep_if_best(s)
        clear_focus(s)
        for i in range(run.restaffed):
            course = s.courses[s.work[RESTAFFED, i]]
            for j in range(course.users, course.users_end):
                focus_on(s, s.lists[j], NONE)
        moves = int(tuning.settling_effort * run.focused)
        for stage in range(tuning.settling_stages):
            if run.energy <= limit:
                break
            before = run.energy
            sweep(s, moves, temperature, 1.0)
            spent += moves
            # Give up once the pace of recovery cannot close the distance.
            within_reach = (before - run.energy) * (tuning.settling_stages - stage) / 2
            if run.energy - limit > within_reach + tuning.settling_slack * temperature:
                break
        if run.energy <= limit:
            return spent
    undo_excursion(s)
    return spent
