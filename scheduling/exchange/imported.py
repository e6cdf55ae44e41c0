"""What reading a file gives: a term with notes, or a refusal."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import Problem, Timetable
from solver.quoting import shown as shown

GUESSED, LEFT_OUT = "guessed", "left_out"
ERRORS_SHOWN = 20


class Note(NamedTuple):
    kind: str
    message: Message


@dataclass(frozen=True)
class Question:
    """Something that a file leaves open. `answer` is the one given, or else the best guess."""

    key: str
    topic: str  # A template, under which questions are grouped.
    label: Message
    answer: str
    choices: tuple[tuple[str, Message], ...] = ()  # With none, the answer is text.
    sure: bool = False
    colour: str = ""


@dataclass(frozen=True)
class Imported:
    problem: Problem
    timetable: Timetable = field(default_factory=Timetable)
    notes: tuple[Note, ...] = ()
    questions: tuple[Question, ...] = ()


class BadInput(ValueError):
    """A file that cannot be used. Each message names a place and a cause."""

    def __init__(self, messages: Iterable[Message]) -> None:
        found = list(messages)
        if len(found) > ERRORS_SHOWN + 1:
            found[ERRORS_SHOWN:] = [say(_("There are %(count)d more errors."), count=len(found) - ERRORS_SHOWN)]
        self.messages = tuple(found)
        super().__init__("\n".join(map(str, found)))


def refuse(template: str, /, **values: str | int | Message) -> NoReturn:
    raise BadInput([say(template, **values)])


def at(place: str | Message, cause: Message) -> Message:
    return say(_("%(place)s: %(cause)s"), place=place, cause=cause)


def plain(words: str) -> Message:
    """Users' own text, where a message is wanted."""
    return say("%(words)s", words=words)
