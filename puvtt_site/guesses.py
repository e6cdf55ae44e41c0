"""An import's questions, as lines for a console."""

from __future__ import annotations

import shlex
from collections.abc import Iterator

from scheduling.exchange.imported import Question, Unsettled
from scheduling.exchange.reading.tables.asking import COLUMN, TABLE
from scheduling.exchange.reading.tables.students.doubts import WHICH
from solver.messages import Message, say
from solver.messages import gettext_noop as _

MOST_CHOICES = 40


def taken_as(question: Question) -> Message:
    return say(
        _("%(topic)s %(label)s - taken as: %(answer)s [--answer %(key)s=%(value)s]"),
        topic=say(question.topic),
        label=question.label,
        answer=dict(question.choices).get(question.answer, question.answer),
        key=question.key,
        value=question.answer and shlex.quote(question.answer),
    )


def choices(question: Question, key: str) -> Message:
    values = "|".join(value for value, _label in question.choices[:MOST_CHOICES] if value)
    return say(_("To settle it: --answer %(key)s=%(values)s"), key=key, values=values)


def ways_to_settle(error: Unsettled) -> Iterator[Message]:
    """What was seen in the tables that are in doubt, or else in all, and the answers that there are."""
    others = [question for question in error.questions if question.topic not in (TABLE, COLUMN) and not question.sure]
    stops = [question for question in others if question.answer == "stop"]
    doubted = [excerpt for excerpt in error.excerpts if excerpt.doubt]
    for excerpt in doubted or ([] if stops else error.excerpts[:3]):
        yield say(_("%(place)s was read as: %(kind)s"), place=excerpt.place, kind=excerpt.read_as)
        yield from map(taken_as, excerpt.columns[:MOST_CHOICES])
        yield choices(excerpt.kind, excerpt.kind.key)
        yield from (choices(column, f"{excerpt.kind.key}-COLUMN") for column in excerpt.columns[:1])
    if doubts := [question for question in others if question.topic == WHICH]:
        for question in doubts:
            yield from (question.label, choices(question, question.key))
        return
    for question in stops:
        yield say(_("To leave these rows out: --answer %(key)s=leave"), key=question.key)
    yield from map(taken_as, () if stops else others)
