"""Offering chains of moves, taking one, and the longer search where there is none."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from django.core import signing
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from scheduling.editing.chains import Chain, Chainer
from scheduling.editing.changes import Change
from scheduling.models import Run
from scheduling.presenting.wording import text
from scheduling.services import runs, store
from scheduling.services.edits import Editor
from scheduling.services.refusal import Stale
from solver.messages import Message, say
from solver.problem import Lecture
from solver.week_words import when_held

SALT = "chain"


def chainer(editor: Editor, lecture: Lecture) -> Chainer:
    return Chainer(editor.working, lecture, editor.own, editor.order)


def state(editor: Editor) -> list[Any]:
    return [editor.version.pk, editor.version.revision, str(editor.version.term.stamp)]


def ticket(editor: Editor, chain: Chain) -> str:
    """The page holds the offer, and cannot alter it."""
    change = chain.change
    removed, added = ([lecture.values for lecture in side] for side in change.sides)
    return signing.dumps([state(editor), removed, added, change.teachers], salt=SALT, compress=True)


def redeemed(editor: Editor, written: str) -> tuple[Change, Message]:
    """Only on the very timetable and data that it was worked out for."""
    try:
        then, removed, added, teachers = signing.loads(written, salt=SALT)
    except signing.BadSignature:
        raise Stale from None
    if then != state(editor):
        raise Stale
    change = Change(tuple(Lecture(*x) for x in removed), tuple(Lecture(*x) for x in added), teachers)
    first, others = change.added[0], len(set(change.added[1:]) - set(change.removed))
    template = gettext_noop("%(course)s moved to %(when)s. Other lectures moved to make room: %(count)d.")
    return change, say(template, course=first.course, when=when_held(editor.problem, first), count=others)


def search_longer(editor: Editor, lecture: Lecture, target: Lecture) -> Run:
    """Repairs a copy that has the lecture locked at the target, so the timetable stays. Call it inside `editing`."""
    editor.rights.refuse({lecture.course} - editor.own)
    there, others = target._replace(room=None, locked=True), list(editor.timetable.lectures)
    if lecture in others:
        others.remove(lecture)
    name = _("Trial: %(course)s on %(when)s") % {
        "course": lecture.course[:200],
        "when": text(when_held(editor.problem, there))[:80],
    }
    author, term, order = editor.rights.user, editor.version.term, editor.order
    timetable = replace(editor.timetable, lectures=(there, *others))
    trial = store.new_version(editor.stored, timetable, name=name, parent=editor.version, order=order, author=author)
    settings = {"order": order, "programmes": list(editor.rights.programmes), **runs.lasting(None)}
    return runs.request(term, author, trial, afresh=False, repair=True, **settings)
