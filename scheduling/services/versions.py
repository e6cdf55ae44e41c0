"""Copying, restoring and deleting versions."""

from __future__ import annotations

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from scheduling.models import Run, Version
from scheduling.services import store
from scheduling.services.refusal import Refusal


def duplicate(version: Version, author: User | None) -> Version:
    with store.writing(version.term_id):
        return store.new_version(
            *store.read(version.term_id, version), parent=version, order=version.order, author=author
        )


def restore(version: Version) -> None:
    with store.writing(version.term_id):
        store.make_current(version)


def delete(version: Version) -> None:
    with store.writing(version.term_id) as term:
        if term.current_id == version.pk or Run.objects.filter(source=version, status__in=Run.ACTIVE).exists():
            raise Refusal(_("The current version, or one that a run is starting from, cannot be deleted."))
        version.delete()
