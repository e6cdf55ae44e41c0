"""How lectures, seminars and labs are told apart without colour. An activity is free text, in any language."""

from __future__ import annotations

from itertools import count, cycle
from typing import NamedTuple

from scheduling.presenting.wording import folded
from solver.derived import derived
from solver.problem import Problem

SIGNS = "●▲■◆○△□◇"  # In every common font, and none has an emoji's form.


class Badge(NamedTuple):
    sign: str = ""
    tag: str = ""  # A few letters, which no other activity of the term has.


def tag_for(activity: str, taken: set[str]) -> str:
    words = activity.upper().split()
    start = "".join(words)[:3]
    choices = [start, "".join(word[0] for word in words)[:3] if words[1:] else words[0][:4]]
    return next((tag for tag in choices if tag not in taken), "") or next(
        tag for number in count(2) if (tag := f"{start}{number}") not in taken
    )


@derived
def badges(problem: Problem) -> dict[str, Badge]:
    """By each course's own spelling. Spellings that differ only in case or accents have the same badge."""
    spellings = dict.fromkeys(filter(str.strip, (course.activity or "" for course in problem.courses)))
    found, signs = dict[str, Badge](), cycle(SIGNS)
    for activity in spellings:
        if folded(activity) not in found:
            found[folded(activity)] = Badge(next(signs), tag_for(activity, {badge.tag for badge in found.values()}))
    return {activity: found[folded(activity)] for activity in spellings}
