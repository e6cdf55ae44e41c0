"""Making and changing the sets of courses of which students take one. Call these inside `store.changing`."""

from __future__ import annotations

from collections.abc import Collection
from math import ceil

from django.db.models import F

from scheduling import models
from scheduling.services import naming, rules, store, student_rows
from solver.problem import OptionSet, Problem, Rule

FREE, TOGETHER, APART = "free", "together", "apart"
POPULARITY = 1.5  # Nobody knows yet which elective is the favourite, so each seats more than its share.


def parallel_rules(problem: Problem, options: OptionSet) -> list[int]:
    """The places of the musts that hold just its courses at the same time."""
    meant = rules.meaning(Rule("same_time", courses=options.courses))
    return [n for n, x in enumerate(problem.rules) if x.kind == meant.kind and x.active and rules.meaning(x) == meant]


def timing_of(problem: Problem, options: OptionSet) -> str:
    return APART if options.apart else TOGETHER if parallel_rules(problem, options) else FREE


def heads_of(problem: Problem, groups: Collection[str]) -> int:
    """A group without a size has those on the list."""
    listed = (sum(name in x.groups for x in problem.students) for name in groups if not problem.group[name].size)
    return sum(listed) + sum(problem.group[name].size or 0 for name in groups)


def likely_seats(heads: int, courses: int, *, dealt: bool) -> int | None:
    return min(heads, ceil(heads / courses * (1 if dealt else POPULARITY))) or None


def write(stored: store.Stored, row: models.OptionSet, options: OptionSet) -> None:
    row.name, row.apart, row.dealt = options.id, options.apart, options.dealt
    keys = student_rows.keyed(options, stored.pks)
    row.groups, row.courses = keys["groups"], keys["courses"]
    row.save()


def present(stored: store.Stored, row: models.OptionSet) -> OptionSet:
    for options in stored.problem.option_sets:
        if options.id == row.name:
            return options
    raise models.OptionSet.DoesNotExist


def release(stored: store.Stored, options: OptionSet, courses: Collection[str]) -> None:
    """An elective that nobody has chosen is for the whole groups again."""
    for name in () if options.dealt else courses:
        if options.groups and not stored.problem.enrolled[name] and not stored.problem.course[name].groups:
            course = models.Course.objects.get(pk=stored.pks["course"][name])
            course.groups.set([stored.pks["group"][group] for group in options.groups])
            course.students, course.revision = None, course.revision + 1
            course.save()


def set_parallel(stored: store.Stored, old: OptionSet | None, new: OptionSet | None) -> None:
    had = parallel_rules(stored.problem, old) if old else []
    if old and new and had and set(old.courses) == set(new.courses):
        return
    stored.term.rules.filter(pk__in=[stored.rule_pks[number] for number in had]).delete()
    if new and not parallel_rules(stored.problem, new):
        rules.add(stored, Rule("same_time", courses=new.courses))


def save(stored: store.Stored, row: models.OptionSet, options: OptionSet, *, together: bool, seats: int | None) -> None:
    """Its courses lose their groups. Without `seats`, those that have no size and no students yet get a likely one."""
    problem, old = stored.problem, present(stored, row) if row.pk else None
    likely = likely_seats(heads_of(problem, options.groups), len(options.courses), dealt=options.dealt)
    chosen = {name for student in problem.students for name in student.courses}
    with naming.following(stored.term.pk):
        if old:
            release(stored, old, [name for name in old.courses if name not in options.courses])
        for course in map(problem.course.__getitem__, options.courses):
            is_new = course.students is None and (old is None or course.id not in old.courses)
            size = seats or (likely if is_new and (options.dealt or course.id not in chosen) else course.students)
            if course.groups or size != course.students:
                its = models.Course.objects.filter(pk=stored.pks["course"][course.id])
                its.update(students=size, revision=F("revision") + 1)
                its.get().groups.clear()
    set_parallel(stored, old, options if together else None)
    write(stored, row, options)


def guessed_sizes(problem: Problem, options: OptionSet) -> list[str]:
    """The electives whose stated size hides the number who have now chosen them."""
    if options.dealt or not any(problem.enrolled[name] for name in options.courses):
        return []
    return [name for name in options.courses if problem.course[name].students not in (None, problem.enrolled[name])]


def size_by_enrolment(stored: store.Stored, row: models.OptionSet) -> None:
    keys = [stored.pks["course"][name] for name in guessed_sizes(stored.problem, present(stored, row))]
    models.Course.objects.filter(pk__in=keys).update(students=None, revision=F("revision") + 1)


def delete(stored: store.Stored, row: models.OptionSet) -> None:
    options = present(stored, row)
    with naming.following(stored.term.pk):
        release(stored, options, options.courses)
    set_parallel(stored, options, None)
    row.delete()


def prune(term: models.Term) -> None:
    """After groups or courses are deleted. A set goes with its last course."""
    if term.option_sets.exists():
        stored = store.load_problem(term)
        student_rows.save_option_sets(term, [x for x in stored.problem.option_sets if x.courses], stored.pks)
