from django.utils.translation import gettext

from solver.messages import Message


def text(message: Message) -> str:
    """A message in the reader's language."""
    return message.text(gettext)
