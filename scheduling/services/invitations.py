"""Collecting teachers' availability through private links."""

from __future__ import annotations

from django.db.models.functions import Now
from django.utils.translation import gettext as _

from scheduling.models import Invitation, Teacher, Term
from scheduling.models.sharing import new_token
from scheduling.services import store
from scheduling.services.refusal import NotAllowed


def invite_everyone(term: Term) -> None:
    """A link that was revoked stays so."""
    with store.writing(term.pk):
        Invitation.objects.bulk_create(Invitation(teacher=teacher) for teacher in term.teachers.filter(invitation=None))


def set_link(teacher: Teacher, *, working: bool) -> None:
    with store.writing(teacher.term_id):
        Invitation.objects.update_or_create(teacher=teacher, defaults={"token": new_token() if working else None})


def set_open(term: Term, *, collecting: bool) -> None:
    Term.objects.filter(pk=term.pk).update(collecting=collecting)


def note_answer(invitation: Invitation) -> None:
    """Call it inside `store.writing`, so that nothing is saved after the collection closes."""
    if not Term.objects.filter(pk=invitation.teacher.term_id, collecting=True).exists():
        raise NotAllowed(_("The collection is closed, so this can no longer be changed. Ask your director."))
    Invitation.objects.filter(pk=invitation.pk).update(answered=Now())
