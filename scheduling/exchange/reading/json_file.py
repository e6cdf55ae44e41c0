"""A term file from its bytes."""

from __future__ import annotations

import json
import re
from collections import Counter
from functools import partial
from itertools import accumulate
from typing import Any

from scheduling import limits
from scheduling.exchange.imported import Imported, Note, refuse, shown
from scheduling.exchange.reading.decoding import decode
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.term_file.validation import Path, validate
from solver.messages import Message, say
from solver.messages import gettext_noop as _

STRINGS = re.compile(r'"(?:[^"\\]++|\\.)*+"?')


def locate(data: Any, path: Path) -> str | Message:
    """As in `courses[3] (“Physics”).hours`."""
    place, label = "", "kind" if path[:1] == ("rules",) else "id"
    for step in path:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        place += f"[{step}]" if isinstance(step, int) else f".{shown(step)}"
        if isinstance(step, int) and isinstance(data, dict) and (name := data.get(label) or data.get("course")):
            place += f" (“{shown(name)}”)"
    return place.lstrip(".") or say(_("The whole file"))


def no_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _value in pairs).most_common(1)[0][0]
        owner = found.get("id") or found.get("course") or found.get("name") or pairs[0][0]
        refuse(_("The key “%(key)s” appears twice in the object with “%(owner)s”."), key=shown(key), owner=shown(owner))
    return found


def whole_number(digits: str) -> int:
    if len(digits) > 30:
        refuse(_("The number %(number)s is far too large."), number=shown(digits))
    return int(digits)


def read(content: bytes, interview: Interview | None = None) -> Imported:
    notes: list[Note] = []
    written = decode(content, interview or Interview({}, notes))
    if max(sum(map(written.count, ",[]{}")), written.count('"') // 2) > limits.CELLS:
        refuse(_("The file has more than %(most)d values, which no term needs."), most=limits.CELLS)
    brackets = re.sub(r"[^\[\]{}]+", "", STRINGS.sub("", written))
    if max(accumulate(1 if bracket in "[{" else -1 for bracket in brackets), default=0) > limits.NESTING:
        refuse(_("The file's brackets are nested more than %(most)d deep, which no term needs."), most=limits.NESTING)
    try:
        data = json.loads(written, object_pairs_hook=no_repeated_keys, parse_int=whole_number)
    except json.JSONDecodeError as error:
        template = _("Line %(line)d, column %(column)d: this is not valid JSON (%(reason)s).")
        refuse(template, line=error.lineno, column=error.colno, reason=error.msg)
    return validate(data, partial(locate, data), notes)
