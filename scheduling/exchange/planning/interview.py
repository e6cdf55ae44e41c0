"""The questions and notes that reading a file gives rise to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from scheduling.exchange.imported import GUESSED, Note, Question, at, refuse, shown
from solver.messages import Message, say
from solver.messages import gettext_noop as _


class Interview:
    def __init__(self, answers: Mapping[str, str], notes: list[Note]) -> None:
        self.answers, self.notes = answers, notes
        self.questions: list[Question] = []

    def ask(self, question: Question) -> str:
        """The answer given, or else the question's own guess."""
        answer = self.answers.get(question.key, question.answer).strip()
        if question.choices and answer not in dict(question.choices):
            refuse(_("“%(value)s” is not an answer to %(key)s."), value=shown(answer), key=question.key)
        self.questions.append(replace(question, answer=answer))
        return answer

    def note(self, place: Message, template: str, kind: str = GUESSED, /, **values: str | int | Message) -> None:
        self.notes.append(Note(kind, at(place, say(template, **values))))
