"""Changing a version by hand, with undo. Every edit goes through `Editor.apply`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from scheduling import models
from scheduling.editing import labels
from scheduling.editing.changes import Change
from scheduling.editing.desk import Desk, Verdict
from scheduling.presenting.wording import text
from scheduling.services import memory, store, versions
from scheduling.services.merging import clashes_of
from scheduling.services.refusal import Refusal, Stale
from scheduling.services.rights import Rights
from solver.messages import Message
from solver.problem import Lecture, Timetable
from solver.rules import Violation, violations

REVISIONS_REMEMBERED = 300


class Blocked(Refusal):
    """The change breaks a hard rule or a must, and was not forced."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict, self.reasons = verdict, labels.reasons(verdict)
        super().__init__(" ".join(self.reasons))


class Editor:
    """A version as it is now. Make it inside `store.snapshot` to look, or with `editing` to change it."""

    def __init__(self, version_id: int, rights: Rights) -> None:
        self.rights = rights
        self.version = models.Version.objects.select_related("term").get(pk=version_id)
        self.stored = memory.problem(self.version.term)
        self.problem = self.stored.problem
        self.ledger = memory.ledger(self.stored, self.version)

    @property
    def lectures(self) -> Mapping[int, Lecture]:
        return self.ledger.lectures

    @property
    def timetable(self) -> Timetable:
        return self.ledger.timetable

    @cached_property
    def desk(self) -> Desk:
        return Desk(self.problem, self.timetable, self.ledger.booked)

    @cached_property
    def own(self) -> set[str]:
        return self.rights.own_courses(self.stored)

    @property
    def order(self) -> str:
        return versions.order_of(self.version, self.problem)

    @property
    def is_generated(self) -> bool:
        return bool(self.desk.room_use or self.version.report)

    def is_fresh(self, revision: int) -> bool:
        """Whether a page that showed `revision` has missed nothing but other programmes' edits."""
        own = {self.stored.pks["course"][name] for name in self.own}
        missed = (self.version.recent.get(str(n + 1)) for n in range(revision, self.version.revision))
        return revision <= self.version.revision and all(keys is not None and own.isdisjoint(keys) for keys in missed)

    def _side(self, lectures: Iterable[Lecture], teachers: Mapping[str, str | None]) -> dict[str, Any]:
        pks = self.stored.pks
        return {
            "lectures": [
                [pks["course"][x.course], x.day, x.period, x.length, pks["room"].get(x.room or ""), x.locked]
                for x in lectures
            ],
            "teachers": [
                [pks["course"][course], pks["teacher"].get(teacher or "")] for course, teacher in teachers.items()
            ],
        }

    def _read_side(self, side: Mapping[str, Any]) -> tuple[list[Lecture], dict[str, str | None]]:
        """Raises KeyError for a course that has been deleted."""
        names = self.stored.names
        lectures = [
            Lecture(names["course"][c], d, p, n, names["room"].get(r), locked)
            for c, d, p, n, r, locked in side["lectures"]
        ]
        return lectures, {
            names["course"][course]: names["teacher"].get(teacher) for course, teacher in side["teachers"]
        }

    def _require_own(self, removed: Sequence[Lecture], added: Sequence[Lecture], teachers: Iterable[str]) -> set[str]:
        touched = {*(lecture.course for lecture in (*removed, *added)), *teachers}
        self.rights.refuse(touched - self.own)
        return touched

    def _write(self, removed: Sequence[Lecture], added: Sequence[Lecture], teachers: Mapping[str, str | None]) -> None:
        """Change the rows, and this editor with them. Raises LookupError, first, for a lecture that is not there."""
        touched = [self.stored.pks["course"][name] for name in self._require_own(removed, added, teachers)]
        rows, courses = dict[Lecture, list[int]](), {lecture.course for lecture in removed}
        for pk, lecture in self.lectures.items():
            if lecture.course in courses:
                rows.setdefault(lecture, []).append(pk)
        gone = [rows[lecture].pop() for lecture in removed]
        for batch in store.batches(gone):
            self.version.lectures.filter(pk__in=batch).delete()
        new = store.lecture_rows(self.stored, self.version, added)
        for row, pk in zip(new, gone, strict=False):
            row.pk = pk  # A moved lecture keeps its address.
        models.Lecture.objects.bulk_create(new)
        for course, teacher in self._side((), teachers)["teachers"]:
            self.version.staffing.filter(course=course).delete()
            if teacher:
                self.version.staffing.create(course_id=course, teacher_id=teacher)
        self.version.revision += 1
        recent = {**self.version.recent, str(self.version.revision): touched}
        self.version.recent = {
            n: keys for n, keys in recent.items() if int(n) > self.version.revision - REVISIONS_REMEMBERED
        }
        self.version.save(update_fields=["revision", "recent"])
        written = {row.pk: lecture._replace() for row, lecture in zip(new, added, strict=True)}  # Each its own object.
        staffing = store.load_staffing(self.stored, self.version) if teachers else self.timetable.teachers
        self.ledger = self.ledger.after(self.problem, gone, written, staffing)
        memory.keep_ledger(self.stored, self.version, self.ledger)
        vars(self).pop("desk", None)

    def history(self) -> QuerySet[models.Edit]:
        """A director undoes their own edits, and an administrator anyone's."""
        return (
            self.version.edits.all() if self.rights.administers else self.version.edits.filter(author=self.rights.user)
        )

    def apply(self, change: Change, summary: Message, *, force: bool = False) -> Verdict:
        self._require_own(change.removed, change.added, change.teachers)
        if (verdict := self.desk.judge(change)).obstacles and not force:
            raise Blocked(verdict)
        self.history().filter(undone=True).delete()
        before = self._side(change.removed, {course: self.timetable.teachers.get(course) for course in change.teachers})
        after = self._side(change.added, change.teachers)
        self.version.edits.create(author=self.rights.user, summary=summary.to_json(), before=before, after=after)
        self._write(change.removed, change.added, change.teachers)
        return verdict

    def ledger_violations(self) -> list[Violation]:
        ledger = self.ledger
        return violations(self.problem, ledger.timetable, None, ledger.booked, ledger.judged, ledger.checked)

    def next_step(self, *, redo: bool) -> models.Edit | None:
        edits = self.history().filter(undone=redo)
        return edits.first() if redo else edits.last()

    def step(self, *, redo: bool) -> str:
        """Undo or redo one edit, and say which."""
        edit = self.next_step(redo=redo)
        if edit is None:
            raise Stale
        edit.undone = not redo
        edit.save()
        summary = text(Message.from_json(edit.summary))
        try:
            (removed, _teachers), (added, teachers) = map(
                self._read_side, (edit.before, edit.after)[:: 1 if redo else -1]
            )
            self._write(removed, added, teachers)
        except LookupError:
            return _("This step was skipped, because its lectures have since been changed or deleted: %(edit)s") % {
                "edit": summary
            }
        said = (_("Redone: %(edit)s") if redo else _("Undone: %(edit)s")) % {"edit": summary}
        # A colleague may have taken the place in the meantime.
        clashes = clashes_of({lecture.course for lecture in added}, self.ledger_violations())
        return " ".join([said, *(text(clash.message) for clash in clashes[:2])])


def look(version: models.Version, rights: Rights) -> Editor:
    with store.snapshot():
        return Editor(version.pk, rights)


@contextmanager
def editing(
    version: models.Version, rights: Rights, revision: int, *, as_current: bool, force: bool
) -> Iterator[Editor]:
    """`revision` is the one that the director's page was showing, and `as_current` whether as the current version."""
    with store.writing(version.term_id) as term:
        editor = Editor(version.pk, rights)
        # Forcing accepts the faults that were shown, and a colleague's edit may have added others.
        if not editor.is_fresh(revision) or (force and revision != editor.version.revision):
            raise Stale
        if as_current and term.current_id != version.pk:
            raise Refusal(_("Another version has become the current one, so your change was not made."))
        yield editor
