"""What a director should be told about the rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from solver.messages import Finding, names, say
from solver.messages import gettext_noop as _
from solver.problem import Problem
from solver.rules import OVER_RULES, Violation
from solver.rules.sentences import sentence

RULES_NAMED = 5


def ignored(problem: Problem) -> Iterator[Finding]:
    for compulsory, template in (
        (True, _("This timetable ignores compulsory constraints of the imported file, and may break them: %(names)s.")),
        (False, _("This timetable ignores some preferences of the imported file: %(names)s.")),
    ):
        if found := [f"{item.name} ({item.count})" for item in problem.ignored if item.compulsory == compulsory]:
            yield Finding("ignored", say(template, names=names(found)))


def conflicts(problem: Problem, found: Sequence[Violation], core: Sequence[int], proven: bool) -> Iterator[Finding]:
    """Why compulsory rules are broken. `core` is proven to conflict, and with `proven` rank 2 cannot be 0."""
    broken = list(dict.fromkeys(v.rule for v in found if v.measure == OVER_RULES and v.rule is not None))
    if not broken:
        return
    if len(core) == 1:
        code, template = (
            "rules_conflict",
            _("It is proven that this compulsory rule cannot be kept. Ease it, or make it a wish:"),
        )
    elif core:
        code = "rules_conflict"
        template = _("It is proven that these compulsory rules cannot all be kept. Ease one, or make it a wish:")
    elif proven:
        code = "rules_conflict"
        template = _("It is proven that the compulsory rules and the limits cannot all be kept. These gave way:")
    else:
        code = "rules_not_found"
        template = _(
            "No timetable that keeps every compulsory rule was found in the time, but one may exist."
            " Search for longer, or ease one of these:"
        )
    yield Finding(code, say(template))
    for number in core or broken[:RULES_NAMED]:
        yield Finding("rule", sentence(problem, problem.rules[number]), ("rule", str(number)))
