"""Sending letters through the worker, each at most once."""

from __future__ import annotations

import logging
import smtplib
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.core import mail
from django.db import transaction
from django.db.models.functions import Now
from django.utils import translation
from django_q.tasks import async_task

from scheduling.exchange.writing import excel_schedules
from scheduling.exchange.writing.sheets import XLSX_TYPE, file_stem
from scheduling.models import Letter, Run, Term
from scheduling.services import caches, collecting, letters, publishing, store
from scheduling.services.refusal import Refusal

TASK = "scheduling.services.mailing.deliver"
FORGOTTEN_AFTER = timedelta(seconds=10)
LOST_AFTER = timedelta(minutes=5)
Status = Letter.Status

logger = logging.getLogger(__name__)


def is_set_up() -> bool:
    return bool(settings.EMAIL_HOST)


def send(term: Term, kind: str, linker: letters.Linker, chosen: Collection[str]) -> int:
    """`chosen` has the `recipient` of each draft that the director saw, and ticked."""
    if not is_set_up():
        raise Refusal(translation.gettext("No mail server is set up."))
    with store.writing(term.pk) as term:
        drafts = [x for x in letters.drafts(term, kind, linker) if (x.due or x.unsure) and recipient(x) in chosen]
        for draft in drafts:
            draft.letter.pk, draft.letter.updated = draft.earlier and draft.earlier.pk, Now()
            draft.letter.save()
        transaction.on_commit(lambda: async_task(TASK))
    return len(drafts)


def recipient(draft: letters.Draft) -> str:
    """With `unsure` in it, so that a page from before a doubtful attempt cannot repeat that attempt."""
    return f"{draft.letter.teacher.pk} {draft.unsure:d} {draft.letter.address}"


def attachments(letter: Letter) -> Iterator[tuple[str, bytes, str]]:
    teacher, publication, stem = letter.teacher, letter.publication, file_stem(letter.teacher.name)
    if publication is None:
        yield f"{stem}.xlsx", collecting.form_for(caches.term_now(teacher.term_id), teacher.pk), XLSX_TYPE
        return
    schedules = publishing.schedules_of(publication)
    then = schedules.problem.teacher[publication.names["teacher"][str(teacher.pk)]]
    yield f"{stem}.xlsx", excel_schedules.write(schedules, [then]), XLSX_TYPE
    if calendar := publishing.calendar_of(publication, then, f"teacher-{teacher.pk}"):
        yield f"{stem}.ics", calendar, "text/calendar"


def in_words(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        error = smtplib.SMTPResponseException(*next(iter(error.recipients.values())))
    if isinstance(error, smtplib.SMTPResponseException):
        said = error.smtp_error
        return f"{error.smtp_code} {said.decode(errors='replace') if isinstance(said, bytes) else said}"
    return str(error) or type(error).__name__


def settle(which: dict[str, object], status: str, error: Exception | None = None) -> int:
    reason = in_words(error).replace("\0", "")[:500] if error else ""
    return Letter.objects.filter(**which).update(status=status, reason=reason, updated=Now())


def deliver_one(letter: Letter) -> None:
    this: dict[str, object] = {"pk": letter.pk}
    connection = mail.get_connection()
    with translation.override(letter.language):
        files = list(attachments(letter))
    try:
        connection.open()
    except OSError as error:  # smtplib's errors too. The others would each wait for the same one.
        settle(this, Status.FAILED, error)
        settle({"status": Status.QUEUED}, Status.FAILED, error)
        return
    try:
        mail.EmailMessage(
            letter.subject, letter.body, to=[letter.address], attachments=files, connection=connection
        ).send()
    except (smtplib.SMTPResponseException, smtplib.SMTPRecipientsRefused, smtplib.SMTPNotSupportedError) as error:
        settle(this, Status.FAILED, error)
    except OSError as error:  # The line dropped, perhaps after the server had taken the letter.
        settle(this, Status.UNSURE, error)
    else:
        settle(this, Status.SENT)
    finally:
        with suppress(OSError):
            connection.close()


def deliver() -> None:
    """However often the task is delivered, only one claim of a letter succeeds."""
    while letter := Letter.objects.filter(status=Status.QUEUED).select_related("teacher", "publication").first():
        if settle({"pk": letter.pk, "status": Status.QUEUED}, Status.SENDING):
            try:
                deliver_one(letter)
            except Exception as error:
                logger.exception("Letter %d could not be made.", letter.pk)
                settle({"pk": letter.pk, "status": Status.SENDING}, Status.FAILED, error)


def wake_forgotten(worker: str) -> None:
    """For letters whose task, or whose sending, died with a cluster."""
    lost = Letter.objects.filter(status=Status.SENDING, updated__lt=Now() - LOST_AFTER)
    if lost.exists():
        lost.update(status=Status.UNSURE)
    forgotten = Letter.objects.filter(status=Status.QUEUED, updated__lt=Now() - FORGOTTEN_AFTER)
    if forgotten.exists() and not Run.objects.filter(worker=worker, status=Run.Status.RUNNING).exists():
        forgotten.update(updated=Now())
        async_task(TASK)
