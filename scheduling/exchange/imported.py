"""What reading a file gives: a term with notes, or a refusal."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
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
    changed: bool = False  # From the guess.

    def but(self, answer: str) -> Question:
        """Where another answer has overruled this one."""
        return replace(self, answer=answer, changed=True)


@dataclass(frozen=True)
class Excerpt:
    """The first rows of a table or grid, with the questions that say how it is read."""

    place: Message
    kind: Question
    read_as: Message
    columns: tuple[Question, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    signature: str = ""  # The same for the same headings.
    doubt: Message | None = None


@dataclass(frozen=True)
class Imported:
    problem: Problem
    timetable: Timetable = field(default_factory=Timetable)
    notes: tuple[Note, ...] = ()
    questions: tuple[Question, ...] = ()
    excerpts: tuple[Excerpt, ...] = ()
    listed: frozenset[str] = frozenset()  # Its own courses. The problem may have those of a base term too.
    renamed: Mapping[tuple[str, str], str] = field(default_factory=dict)  # Items of the base term, by kind and name.
    unlocks: bool = False  # A lecture or a teacher that it does not hold is to be released.
    leavers: frozenset[str] = frozenset()  # Students of the base term who are to go.


class BadInput(ValueError):
    """A file that cannot be used. Each message names a place and a cause."""

    def __init__(self, messages: Iterable[Message]) -> None:
        self.every = tuple(messages)
        found = list(self.every)
        if len(found) > ERRORS_SHOWN + 1:
            found[ERRORS_SHOWN:] = [say(_("There are %(count)d more errors."), count=len(found) - ERRORS_SHOWN)]
        self.messages = tuple(found)
        super().__init__("\n".join(map(str, found)))


class Unsettled(BadInput):
    """A file that other answers may make usable."""

    def __init__(self, messages: Iterable[Message], questions: Iterable[Question], excerpts: Iterable[Excerpt]) -> None:
        super().__init__(messages)
        self.questions, self.excerpts = tuple(questions), tuple(excerpts)


def refuse(template: str, /, **values: str | int | Message) -> NoReturn:
    raise BadInput([say(template, **values)])


def at(place: str | Message, cause: Message) -> Message:
    return say(_("%(place)s: %(cause)s"), place=place, cause=cause)


def plain(words: str) -> Message:
    """Users' own text, where a message is wanted."""
    return say("%(words)s", words=words)
