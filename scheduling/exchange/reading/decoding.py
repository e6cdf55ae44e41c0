"""Bytes to text, in the one place that does it."""

from __future__ import annotations

import codecs
from collections.abc import Iterable
from contextlib import suppress

from scheduling.exchange.imported import refuse
from scheduling.exchange.reading import code_pages
from scheduling.exchange.reading.interview import Interview
from solver.messages import gettext_noop as _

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


def code_page(files: Iterable[bytes], interview: Interview) -> str:
    """One for all the files that come together, or their names would not match."""
    if code_pages.KEY not in interview.asked:
        legacy = [file for file in files if not marked_encoding(file) and not code_pages.fits(file, code_pages.UTF_8)]
        if not legacy:
            return code_pages.UTF_8
        interview.ask(code_pages.question(b"\n".join(legacy)))
    return interview.asked[code_pages.KEY].answer


def decode(content: bytes, interview: Interview) -> str:
    if not content.strip():
        refuse(_("The file is empty."))
    marked = marked_encoding(content)
    try:
        return content.decode(marked or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
    if marked is None and b"\0" not in content:
        encoding = code_page([content], interview)
        with suppress(UnicodeDecodeError):
            written = content.decode(encoding)
            template = _("The file is not in UTF-8, and was read as %(encoding)s. Check the accents on line %(line)d.")
            interview.note(None, template, encoding=code_pages.NAMES[encoding], line=line)
            return written
    refuse(_("Line %(line)d has characters in an unknown encoding. Save the file as UTF-8."), line=line)
