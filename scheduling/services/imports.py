"""Importing a file: first what it would do, then all of it or none."""

from __future__ import annotations

import hashlib
import io
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.exchange import formats
from scheduling.exchange.imported import Imported, Question
from scheduling.exchange.planning.reading import STAFFING
from scheduling.exchange.validation import KINDS
from scheduling.models import Term, Upload
from scheduling.services import items, layouts, store, terms, wishes
from scheduling.services.merging import same
from scheduling.services.refusal import NotAllowed
from scheduling.services.rights import Rights, courses_of
from solver.messages import gettext_noop, say
from solver.preparation.holding import merged
from solver.problem import Ignored, Problem, Resource, Rule, Timetable
from solver.score import DEFAULT_ORDER

KEPT_FOR = timedelta(days=1)
WISHES = Question(
    "wishes",
    gettext_noop("Wishes"),
    say(wishes.OFFER),
    "yes",
    (("yes", say(gettext_noop("Yes, begin with them"))), ("no", say(gettext_noop("No, begin with no wishes")))),
)


def receive(name: str, content: bytes, author: User) -> Upload:
    Upload.objects.filter(created__lt=timezone.now() - KEPT_FOR).delete()
    return Upload.objects.create(author=author, name=name[-200:].replace("\0", ""), content=content)


@dataclass(frozen=True)
class Preview:
    imported: Imported
    base: Problem | None
    problem: Problem  # The term as it would be.
    timetable: Timetable | None  # A new version, if the file has a timetable that differs from the current one.
    current: Timetable

    def added(self, kind: str) -> list[Resource]:
        return [item for item in getattr(self.problem, kind) if not self.base or item.key not in self.base.resource]

    def changed(self, kind: str) -> list[tuple[Resource, Resource, list[str]]]:
        """Each item as it is and as it would be, with the fields that differ."""
        old = self.base.resource if self.base else {}
        pairs = [(old[item.key], item) for item in getattr(self.problem, kind) if old.get(item.key, item) != item]
        return [(a, b, [f.name for f in fields(a) if getattr(a, f.name) != getattr(b, f.name)]) for a, b in pairs]

    @property
    def added_rules(self) -> tuple[Rule, ...]:
        return self.problem.rules[len(self.base.rules) if self.base else 0 :]

    @property
    def changed_rules(self) -> list[tuple[Rule, Rule]]:
        """The term's rules keep their places."""
        pairs = zip(self.base.rules if self.base else (), self.problem.rules, strict=False)
        return [(old, new) for old, new in pairs if old != new]

    @property
    def order_changes(self) -> bool:
        return self.problem.order != (self.base.order if self.base else None)

    @property
    def newly_ignored(self) -> list[Ignored]:
        found = set(self.problem.ignored) - set(self.base.ignored if self.base else ())
        return sorted(found, key=lambda entry: (not entry.compulsory, -entry.count, entry.name))

    @property
    def week_changes(self) -> bool:
        settings = ("days", "periods", "one_course_per_group", "calendar")
        return self.base is not None and any(
            getattr(self.base, name) != getattr(self.problem, name) for name in settings
        )

    @property
    def fingerprint(self) -> str:
        """Equal only if applying would do just what was shown."""
        shown = [(self.added(kind), self.changed(kind)) for kind in KINDS], self.week_changes, self.timetable
        rules = self.added_rules, self.changed_rules, self.problem.order, self.problem.ignored
        return hashlib.sha256(repr((shown, rules)).encode(errors="replace")).hexdigest()


def with_own_programme(problem: Problem, stored: store.Stored, rights: Rights) -> Problem:
    """A director's new groups join their programme, unless the file names one that the term has."""
    own = stored.names["programme"][rights.programmes[0]]
    groups = (
        group
        if group.programme in stored.pks["programme"]
        else replace(
            group, programme=stored.problem.group[group.id].programme if group.id in stored.problem.group else own
        )
        for group in problem.groups
    )
    return replace(problem, groups=tuple(groups))


def check_rights(shown: Preview, stored: store.Stored, rights: Rights) -> None:
    if shown.week_changes or shown.added("rooms") or shown.changed("rooms"):
        raise NotAllowed(_("The file would change the week or the rooms, which only an administrator can do."))
    if shown.order_changes:
        raise NotAllowed(_("The file would change what matters most in this term, which only an administrator can do."))
    after = replace(stored, problem=shown.problem)
    for old, new in shown.changed_rules:
        rights.require_rule(stored, old)
        rights.require_rule(after, new)
    for rule in shown.added_rules:
        rights.require_rule(after, rule)
    programmes = {stored.names["programme"][pk] for pk in rights.programmes}
    for version in (stored, after):
        groups = {group.id for group in version.problem.groups if group.programme in programmes}
        for kind, own in (("groups", groups), ("courses", courses_of(version, rights.programmes))):
            touched = [*shown.added(kind), *(old for old, _new, _fields in shown.changed(kind))]
            rights.refuse(item.id for item in touched if item.key in version.problem.resource and item.id not in own)


def with_wishes_offered(imported: Imported, answers: Mapping[str, str]) -> Imported:
    """Only a planning workbook, which always asks who teaches, has no way of stating rules of its own."""
    if not any((question.topic, question.key) == (STAFFING, "teachers") for question in imported.questions):
        return imported
    declined = answers.get(WISHES.key) == "no"
    return replace(
        imported,
        problem=imported.problem if declined else wishes.with_wishes(imported.problem),
        questions=(*imported.questions, replace(WISHES, answer="no") if declined else WISHES),
    )


def preview(upload: Upload, term: Term | None, answers: Mapping[str, str]) -> Preview:
    stored, current = store.read(term.pk) if term else (None, Timetable())
    base = stored.problem if stored else None
    memory = layouts.memory_of(upload.author)
    imported = formats.read(upload.name, io.BytesIO(upload.content), base, answers, memory=memory, forgiving=True)
    imported = imported if base else with_wishes_offered(imported, answers)
    problem = formats.union(base, imported.problem) if base else imported.problem
    rights = Rights.of(upload.author, term.pk if term else 0)
    if stored and not rights.administers:
        problem = with_own_programme(problem, stored, rights)
    chosen = {
        course: teacher
        for course, teacher in imported.timetable.teachers.items()
        if problem.course[course].teachers is None
    }
    timetable = replace(imported.timetable, teachers=chosen)
    brings_one = timetable.lectures or (chosen and not current.lectures)
    if stored and brings_one and not rights.administers:
        timetable = merged(problem, courses_of(replace(stored, problem=problem), rights.programmes), timetable, current)
    shown = Preview(
        imported, base, problem, timetable if brings_one and not same(timetable, current) else None, current
    )
    if stored and not rights.administers:
        check_rights(shown, stored, rights)
    return shown


@transaction.atomic
def apply(upload: Upload, term: Term | None, shown: Preview, name: str) -> Term | None:
    """Nothing, if the term has changed since `shown` was worked out. A second click finds the first one's term."""
    upload = Upload.objects.select_for_update().get(pk=upload.pk)
    if upload.imported_into:
        return upload.imported_into
    if term is None:
        term = terms.create(
            replace(shown.problem, name=name or shown.problem.name), shown.timetable or Timetable(), upload.author
        )
    else:
        with store.writing(term.pk):
            stored, current = store.read(term.pk)
            if stored.problem != shown.base or (shown.timetable and not same(current, shown.current)):
                return None
        with store.changing(term.pk) as term:
            stored = store.save_problem(term, shown.problem)
            items.check_size(term)
            for kind in KINDS:  # Their links may have changed, which leaves no mark on the row.
                changed = [stored.pks[kind[:-1]][item.id] for item, _new, _fields in shown.changed(kind)]
                for batch in store.batches(changed):
                    items.touch(store.MODELS[kind[:-1]].objects.filter(pk__in=batch))
            if shown.timetable:
                order = stored.problem.order or DEFAULT_ORDER
                version = store.new_version(
                    stored, shown.timetable, name=upload.name, author=upload.author, order=order
                )
                store.make_current(version)
    layouts.remember(upload.author, shown.imported.excerpts)
    Upload.objects.filter(pk=upload.pk).update(imported_into=term, content=b"")
    return term
