"""Who is written to on each occasion, and in what words."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from scheduling.exchange.writing.term_dates import key_to_weeks
from scheduling.models import Letter, Teacher, Term
from scheduling.presenting.news import in_words, time_of
from scheduling.services import publishing
from scheduling.services.refusal import Refusal

INVITATION, REMINDER, SCHEDULE, CHANGES = KINDS = ("invitation", "reminder", "schedule", "changes")
BETWEEN_REMINDERS = timedelta(hours=20)

Linker = Callable[[str], str]  # From a path to its address, or to nothing if no other machine could open it.


@dataclass
class Draft:
    letter: Letter  # Not saved.
    link: str = ""
    earlier: Letter | None = None  # The one already made for this occasion.

    @property
    def has_address(self) -> bool:
        try:
            validate_email(self.letter.address)
        except ValidationError:
            return False
        return True

    @property
    def due(self) -> bool:
        """It has certainly not gone out."""
        return self.has_address and (self.earlier is None or self.earlier.status == Letter.Status.FAILED)

    @property
    def unsure(self) -> bool:
        return self.earlier is not None and self.earlier.status == Letter.Status.UNSURE


def letter_to(teacher: Teacher, occasion: str, subject: str, *paragraphs: str) -> Letter:
    greeting = _("Hello, %(name)s:") % {"name": teacher.name}
    return Letter(
        teacher=teacher,
        occasion=occasion,
        address=teacher.email.strip(),
        subject=" ".join(subject.split()),
        body="\n\n".join(filter(None, [greeting, *paragraphs])) + "\n",
        language=get_language(),
    )


def reminder_occasion(teacher: Teacher) -> str:
    """A reminder stays the same one until it has been out for most of a day."""
    since = timezone.now() - BETWEEN_REMINDERS
    past = (x for x in teacher.letters.all() if x.occasion.startswith(REMINDER) and x.updated < since)
    return f"{REMINDER} {len({x.occasion for x in past if x.status != Letter.Status.FAILED})}"


def requests(term: Term, teachers: list[Teacher], kind: str, linker: Linker) -> Iterator[Draft]:
    about = {"term": term.name}
    for teacher in teachers:
        invitation = getattr(teacher, "invitation", None)
        if kind == REMINDER and invitation and invitation.answered:
            continue
        link = linker(invitation.get_absolute_url()) if invitation and invitation.token and term.collecting else ""
        if kind == REMINDER:
            occasion, subject = reminder_occasion(teacher), _("Reminder: your availability for %(term)s")
            opening = _("We do not have your availability for %(term)s yet.")
        else:
            occasion, subject = f"{kind} {link.rstrip('/').rpartition('/')[2]}", _("Your availability for %(term)s")
            opening = _("We are preparing the timetable of %(term)s, and need to know when you can teach.")
        how = _("Mark it here, from a phone or a computer:") + f"\n{link}" if link else ""
        otherwise = "" if link else _("Please fill in the attached form, and send it back.")
        yield Draft(letter_to(teacher, occasion, subject % about, opening % about, how, otherwise), link)


def schedules(term: Term, teachers: list[Teacher], kind: str) -> Iterator[Draft]:
    publication = term.publications.first()
    if publication is None:
        raise Refusal(_("Nothing is published yet"))
    published, news = publishing.schedules_of(publication), publishing.news_of(publication)
    about = {"term": published.problem.name}
    for teacher in teachers:
        then = published.resource("teacher", publication.names["teacher"].get(str(teacher.pk), ""))
        if then is None:
            continue
        lectures = sorted(published.week_of(then), key=time_of)
        lines, dates = [in_words(published, x, then) for x in lectures], key_to_weeks(published.problem, lectures)
        sections = [(_("Your week"), lines or [_("No lectures")]), (_("Dates of the weeks"), dates)]
        if kind == CHANGES and news and then.key in news.affected:
            subject = _("Your schedule for %(term)s has changed")
            sections[:0] = [(_("No longer"), news.gone_from(then)), (_("Now"), news.new_for(then))]
        elif kind == SCHEDULE and lines:
            subject = _("Your schedule for %(term)s")
        else:
            continue
        told = ("\n".join([f"{title}:", *its]) for title, its in sections if its)
        letter = letter_to(teacher, f"{kind} {publication.pk}", subject % about, *told)
        letter.publication = publication
        yield Draft(letter)


def drafts(term: Term, kind: str, linker: Linker) -> list[Draft]:
    teachers = list(term.teachers.select_related("invitation").prefetch_related("letters"))
    asking = kind in (INVITATION, REMINDER)
    found = list(requests(term, teachers, kind, linker) if asking else schedules(term, teachers, kind))
    for draft in found:
        new = draft.letter
        same = (x for x in new.teacher.letters.all() if (x.occasion, x.address) == (new.occasion, new.address))
        draft.earlier = next(same, None)
    return found
