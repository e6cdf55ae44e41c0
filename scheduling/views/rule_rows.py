"""What a page shows of each rule: its sentence, how the current timetable fares, and where."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from scheduling.forms.rules import IMPORTANCE, strength_of
from scheduling.presenting.means import mean
from scheduling.presenting.topics import TOPICS, topic_of, touching
from scheduling.presenting.wording import folded, text
from scheduling.services import caches, rule_status
from scheduling.services.store import NAMED
from scheduling.views import access
from scheduling.views.helpers import number
from solver.derived import derived
from solver.messages import say
from solver.problem import ALL, Lecture, Problem, Resource, Rule
from solver.rules.narrowing import is_void
from solver.rules.sentences import sentence
from solver.rules.sets import Check
from solver.week_words import when_held

SETS_IN_A_ROW = 3
LECTURES_IN_A_SET = 24
ON_AN_ITEMS_PAGE = 10


def strength_in_words(weight: int | None) -> str:
    if (strength := strength_of(weight)) in IMPORTANCE:
        return str(IMPORTANCE[strength][1])
    return _("A wish of weight %(weight)d") % {"weight": weight} if weight else _("A must")


@derived
def searched_words(problem: Problem, _language: str | None) -> list[str]:
    """Of each rule. A search also finds the names that a shortened list leaves out."""

    def words(rule: Rule) -> str:
        lists = (getattr(rule, f"{kind}s") for kind in NAMED)
        return " ".join(
            [text(sentence(problem, rule)), rule.note, *(x for its in lists if its != ALL for x in its or ())]
        )

    return [folded(words(rule)) for rule in problem.rules]


class RuleRows:
    def __init__(self, request: HttpRequest, term_id: int) -> None:
        self.stored, self.status = rule_status.look(term_id)
        self.request, self.term, self.problem = request, self.stored.term, self.stored.problem
        self.grid = reverse("timetable", args=[self.term.current_id])

    def about(self) -> Resource | None:
        """The teacher, group, course or room that the address names."""
        for kind in TOPICS:
            if name := self.stored.names[kind].get(number(self.request.GET.get(kind))):
                return self.problem.resource[kind, name]
        return None

    def query_for(self, item: Resource | None) -> str:
        return f"{item.role}={self.stored.pks[item.role][item.id]}" if item else ""

    def words(self, rule: Rule) -> str:
        return text(sentence(self.problem, rule))

    def matching(self, numbers: Sequence[int], query: str) -> list[int]:
        wanted = folded(query).split()
        searched = searched_words(self.problem, get_language()) if wanted else ()
        return [n for n in numbers if all(word in searched[n] for word in wanted)]

    def week_address(self, item: Resource) -> str:
        return f"{self.grid}?by={item.role}&id={self.stored.pks[item.role][item.id]}"

    def lecture(self, check: Check, lecture: Lecture) -> dict[str, str]:
        address = self.week_address(check.person or self.problem.course[lecture.course])
        when = text(say("%(when)s", when=when_held(self.problem, lecture)))
        return {"url": f"{address}&lecture={self.status.pks[id(lecture)]}", "course": lecture.course, "when": when}

    def breach(self, check: Check, amount: int) -> dict[str, Any]:
        """A set that breaks a rule. One that has too few lectures may have none to blame."""
        blamed = self.status.to_blame(check)
        course = blamed[0].course if blamed else next(iter(check.courses), None)
        owner = check.person or self.problem.course.get(course or "")
        lectures = [self.lecture(check, lecture) for lecture in blamed[:LECTURES_IN_A_SET]]
        return {
            "name": owner.id if owner else "",
            "url": lectures[0]["url"] if lectures else self.week_address(owner) if owner else self.grid,
            "cost": mean(amount * (check.rule.weight or 1), self.problem.week_count),
            "lectures": lectures,
            "more": max(0, len(blamed) - LECTURES_IN_A_SET),
        }

    @cached_property
    def causes(self) -> dict[int, list[str]]:
        """Why each must that cannot hold cannot, by its place among the rules."""
        found: dict[int, list[str]] = {}
        if any(rule.active and rule.weight is None for rule in self.problem.rules):
            for finding in caches.checks(self.stored, self.status.timetable):
                if finding.about and finding.about[0] == "rule":
                    found.setdefault(int(finding.about[1]), []).append(text(finding.message))
        return found

    def causes_of(self, rule: Rule) -> list[str]:
        """Only a saved must has any."""
        saved = self.causes.items() if rule.weight is None else ()
        return next((causes for n, causes in saved if self.problem.rules[n] == rule), [])

    def fare(self, rule: Rule, amount: int) -> dict[str, Any]:
        if not rule.active:
            state = "void" if is_void(rule) else "off"
        elif causes := self.causes_of(rule):
            return {"state": "impossible", "causes": causes}
        elif not self.status.timetable.lectures:
            state = "untried"
        else:
            state = "kept" if not amount else "broken" if rule.weight is None else "costs"
        return {"state": state, "cost": mean(amount * (rule.weight or 1), self.problem.week_count)}

    def rows(self, numbers: Sequence[int]) -> list[dict[str, Any]]:
        pks = [self.stored.rule_pks[n] for n in numbers]
        revisions = dict(self.term.rules.filter(pk__in=pks).values_list("pk", "revision"))
        found = []
        for n, pk in zip(numbers, pks, strict=True):
            rule, breaches = self.problem.rules[n], list(islice(self.status.breaches(n), SETS_IN_A_ROW + 1))
            row = {
                "pk": pk,
                "revision": revisions.get(pk),
                "rule": rule,
                "topic": TOPICS[topic_of(rule)],
                "words": self.words(rule),
                "strength": strength_in_words(rule.weight),
                "fare": self.fare(rule, self.status.amount(n)),
                "breaches": [self.breach(*breach) for breach in breaches[:SETS_IN_A_ROW]],
                "more": len(breaches) > SETS_IN_A_ROW,
                "own": access.rights(self.request).may_write(self.stored, rule),
            }
            found.append(row)
        return found

    def of_item(self, item: Resource) -> dict[str, Any]:
        """For the item's own page."""
        numbers = list(touching(self.problem, self.status.timetable, item))
        numbers.sort(
            key=lambda n: getattr(self.problem.rules[n], f"{item.role}s") in (ALL, None)
        )  # Its own come first.
        rows = self.rows(numbers[:ON_AN_ITEMS_PAGE])
        return {"rows": rows, "count": len(numbers), "query": self.query_for(item)}
