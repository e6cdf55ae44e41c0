"""Making another timetable the current one, with the edits that people have made in the meantime."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from scheduling.editing.changes import Change
from scheduling.editing.replaying import replayed
from scheduling.editing.working_timetable import WorkingTimetable
from scheduling.models import Edit, Run, Version
from scheduling.services import edit_records, store
from scheduling.services.merging import same
from scheduling.services.rights import Rights
from solver.preparation.holding import merged
from solver.problem import Timetable


class Since(NamedTuple):
    """An edit of the current timetable that the other one was made without."""

    edit: Edit
    fits: bool
    carried: bool


@dataclass
class Adoption:
    """Use it inside `store.writing`. Afterwards it tells which edits it met, and which version is current."""

    rights: Rights
    choices: Mapping[int, bool] = field(default_factory=dict)  # Whether to carry each edit, where that was said.
    edits: list[Since] = field(default_factory=list)
    version: Version | None = None

    def carry(
        self,
        stored: store.Stored,
        timetable: Timetable,
        own: Collection[str],
        since: datetime,
        order: str,
        *,
        onward: bool,
    ) -> tuple[Timetable, list[Edit]]:
        """Going back to an earlier timetable means giving up one's own edits, so only going `onward` keeps them."""
        made = Edit.objects.filter(version=stored.term.current_id or 0, undone=False, created__gt=since)
        self.edits, carried = [], []
        for edit in made.select_related("author"):
            try:
                meant = edit_records.change_of(stored, edit.before, edit.after)
            except KeyError:
                continue
            if meant.courses.isdisjoint(own):  # The other programmes' lectures stay as they are now.
                continue
            change = (
                replayed(WorkingTimetable(stored.problem, timetable), meant, order)
                if meant.courses <= set(own)
                else None
            )
            wanted = self.choices.get(edit.pk, onward or edit.author_id != self.rights.user.pk)
            self.edits.append(Since(edit, change is not None, wanted and change is not None))
            if change and wanted and not same(after := change.made_in(timetable), timetable):
                carried.append(again(stored, edit, timetable, change))
                timetable = after
        return timetable, carried

    def take(self, version: Version, carried: list[Edit]) -> Version:
        for edit in carried:
            edit.version = version
        Edit.objects.bulk_create(carried)
        store.make_current(version)
        self.version = version
        return version

    def address(self) -> str:
        assert self.version is not None
        return self.version.get_absolute_url()

    def restore(self, version: Version, since: datetime | None = None) -> Version:
        """A director restores only their own programmes. A timetable that is not just the old one is a new version."""
        stored, current = store.read(version.term_id)
        if version.pk == stored.term.current_id:
            return self.take(version, [])
        own, old = self.rights.own_courses(stored), store.load_timetable(stored, version)
        timetable = merged(stored.problem, own, old, current)
        made, by_a_run = begun(version, stored.term.current_id)
        onward = by_a_run and version.pk > (stored.term.current_id or 0)
        timetable, carried = self.carry(stored, timetable, own, since or made, version.order, onward=onward)
        if not same(timetable, old) or store.as_staffed_in(stored, version) is not stored:
            version = store.new_version(stored, timetable, parent=version, order=version.order, author=self.rights.user)
        return self.take(version, carried)


def again(stored: store.Stored, edit: Edit, timetable: Timetable, change: Change) -> Edit:
    """Still its author's, who can undo it."""
    before, after = edit_records.sides(stored, timetable, change)
    return Edit(author=edit.author, summary=edit.summary, created=edit.created, before=before, after=after)


def begun(version: Version, current: int | None) -> tuple[datetime, bool]:
    """When the work that led to a version set out, and whether that was a run."""
    runs = Run.objects.filter(term=version.term_id).only("source", "resumed", "created")
    run = runs.filter(result=version).first()
    while (
        run and run.resumed and run.source_id != current and (earlier := runs.filter(result=run.source_id or 0).first())
    ):
        run = earlier
    return (run.created, True) if run else (version.created, False)
