"""Words for the reader."""

import unicodedata
from collections.abc import Iterable

from django.utils.translation import gettext

from solver.messages import Message, names


def text(message: Message | str) -> str:
    """A message in the reader's language."""
    return message if isinstance(message, str) else message.text(gettext)


def listed(items: Iterable[str]) -> str:
    return text(names(items))


def folded(name: str) -> str:
    """For searching and matching: no case, accents or extra spaces."""
    if name.isascii():
        return " ".join(name.lower().split())
    letters = unicodedata.normalize("NFKD", name.casefold())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())
