"""Laying a file over another's term, and telling a console what that changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from puvtt_site.files import warn
from scheduling.differences.data import week_changes
from scheduling.exchange.imported import Imported
from scheduling.exchange.reading.correcting import Correction, corrected, without_courses
from scheduling.exchange.reading.renaming import renamed_term, renamed_timetable
from scheduling.exchange.reading.tables import student_headings as of_students
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _

KEEP, REMOVE = "missing=keep", "missing=remove"
LABELS = {"courses": _("Courses"), "groups": _("Groups"), "teachers": _("Teachers"), "rooms": _("Rooms")}
COUNT = _("%(kind)s: %(added)d added, %(changed)d changed, %(removed)d removed.")


def counts(base: Imported, result: Correction) -> Iterator[Message]:
    """A lecture that moves, or changes its length, room or lock, is a changed one."""
    before, after = renamed_term(base.problem, result.renamed), result.problem
    present, found = renamed_timetable(base.timetable, result.renamed), {}
    touched = {(kind, new) for (kind, _old), new in result.renamed.items()}
    touched |= {("course", course) for course, _name in present.teachers.items() ^ result.timetable.teachers.items()}
    for kind, label in LABELS.items():
        old, new = getattr(before, kind[:-1]), getattr(after, kind[:-1])
        changed = sum(old[name] != new[name] or old[name].key in touched for name in old.keys() & new.keys())
        found[label] = len(new.keys() - old.keys()), changed, len(old.keys() - new.keys())
    for kind, label in of_students.TITLES.items():
        old, new = ({x.id: x for x in getattr(term, kind)} for term in (before, after))
        changed = sum(old[name] != new[name] for name in old.keys() & new.keys())
        found[label] = len(new.keys() - old.keys()), changed, len(old.keys() - new.keys())
    edited = sum(old != new for old, new in zip(before.rules, after.rules, strict=False))
    found[_("Rules")] = len(after.rules) - len(before.rules), edited, 0
    yield from week_changes(before, after)
    was, now = Counter(present.lectures), Counter(result.timetable.lectures)
    gone, come = (Counter(x.course for x in its.elements()) for its in (was - now, now - was))
    found[_("Lectures")] = (come - gone).total(), (come & gone).total(), (gone - come).total()
    for label, (added, changed, removed) in found.items():
        if added or changed or removed:
            yield say(COUNT, kind=say(label), added=added, changed=changed, removed=removed)


def correct(path: Path, base: Imported, imported: Imported, *, remove_missing: bool) -> Correction:
    result = corrected(base.problem, base.timetable, imported)
    if missing := [x.id for x in result.problem.courses if result.listed and x.id not in result.listed]:
        if remove_missing:
            template = _("These courses are not in the file, and were removed: %(names)s.")
            relaxed, result = result.relaxed, without_courses(result, missing)
        else:
            template = _("These courses are not in the file, and were kept: %(names)s. [--answer missing=remove]")
        warn(path, [say(template, names=", ".join(missing) if remove_missing else names(missing))])
        if remove_missing and relaxed and not result.relaxed:
            warn(path, [say(_("Without them, the term still allows a teacher only one course with a group."))])
    same = (result.problem, result.timetable) == (base.problem, base.timetable)
    warn(path, [say(_("Nothing changed."))] if same else counts(base, result))
    return result
