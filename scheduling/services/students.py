"""Changing a term's students by hand, and keeping them with groups that change. Call these inside `store.changing`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from django.utils.translation import gettext as _

from scheduling import limits
from scheduling.models import Group
from scheduling.services import store, student_rows
from scheduling.services.refusal import Refusal
from solver.problem import Student


def put(stored: store.Stored, name: str | None, student: Student | None) -> None:
    """In the place of the one with that name. With no name it adds, and with no student it deletes."""
    everyone = [student if other.id == name else other for other in stored.problem.students]
    everyone += [student] if name is None else []
    if len(everyone) > limits.STUDENTS:
        raise Refusal(_("A term can have at most %(most)d students.") % {"most": limits.STUDENTS})
    student_rows.save_students(stored.term, filter(None, everyone), stored.pks)


def merge_groups(kept: Group, gone: Group) -> None:
    for rows in (kept.term.cohorts.all(), kept.term.option_sets.all()):
        changed = [row for row in rows if gone.pk in row.groups]
        for row in changed:
            row.groups = list(dict.fromkeys(kept.pk if key == gone.pk else key for key in row.groups))
        rows.bulk_update(changed, ["groups"], 200)  # type: ignore[arg-type]


def share_out(stored: store.Stored, sections: Sequence[str]) -> None:
    """The first section has the whole's students, who go to them all evenly, in the list's order."""
    problem, first = stored.problem, sections[0]
    theirs = [student for student in problem.students if first in student.groups]
    (each, extra), waiting = divmod(len(theirs), len(sections)), iter(theirs)
    moved = {
        student.id: replace(student, groups=tuple(section if name == first else name for name in student.groups))
        for number, section in enumerate(sections)
        for student in islice(waiting, each + (number < extra))
    }
    student_rows.save_students(stored.term, (moved.get(x.id, x) for x in problem.students), stored.pks)
    widened = [replace(x, groups=(*x.groups, *sections[1:])) if first in x.groups else x for x in problem.option_sets]
    student_rows.save_option_sets(stored.term, widened, stored.pks)
