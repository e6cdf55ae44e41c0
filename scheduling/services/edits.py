"""Changing a version by hand, with undo. Every edit goes through `Editor.apply`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from scheduling import models
from scheduling.editing import labels
from scheduling.editing.changes import Change
from scheduling.editing.working_timetable import Verdict, WorkingTimetable
from scheduling.presenting.wording import text
from scheduling.services import caches, edit_records, store, versions
from scheduling.services.merging import clashes_of
from scheduling.services.refusal import Refusal, Stale
from scheduling.services.rights import Rights
from solver.messages import Message
from solver.problem import Lecture, Timetable
from solver.rules import Violation, violations
from solver.week_words import when_held

REVISIONS_REMEMBERED = 300


class Blocked(Refusal):
    """The change breaks a hard rule or a must, and was not forced."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict, self.reasons = verdict, labels.reasons(verdict)
        super().__init__(" ".join(self.reasons))


class Stuck(Refusal):
    """An edit cannot be undone or redone as things stand. It keeps its place in the history."""


class Editor:
    """A version as it is now. Make it inside `store.snapshot` to look, or with `editing` to change it."""

    def __init__(self, version_id: int, rights: Rights) -> None:
        self.rights = rights
        self.version = models.Version.objects.select_related("term").get(pk=version_id)
        self.stored = caches.problem_of(self.version)
        self.problem = self.stored.problem
        self.ledger = caches.ledger(self.stored, self.version)

    @property
    def lectures(self) -> Mapping[int, Lecture]:
        return self.ledger.lectures

    @property
    def timetable(self) -> Timetable:
        return self.ledger.timetable

    @cached_property
    def working(self) -> WorkingTimetable:
        return WorkingTimetable(self.problem, self.timetable, self.ledger.booked)

    @cached_property
    def own(self) -> set[str]:
        return self.rights.own_courses(self.stored)

    @property
    def order(self) -> str:
        return versions.order_of(self.version, self.problem)

    @property
    def is_generated(self) -> bool:
        """A term may need no rooms, so an imported timetable that has every hour counts too."""
        placed = sum(lecture.length for lecture in self.timetable.lectures)
        return bool(self.working.room_use or self.version.report) or 0 < self.problem.hours <= placed

    def is_fresh(self, revision: int) -> bool:
        """Whether a page that showed `revision` has missed nothing but other programmes' edits."""
        own = {self.stored.pks["course"][name] for name in self.own}
        missed = (self.version.recent.get(str(n + 1)) for n in range(revision, self.version.revision))
        return revision <= self.version.revision and all(keys is not None and own.isdisjoint(keys) for keys in missed)

    def _write(self, change: Change) -> None:
        """Change the rows, and this editor with them. Raises LookupError, first, for a lecture that is not there."""
        self.rights.refuse(change.courses - self.own)
        pks, version = self.stored.pks, self.version
        rows, courses = dict[Lecture, list[int]](), change.courses
        for pk, lecture in self.lectures.items():
            if lecture.course in courses:
                rows.setdefault(lecture, []).append(pk)
        gone = [rows[lecture].pop() for lecture in change.removed]
        for batch in store.batches(gone):
            version.lectures.filter(pk__in=batch).delete()
        new = store.lecture_rows(self.stored, version, change.added)
        for row, pk in zip(new, gone, strict=False):
            row.pk = pk  # A moved lecture keeps its address.
        models.Lecture.objects.bulk_create(new)
        for name, teacher in change.teachers.items():
            version.staffing.filter(course=(course := pks["course"][name])).delete()
            if teacher:
                version.staffing.create(course_id=course, teacher_id=pks["teacher"][teacher], held=name in change.held)
        if version.pk == version.term.current_id and version.staff_stamp != version.term.stamp:
            store.save_fixed_staff(self.stored, version)  # The edit was made with today's teachers in view.
            version.staff_stamp = version.term.stamp
        version.revision += 1
        recent = {**version.recent, str(version.revision): [pks["course"][name] for name in courses]}
        version.recent = {n: keys for n, keys in recent.items() if int(n) > version.revision - REVISIONS_REMEMBERED}
        version.save(update_fields=["revision", "recent", "staff_stamp"])
        written = {row.pk: x._replace() for row, x in zip(new, change.added, strict=True)}  # Each its own object.
        staffing = store.load_staffing(self.stored, version) if change.teachers else self.timetable
        self.ledger = self.ledger.after(self.problem, gone, written, staffing.teachers).holding(staffing.held_teachers)
        caches.keep_ledger(self.stored, version, self.ledger)
        vars(self).pop("working", None)

    def history(self) -> QuerySet[models.Edit]:
        """A director undoes their own edits, and an administrator anyone's."""
        return (
            self.version.edits.all() if self.rights.administers else self.version.edits.filter(author=self.rights.user)
        )

    def apply(self, change: Change, summary: Message, *, force: bool = False) -> Verdict:
        self.rights.refuse(change.courses - self.own)
        if (verdict := self.working.judge(change)).obstacles and not force:
            raise Blocked(verdict)
        self.history().filter(undone=True).delete()
        before, after = edit_records.sides(self.stored, self.timetable, change)
        self.version.edits.create(author=self.rights.user, summary=summary.to_json(), before=before, after=after)
        self._write(change)
        return verdict

    def ledger_violations(self) -> list[Violation]:
        ledger = self.ledger
        return violations(self.problem, ledger.timetable, None, ledger.booked, ledger.judged, ledger.checked)

    def next_step(self, *, redo: bool) -> models.Edit | None:
        edits = self.history().filter(undone=redo)
        return edits.first() if redo else edits.last()

    def in_the_way(self, change: Change, summary: str) -> Stuck:
        locked = {lecture.spot for lecture in self.timetable.lectures if lecture.locked}
        if blocked := next((x for x in change.removed if not x.locked and x.spot in locked), None):
            said = _("%(course)s on %(when)s has been locked since. Unlock it, and try this step again: %(edit)s")
            when = text(when_held(self.problem, blocked))
            return Stuck(said % {"course": blocked.course, "when": when, "edit": summary})
        return Stuck(
            _("This step has to wait, because its lectures have been changed since: %(edit)s") % {"edit": summary}
        )

    def step(self, *, redo: bool, skip: bool = False) -> str:
        """Undo or redo one edit, and say which. To `skip` it reaches the ones behind an edit that is stuck."""
        edit = self.next_step(redo=redo)
        if edit is None:
            raise Stale
        edit.undone = not redo
        summary = text(Message.from_json(edit.summary))
        try:
            change = edit_records.change_of(self.stored, *(edit.before, edit.after)[:: 1 if redo else -1])
        except edit_records.PatternIsGone:
            edit.delete()
            return _("This step was skipped, because the term no longer has its weeks: %(edit)s") % {"edit": summary}
        except KeyError:
            edit.delete()
            return _("This step was skipped, because its course has been deleted: %(edit)s") % {"edit": summary}
        if skip:
            edit.save()
            return _("This step was skipped: %(edit)s") % {"edit": summary}
        try:
            self._write(change)
        except LookupError:
            raise self.in_the_way(change, summary) from None
        edit.save()
        said = (_("Redone: %(edit)s") if redo else _("Undone: %(edit)s")) % {"edit": summary}
        # A colleague may have taken the place in the meantime.
        clashes = clashes_of({lecture.course for lecture in change.added}, self.ledger_violations())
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
            said = _(
                "%(name)s has become the current timetable, so your change was not made. Open it, and make it there."
            )
            raise Refusal(said % {"name": term.current})
        yield editor
