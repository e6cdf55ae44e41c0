"""Availability forms, out to the teachers and back."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import PurePosixPath
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext

from scheduling.exchange.imported import BadInput, refuse
from scheduling.exchange.reading import archives
from scheduling.exchange.writing import availability_forms
from scheduling.exchange.writing.availability_forms import Answer
from scheduling.models import Invitation, Step, Term
from scheduling.services import former_items, history, items, store
from scheduling.services.refusal import Refusal, Stale
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, Chart


def key_of(term: Term, teacher: int) -> str:
    return f"{term.created.isoformat()} {teacher}"


def form_for(stored: store.Stored, teacher: int) -> bytes:
    problem = stored.problem
    return availability_forms.write(
        problem, problem.teacher[stored.names["teacher"][teacher]], key_of(stored.term, teacher)
    )


@dataclass(frozen=True)
class Returned:
    file: str
    teacher: int
    answer: Answer
    other_term: bool
    answered: datetime | None  # The teacher's latest answer so far.
    differs: bool  # From the teacher's chart as it is.
    rivals: tuple[str, ...] = ()  # The files of this teacher's other forms, where none is plainly the one.

    @property
    def is_outdated(self) -> bool:
        """Whether it would replace an answer that is, or may be, later."""
        issued = self.answer.issued
        return self.differs and self.answered is not None and (issued is None or issued < self.answered)

    @property
    def is_doubtful(self) -> bool:
        return self.other_term or self.is_outdated or bool(self.rivals)


@dataclass
class Pile:
    """Forms that were uploaded together."""

    read: list[Returned] = field(default_factory=list)
    refused: list[tuple[str, Sequence[Message]]] = field(default_factory=list)


class Ticked(NamedTuple):
    """A form that the director chose, with the fingerprint of what the preview compared it with."""

    teacher: int
    shown: str
    chart: Sequence[str]


def answers_in(term: Term) -> dict[int, datetime | None]:
    return dict(Invitation.objects.filter(teacher__term=term).values_list("teacher", "answered"))


def differs(stored: store.Stored, teacher: int, chart: Sequence[str]) -> bool:
    now = stored.problem.teacher[stored.names["teacher"][teacher]].availability
    return items.stored_chart(chart) != items.stored_chart(now or [AVAILABLE])


def returned(stored: store.Stored, answers: Mapping[int, datetime | None], file: str, content: bytes) -> Returned:
    answer, pks = availability_forms.read(file, content, stored.problem), stored.pks["teacher"]
    ours, _space, key = answer.key.partition(" ")
    other_term = ours != stored.term.created.isoformat()
    keys = {pk: pk for pk in pks.values()} | former_items.present_keys(stored.term, "teacher")
    by_key = {} if other_term else {str(written): pk for written, pk in keys.items()}
    if (teacher := by_key.get(key) or pks.get(answer.teacher)) is None:
        refuse(_("This is the form of %(name)s, who is not a teacher of this term."), name=answer.teacher)
    if answer.title.split() != answer.teacher.split() and pks.get(answer.title) != teacher and answer.title in pks:
        template = _("This is the form of %(name)s, with the name changed to %(other)s. Each needs their own form.")
        refuse(template, name=answer.teacher, other=answer.title)
    return Returned(file, teacher, answer, other_term, answers.get(teacher), differs(stored, teacher, answer.chart))


def unpacked(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    if not name.lower().endswith(".zip"):
        yield name, content
        return
    for member, data in archives.unpack(content).items():
        if not PurePosixPath(member).name.startswith((".", "~$")):  # What macOS and Excel leave beside a file.
            yield member, data


def weighed(forms: Sequence[Returned]) -> list[Returned]:
    """One teacher's forms. Copies count once, and of those that differ none is preferred without a reason."""
    distinct: dict[Chart, Returned] = {}
    for form in sorted(forms, key=lambda form: form.is_doubtful):
        distinct.setdefault(form.answer.chart, form)
    sound = [form.file for form in distinct.values() if not form.is_doubtful]
    rivals = tuple(sound) if len(sound) > 1 else ()
    return [form if form.is_doubtful else replace(form, rivals=rivals) for form in distinct.values()]


def sort_out(stored: store.Stored, files: Iterable[tuple[str, bytes]]) -> Pile:
    """One bad form keeps no other out."""
    pile, by_teacher = Pile(), defaultdict[int, list[Returned]](list)
    answers = answers_in(stored.term)
    for upload, whole in files:
        try:
            members = list(unpacked(upload, whole))
        except BadInput as error:
            members = []
            pile.refused.append((upload, error.messages))
        for name, content in members:
            try:
                form = returned(stored, answers, name, content)
                by_teacher[form.teacher].append(form)
            except BadInput as error:
                pile.refused.append((name, error.messages))
    pile.read = [form for forms in by_teacher.values() for form in weighed(forms)]
    return pile


def fingerprint(stored: store.Stored, teacher: int, answered: datetime | None) -> str:
    """Of what a preview compares a teacher's form with."""
    problem = stored.problem
    chart = problem.teacher[stored.names["teacher"][teacher]].availability
    return hashlib.sha256(repr((problem.days, problem.periods, chart, answered)).encode()).hexdigest()


def charts_to_change(term: Term, forms: Sequence[Ticked]) -> dict[int, Sequence[str]]:
    stored, answers, teachers = store.load_problem(term), answers_in(term), {form.teacher for form in forms}
    if not teachers <= stored.names["teacher"].keys():
        raise Stale
    if not forms or len(teachers) < len(forms):
        raise Refusal(gettext("Tick the forms to take in, one at most for each teacher."))
    changing = [form for form in forms if differs(stored, form.teacher, form.chart)]
    if any(form.shown != fingerprint(stored, form.teacher, answers.get(form.teacher)) for form in changing):
        raise Stale
    return {form.teacher: form.chart for form in changing}


def note_answers(forms: Iterable[Ticked]) -> None:
    for some in store.batches([form.teacher for form in forms]):
        Invitation.objects.filter(teacher__in=some).update(answered=timezone.now())


def take_in(term: Term, author: User, forms: Sequence[Ticked]) -> Step | None:
    """All or none. Forms that only confirm their charts are no step, and leave the term's proofs alone."""
    with store.writing(term.pk) as term:
        charts = charts_to_change(term, forms)
        # Outside the step, so that undoing it leaves the links that were sent since.
        Invitation.objects.bulk_create((Invitation(teacher_id=form.teacher) for form in forms), ignore_conflicts=True)
        if not charts:
            note_answers(forms)
            return None
        teachers = [teacher for teacher in term.teachers.all() if teacher.pk in charts]
        summary = say(_("Take in the forms of %(names)s"), names=names(teacher.name for teacher in teachers))
        with history.step(term.pk, author, summary) as step:
            for teacher in teachers:
                teacher.revision = F("revision") + 1
                items.set_chart(teacher, charts[teacher.pk])
            note_answers(forms)
        return step
