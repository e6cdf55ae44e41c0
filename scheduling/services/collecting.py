"""Availability forms, out to the teachers and back."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from django.db.models import F
from django.db.models.functions import Now

from scheduling.exchange import archives, availability_forms
from scheduling.exchange.availability_forms import Answer
from scheduling.exchange.imported import BadInput, refuse
from scheduling.models import Invitation, Term
from scheduling.services import items, store
from scheduling.services.refusal import Stale
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _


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


@dataclass
class Pile:
    """Forms that were uploaded together."""

    read: list[Returned] = field(default_factory=list)
    refused: list[tuple[str, Sequence[Message]]] = field(default_factory=list)


def returned(stored: store.Stored, file: str, content: bytes) -> Returned:
    answer, pks = availability_forms.read(file, content, stored.problem), stored.pks["teacher"]
    ours, _space, key = answer.key.partition(" ")
    other_term = ours != stored.term.created.isoformat()
    by_key = {} if other_term else {str(pk): pk for pk in pks.values()}
    if (teacher := by_key.get(key) or pks.get(answer.teacher)) is None:
        refuse(_("This is the form of %(name)s, who is not a teacher of this term."), name=answer.teacher)
    if answer.title.split() != answer.teacher.split() and pks.get(answer.title) != teacher and answer.title in pks:
        template = _("This is the form of %(name)s, with the name changed to %(other)s. Each needs their own form.")
        refuse(template, name=answer.teacher, other=answer.title)
    return Returned(file, teacher, answer, other_term)


def unpacked(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    if not name.lower().endswith(".zip"):
        yield name, content
        return
    for member, data in archives.unpack(content).items():
        if not PurePosixPath(member).name.startswith((".", "~$")):  # What macOS and Excel leave beside a file.
            yield member, data


def sort_out(stored: store.Stored, files: Iterable[tuple[str, bytes]]) -> Pile:
    """One bad form keeps no other out."""
    pile, by_teacher = Pile(), defaultdict[int, list[Returned]](list)
    for upload, whole in files:
        try:
            members = list(unpacked(upload, whole))
        except BadInput as error:
            members = []
            pile.refused.append((upload, error.messages))
        for name, content in members:
            try:
                form = returned(stored, name, content)
                by_teacher[form.teacher].append(form)
            except BadInput as error:
                pile.refused.append((name, error.messages))
    for teacher, forms in by_teacher.items():
        if len({form.answer.chart for form in forms}) == 1:
            pile.read.append(forms[0])
        else:
            template = _("%(name)s has forms that differ: %(files)s. Upload only the one that counts.")
            why = say(template, name=stored.names["teacher"][teacher], files=names(form.file for form in forms))
            pile.refused += [(form.file, [why]) for form in forms]
    return pile


def fingerprint(stored: store.Stored, teachers: Iterable[int]) -> str:
    """Of what a preview compares the forms with."""
    problem, known = stored.problem, stored.names["teacher"]
    charts = [problem.teacher[known[pk]].availability if pk in known else "gone" for pk in sorted(teachers)]
    return hashlib.sha256(repr((problem.days, problem.periods, charts)).encode()).hexdigest()


def take_in(term: Term, charts: Mapping[int, Sequence[str]], shown: str) -> None:
    """All or none. Forms that only confirm their charts leave the term's revision, and so its proofs, alone."""
    with store.writing(term.pk) as term:
        if fingerprint(store.load_problem(term), charts) != shown:
            raise Stale
        for teacher in (teacher for teacher in term.teachers.all() if teacher.pk in charts):
            if items.stored_chart(charts[teacher.pk]) != items.stored_chart(teacher.availability or ["1"]):
                with store.changing(term.pk):
                    teacher.revision = F("revision") + 1
                    items.set_chart(teacher, charts[teacher.pk])
            Invitation.objects.get_or_create(teacher=teacher)
            Invitation.objects.filter(teacher=teacher).update(answered=Now())
