"""Asking what a list means by a course or a group that the term lacks, or has several of."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from rapidfuzz import process, utils

from scheduling.exchange.imported import LEFT_OUT, Question, at, plain, shown
from scheduling.exchange.reading.names.settling import MOST_QUESTIONS, Names
from scheduling.exchange.reading.tables.students.prospectus import Sections
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.quoting import Speller
from solver.rules.faults import UNKNOWN

WHICH = _("Which course or group does the list mean?")
STOP, LEAVE, ANY, ALL = "stop", "leave", "any", "all"
MEANINGS = {
    "": _("As for all the others"),
    STOP: _("Stop, so that I can choose or correct the file"),
    LEAVE: _("Leave it out"),
    ANY: _("Any one of them that has room"),
    ALL: _("All of them"),
}
OFFERED = 12


def choices(*keys: str) -> tuple[tuple[str, Message], ...]:
    return tuple((key, say(MEANINGS[key])) for key in keys)


ALL_UNKNOWN = Question("unknown", WHICH, say(_("Any that the term does not have")), STOP, choices(STOP, LEAVE))
ALL_AMBIGUOUS = Question(
    "ambiguous", WHICH, say(_("Any that could be several courses")), STOP, choices(STOP, ANY, ALL, LEAVE)
)


class Doubts:
    def __init__(self, known: Names) -> None:
        self.known, self.interview, self.speller = known, known.interview, Speller()
        self.answers: dict[object, str] = {}
        self.open: list[Message] = []

    def ask(self, general: Question, written: str, place: Message, cause: Message, offered: Sequence[str]) -> str:
        answer, own = self.interview.ask(general), ""
        if len(self.answers) < MOST_QUESTIONS:
            options = (*choices(""), *((f"={name}", plain(name)) for name in offered), *general.choices[1:])
            label = at(place, plain(f"“{shown(written)}”"))
            own = self.interview.ask(
                replace(general, key=self.known.key("means", written), label=label, answer="", choices=options)
            )
        if (answer := own or answer) == STOP:
            self.open.append(at(place, cause))
        elif answer == LEAVE:
            self.interview.note(place, _("%(cause)s It was left out, wherever the list has it."), LEFT_OUT, cause=cause)
        return answer

    def unknown(self, kind: str, written: str, place: Message, known: Collection[str]) -> str | None:
        if (kind, written) not in self.answers:
            near = list(known) if len(self.answers) < MOST_QUESTIONS else []
            offered = [
                x[0] for x in process.extract(written, sorted(near), processor=utils.default_process, limit=OFFERED)
            ]
            cause = self.speller.unknown(UNKNOWN[kind], written, known)
            self.answers[kind, written] = self.ask(ALL_UNKNOWN, written, place, cause, offered)
        answer = self.answers[kind, written]
        return answer[1:] if answer.startswith("=") else None

    def among(self, written: str, place: Message, options: Sequence[Sections]) -> list[Sections]:
        if (key := (written, *options)) not in self.answers:
            offered = [sections[0] for sections in options]
            template = _("“%(value)s” could be any of %(names)s. Write it as one of them.")
            cause = say(template, value=shown(written), names=names(map(shown, offered)))
            self.answers[key] = self.ask(ALL_AMBIGUOUS, written, place, cause, offered)
        if (answer := self.answers[key]) == ANY:
            return [tuple(name for sections in options for name in sections)]
        return [sections for sections in options if answer in (ALL, f"={sections[0]}")]
