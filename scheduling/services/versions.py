"""Copying, restoring and deleting versions."""

from __future__ import annotations

from django.contrib.auth.models import User
from django.db.models import Q
from django.utils.translation import gettext as _

from scheduling.models import Run, Version
from scheduling.services import store
from scheduling.services.refusal import Refusal
from solver.problem import Problem


def order_of(version: Version, problem: Problem) -> str:
    """The term's own order, unless the version was generated under another and the term has not changed since."""
    is_recent = version.report.get("revisions", [None])[0] == version.term.revision
    return version.order if is_recent else problem.order or version.order


def duplicate(version: Version, author: User | None) -> Version:
    with store.writing(version.term_id):
        return store.new_version(
            *store.read(version.term_id, version), parent=version, order=version.order, author=author
        )


def delete(version: Version) -> None:
    with store.writing(version.term_id) as term:
        starting = Run.objects.filter(Q(source=version) | Q(origin=version), status__in=Run.ACTIVE)
        if term.current_id == version.pk or starting.exists():
            raise Refusal(_("The current version, or one that a run is starting from, cannot be deleted."))
        version.delete()
