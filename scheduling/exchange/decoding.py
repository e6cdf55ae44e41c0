"""Bytes to text, in the one place that does it."""

from __future__ import annotations

import codecs

from scheduling.exchange.imported import GUESSED, Note, refuse
from solver.messages import gettext_noop as _
from solver.messages import say

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(content: bytes) -> str | None:
    """By a byte-order mark, or by the zero bytes that UTF-16 puts in every other place."""
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:200]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 4:
            return encoding
    return None


def decode(content: bytes, notes: list[Note]) -> str:
    if not content.strip():
        refuse(_("The file is empty."))
    marked = marked_encoding(content)
    try:
        return content.decode(marked or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
    # Accents that are good UTF-8 would be garbled by reading the whole as Windows-1252.
    if marked is None and content.decode("utf-8", "ignore").isascii():
        try:
            written = content.decode("cp1252")
        except UnicodeDecodeError:
            pass
        else:
            template = _("The file is not in UTF-8, and was read as Windows-1252. Check the accents on line %(line)d.")
            notes.append(Note(GUESSED, say(template, line=line)))
            return written
    refuse(_("Line %(line)d has characters in an unknown encoding. Save the file as UTF-8."), line=line)
