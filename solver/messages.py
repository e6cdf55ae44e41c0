"""Sentences that are composed here and translated wherever they are shown."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

NAMES_SHOWN = 6


def gettext_noop(template: str) -> str:
    """Mark a template for the translation catalogue."""
    return template


_ = gettext_noop


@dataclass(frozen=True)
class Message:
    template: str
    values: Mapping[str, str | int | Message] = field(default_factory=dict)

    def text(self, translate: Callable[[str], str] = str) -> str:
        values = {k: v.text(translate) if isinstance(v, Message) else v for k, v in self.values.items()}
        return translate(self.template) % values

    def __str__(self) -> str:
        return self.text()

    def to_json(self) -> dict[str, Any]:
        values = {k: v.to_json() if isinstance(v, Message) else v for k, v in self.values.items()}
        return {"template": self.template, "values": values}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Message:
        values = {k: cls.from_json(v) if isinstance(v, dict) else v for k, v in data["values"].items()}
        return cls(data["template"], values)


def say(template: str, /, **values: str | int | Message) -> Message:
    return Message(template, values)


def hours(count: int) -> Message:
    return say(_("1 hour")) if count == 1 else say(_("%(count)d hours"), count=count)


def names(items: Iterable[str]) -> Message | str:
    listed = list(items)
    if len(listed) <= NAMES_SHOWN + 1:
        return ", ".join(listed)
    return say(
        _("%(names)s and %(count)d more"), names=", ".join(listed[:NAMES_SHOWN]), count=len(listed) - NAMES_SHOWN
    )


@dataclass(frozen=True)
class Finding:
    """Something the director should know. `about` is the (kind, id) whose page mends it.

    `courses` are those that it explains the missing hours of.
    """

    code: str
    message: Message
    about: tuple[str, str] | None = None
    courses: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {"code": self.code, "message": self.message.to_json(), "about": self.about, "courses": self.courses}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Finding:
        about = data["about"]
        return cls(
            data["code"],
            Message.from_json(data["message"]),
            (about[0], about[1]) if about else None,
            tuple(data["courses"]),
        )


class Contradiction(ValueError):
    """The locks and fixed choices cannot all hold, so not even a partial timetable exists."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__("\n".join(str(finding.message) for finding in self.findings))


class Undecided(Contradiction):
    """The run cannot start, as with a contradiction, but only because the time ran out. Nothing is proven."""
