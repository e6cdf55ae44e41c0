"""Copying, restoring and deleting versions."""

from __future__ import annotations

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from scheduling.models import Run, Version
from scheduling.services import store
from scheduling.services.merging import same
from scheduling.services.refusal import Refusal
from scheduling.services.rights import Rights
from solver.preparation.holding import merged


def duplicate(version: Version, author: User | None) -> Version:
    with store.writing(version.term_id):
        return store.new_version(
            *store.read(version.term_id, version), parent=version, order=version.order, author=author
        )


def restore(version: Version, rights: Rights) -> Version:
    """A director restores only their own programmes. If the others' have changed since, that takes a new version."""
    with store.writing(version.term_id):
        stored, current = store.read(version.term_id)
        own, old = rights.own_courses(stored), store.load_timetable(stored, version)
        if not same(timetable := merged(stored.problem, own, old, current), old):
            version = store.new_version(stored, timetable, parent=version, order=version.order, author=rights.user)
        store.make_current(version)
        return version


def delete(version: Version) -> None:
    with store.writing(version.term_id) as term:
        if term.current_id == version.pk or Run.objects.filter(source=version, status__in=Run.ACTIVE).exists():
            raise Refusal(_("The current version, or one that a run is starting from, cannot be deleted."))
        version.delete()
