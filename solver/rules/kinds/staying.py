"""Kinds that judge whether people can stay where they are."""

from __future__ import annotations

from collections.abc import Sequence

from solver.messages import gettext_noop as _
from solver.rules.kind import NONE, JudgedLecture, Kind, RuleNumbers
from solver.rules.phrase import Phrase
from solver.rules.sketch import Sketch, Sum, flags_by


def keeps_room(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    """The pairs of which one begins as the other ends, in another room."""
    amount = 0
    for j in range(len(lectures)):
        b = lectures[j]
        for i in range(j - 1, -1, -1):
            a = lectures[i]
            if a.day != b.day:
                break
            if a.end == b.period and a.room != b.room and a.room != NONE and b.room != NONE:
                amount += 1
    return amount


def keeps_room_form(s: Sketch) -> Sum:
    ends, starts = (flags_by(s.lectures, "day", moment, "room") for moment in ("end", "period"))
    return sum(
        s.pairs(ends[a], starts[b]) for a in ends for b in starts if a[:2] == b[:2] and NONE != a[2] != b[2] != NONE
    )


KINDS = (
    Kind(
        name="keeps_room",
        words=_("one room for lectures in a row"),
        says=Phrase(_("stay in the same room for lectures in a row")),
        takes=(),
        lectures=keeps_room,
        by_time=True,
        reads=("room",),
        pairwise=True,
        form=keeps_room_form,
    ),
)
