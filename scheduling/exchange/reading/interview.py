"""The questions and notes that reading a file gives rise to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from copy import copy
from dataclasses import replace

from scheduling.exchange.imported import GUESSED, Note, Question, at, refuse, shown
from scheduling.exchange.reading.renaming import Renamed
from solver.messages import Message, say
from solver.messages import gettext_noop as _

MOST_ALIKE = 60  # Notes of one wording. The rest are counted.

Memory = Callable[[str], Mapping[str, str]]  # From a table's signature to how it was last read.


class Interview:
    """A `forgiving` one passes over answers that do not fit, as a page sends for questions that have since changed."""

    def __init__(
        self,
        answers: Mapping[str, str],
        notes: list[Note] | None = None,
        *,
        memory: Memory = lambda _signature: {},
        forgiving: bool = False,
        former_names: Renamed | None = None,
        foreign: Collection[tuple[str, str]] = (),
    ) -> None:
        self.answers, self.memory, self.forgiving = answers, memory, forgiving
        self.former_names = former_names or {}  # Of items that were merged into others.
        self.foreign = foreign  # Groups and courses, by kind and name, that are not the uploader's to change.
        self.notes = [] if notes is None else notes
        self.asked: dict[str, Question] = {}
        self.bad_rows: list[Message] = []  # Of other people's lists, which are read without them.
        self.alike: Counter[tuple[str, str]] = Counter()

    @property
    def questions(self) -> tuple[Question, ...]:
        return tuple(self.asked.values())

    def fork(self) -> Interview:
        """For a reading that may be thrown away."""
        twin = copy(self)
        twin.notes, twin.asked, twin.alike = list(self.notes), dict(self.asked), self.alike.copy()
        twin.bad_rows = list(self.bad_rows)
        return twin

    def ask(self, question: Question) -> str:
        """The answer given, or else the question's own guess."""
        answer = self.answers.get(question.key, question.answer).strip()
        if question.choices and answer not in dict(question.choices):
            if not self.forgiving:
                refuse(_("“%(value)s” is not an answer to %(key)s."), value=shown(answer), key=question.key)
            answer = question.answer
        self.asked[question.key] = replace(question, answer=answer, changed=answer != question.answer)
        return answer

    def note(
        self, place: str | Message | None, template: str, kind: str = GUESSED, /, **values: str | int | Message
    ) -> None:
        self.alike[template, kind] += 1
        if self.alike[template, kind] <= MOST_ALIKE:
            message = say(template, **values)
            self.notes.append(Note(kind, message if place is None else at(place, message)))

    def told(self) -> list[Note]:
        """The notes, and how many more there were."""
        more = Counter[str]()
        for (_template, kind), count in self.alike.items():
            more[kind] += max(0, count - MOST_ALIKE)
        template = _("There are %(count)d more notes like those above.")
        return [*self.notes, *(Note(kind, say(template, count=count)) for kind, count in (+more).items())]
