"""Whether a term's rules are too much to judge, found without laying out their sets."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from scheduling import limits
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import ALL, Problem, Rule
from solver.rules.kinds import CATALOGUE
from solver.rules.sets import chosen


class Census:
    """How many lectures each course, subject and person has. A teacher has all that they might be chosen for."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.course = Counter({course.id: len(course.blocks) or course.hours for course in problem.courses})
        self.everything = self.course.total()
        self.courses_of: dict[str, list[str]] = defaultdict(list)
        self.subject: Counter[str] = Counter()
        self.group: Counter[str] = Counter()
        self.fixed: Counter[str] = Counter()
        vacant: Counter[str] = Counter()
        for course in problem.courses:
            lectures = self.course[course.id]
            self.courses_of[course.subject].append(course.id)
            self.subject[course.subject] += lectures
            self.group.update(dict.fromkeys(course.groups, lectures))
            self.fixed.update(dict.fromkeys(course.teachers or (), lectures))
            vacant[course.subject] += lectures if course.teachers is None else 0
        self.offered = Counter({x.id: sum(vacant[subject] for subject in x.subjects) for x in problem.teachers})

    def courses(self, rule: Rule) -> Iterator[str]:
        if rule.subjects is None:
            yield from chosen(rule.courses, self.course)
        elif rule.courses == ALL:
            yield from (name for subject in rule.subjects for name in self.courses_of[subject])
        else:
            subjects, known = set(rule.subjects), self.problem.course
            yield from (name for name in rule.courses if name in known and known[name].subject in subjects)

    def lectures(self, rule: Rule) -> int:
        if rule.courses != ALL:
            return sum(self.course[name] for name in self.courses(rule))
        return self.everything if rule.subjects is None else sum(self.subject[name] for name in rule.subjects)

    def sets(self, rule: Rule) -> Iterator[tuple[int, int]]:
        """For each of the rule's sets, the most lectures that may belong to it, and the most at one time."""
        most, week = self.lectures(rule), len(self.problem.days) * len(self.problem.periods)
        for name in chosen(rule.teachers, self.problem.teacher):
            fixed, offered = self.fixed[name], self.offered[name]
            yield min(most, fixed + offered), min(most, fixed + min(week, offered))
        sizes = [min(most, self.group[name]) for name in chosen(rule.groups, self.problem.group)]
        if rule.teachers is None and rule.groups is None:
            sizes = [self.course[name] for name in self.courses(rule)] if rule.each else [most]
        yield from zip(sizes, sizes, strict=True)


def rule_size_faults(problem: Problem) -> Iterator[Message]:
    """Rules that are switched off count too, so that switching one on is always possible."""
    if len(problem.rules) > limits.RULES:
        yield say(_("there are %(count)d rules; the most is %(most)d."), count=len(problem.rules), most=limits.RULES)
        return
    census, sets, lectures, pairs = Census(problem), 0, 0, 0
    for number, rule in enumerate(problem.rules, start=1):
        pairwise = rule.kind in CATALOGUE and CATALOGUE[rule.kind].pairwise
        for possible, held in census.sets(rule):
            sets, lectures = sets + 1, lectures + possible
            pairs += held * (held - 1) // 2 if pairwise else 0
        for count, most, what in (
            (sets, limits.RULE_SETS, _("sets of lectures")),
            (lectures, limits.RULE_LECTURES, _("lectures, counted once in each set")),
            (pairs, limits.RULE_PAIRS, _("pairs of lectures")),
        ):
            if count > most:
                template = _(
                    "with rule %(number)d, the rules judge more than %(most)d %(what)s."
                    " Apply them to fewer people or courses."
                )
                yield say(template, number=number, most=most, what=say(what))
                return
