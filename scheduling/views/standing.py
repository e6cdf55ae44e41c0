"""What is wrong with the current timetable, in the few lines that Home has for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext, ngettext

from scheduling.editing.working_timetable import is_clash
from scheduling.presenting.wording import text
from scheduling.services.edits import Editor
from solver.rules import LIMITS, OVER_RULES, STUDENT_CLASHES, Violation

EXAMPLES = 3


class Fault(NamedTuple):
    """One kind of fault. Each example has its words, and the address of a week that shows it."""

    words: str
    examples: list[tuple[str, str]]
    more: str  # The address of the rest, if there are more.
    is_grave: bool
    is_repaired: bool = True  # A repair moves no lecture for the sake of students' clashes.


def address(editor: Editor, violation: Violation) -> str:
    role, name = violation.about
    pk, grid = editor.stored.pks.get(role, {}).get(name), editor.version.get_absolute_url()
    return f"{grid}?by={role}&id={pk}" if pk else grid


def faults(editor: Editor, violations: Sequence[Violation], *, generated: bool) -> Iterator[Fault]:
    """Until something is generated, what is merely unfinished is not grave, and a must is broken only by lectures."""

    def fault(words: str, count: int, found: list[Violation], *, grave: bool, rest: str = "") -> Fault:
        examples = {text(violation.message): address(editor, violation) for violation in found[:EXAMPLES]}
        more = (rest or editor.version.get_absolute_url()) if len(found) > EXAMPLES else ""
        return Fault(words % {"count": count}, list(examples.items()), more, grave)

    if found := list(filter(is_clash, violations)):
        yield fault(ngettext("%(count)d clash", "%(count)d clashes", len(found)), len(found), found, grave=True)
    if found := [v for v in violations if v.measure == OVER_RULES and (v.lectures or generated)]:
        count, rules = len({v.rule for v in found}), reverse("rules", args=[editor.stored.term.pk])
        words = ngettext("%(count)d must is broken", "%(count)d musts are broken", count)
        yield fault(words, count, found, grave=True, rest=f"{rules}?show=unkept")
    if found := [v for v in violations if v.code == "no_room"]:
        words = ngettext("%(count)d lecture has no room", "%(count)d lectures have no room", len(found))
        yield fault(words, len(found), found, grave=generated)
    if found := [v for v in violations if v.code == "no_teacher"]:
        count = sum(len(v.lectures) for v in found)
        words = ngettext("%(count)d lecture has no teacher", "%(count)d lectures have no teacher", count)
        yield fault(words, count, found, grave=generated)
    if found := [v for v in violations if v.measure == "unplaced"]:
        count = sum(v.amount for v in found)
        words = ngettext("%(count)d hour has no place", "%(count)d hours have no place", count)
        yield fault(words, count, found if generated else [], grave=generated)
    if found := [v for v in violations if v.measure == STUDENT_CLASHES]:
        words, page = (
            gettext("Some students have two lectures at once"),
            reverse("student-clashes", args=[editor.stored.term.pk]),
        )
        yield Fault(words, [(text(v.message), page) for v in found[:EXAMPLES]], page, is_grave=False, is_repaired=False)
    if found := [v for v in violations if v.measure in LIMITS]:
        words = ngettext("%(count)d limit is exceeded", "%(count)d limits are exceeded", len(found))
        yield fault(words, len(found), found, grave=False)
