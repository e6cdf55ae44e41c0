"""Collecting teachers' availability through private links."""

from __future__ import annotations

from datetime import datetime

from django.core import signing
from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.models import Invitation, Teacher, Term
from scheduling.models.sharing import new_token
from scheduling.services import store
from scheduling.services.refusal import NotAllowed, Stale


def invite_everyone(term: Term) -> None:
    """A link that was revoked stays so."""
    with store.writing(term.pk):
        Invitation.objects.bulk_create(Invitation(teacher=teacher) for teacher in term.teachers.filter(invitation=None))


def set_link(teacher: Teacher, *, working: bool) -> None:
    with store.writing(teacher.term_id):
        Invitation.objects.update_or_create(teacher=teacher, defaults={"token": new_token() if working else None})


def set_open(term: Term, *, collecting: bool) -> None:
    Term.objects.filter(pk=term.pk).update(collecting=collecting)


def signer(invitation: Invitation) -> signing.Signer:
    return signing.Signer(salt=f"answered {invitation.pk}")


def receipt_for(invitation: Invitation) -> str:
    """Says whether and when the teacher has answered so far. Their page returns it on undoing all that it did."""
    return signer(invitation).sign(invitation.answered.isoformat() if invitation.answered else "")


def answered_by(invitation: Invitation, receipt: str) -> datetime | None:
    try:
        moment = signer(invitation).unsign(receipt)
    except signing.BadSignature:
        raise Stale from None
    return datetime.fromisoformat(moment) if moment else None


def require_open(term: Term) -> None:
    """Call it inside `store.writing`, with its term, so that nothing is saved after the collection closes."""
    if not term.collecting:
        raise NotAllowed(_("The collection is closed, so this can no longer be changed. Ask your director."))


def note_answer(invitation: Invitation, receipt: str = "") -> None:
    answered = answered_by(invitation, receipt) if receipt else timezone.now()
    Invitation.objects.filter(pk=invitation.pk).update(answered=answered)
