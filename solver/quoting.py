"""Quoting what a user wrote, in a message about it."""

from __future__ import annotations

from collections.abc import Collection
from difflib import get_close_matches

from solver.messages import Message, say
from solver.messages import gettext_noop as _

MOST_HINTS, MOST_CHOICES = 20, 2000


def shown(value: object) -> str:
    """A user's value, short and printable enough to quote."""
    written = str(value)[:61]
    if not written.isprintable():
        written = "".join(" " if x.isspace() else x if x.isprintable() else "\ufffd" for x in written)
    return written if len(written) <= 60 else f"{written[:59]}…"


def with_hint(cause: Message, name: str, known: Collection[str]) -> Message:
    close = get_close_matches(name, known, 1, 0.8) if len(known) <= MOST_CHOICES else []
    return say(_("%(cause)s Did you mean “%(name)s”?"), cause=cause, name=close[0]) if close else cause


class Speller:
    """Gives a hint for the first few unknown names only, since looking for one is slow."""

    def __init__(self) -> None:
        self.left = MOST_HINTS

    def unknown(self, template: str, name: str, known: Collection[str]) -> Message:
        self.left -= 1
        return with_hint(say(template, name=shown(name)), name, known if self.left >= 0 else ())
