"""Importing a file: first what it would do, then all of it or none."""

from __future__ import annotations

import io
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from itertools import zip_longest
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.differences.difference import Difference, between, digest_of
from scheduling.differences.states import State
from scheduling.exchange import formats
from scheduling.exchange.imported import Imported, Question
from scheduling.exchange.reading.correcting import Correction, corrected, without_courses
from scheduling.exchange.reading.planning.reading import STAFFING
from scheduling.exchange.reading.renaming import renamed_term
from scheduling.exchange.term_file.validation import CHOOSERS, KINDS
from scheduling.models import Course, Step, Term, Upload
from scheduling.services import editions, former_items, history, items, saved_readings, store, terms, wishes
from scheduling.services.merging import same
from scheduling.services.refusal import NotAllowed
from scheduling.services.rights import Rights, courses_of
from solver.messages import gettext_noop, say
from solver.preparation.holding import merged
from solver.problem import Ignored, OptionSet, Problem, Student, Timetable
from solver.score import DEFAULT_ORDER

KEPT_FOR = timedelta(days=1)
WEEK = ("days", "periods", "one_course_per_group", "calendar", "bells", "walks", "week_count")
NO_ITEMS: dict[str, Any] = dict.fromkeys((*KINDS, *CHOOSERS), ())
WISHES = Question(
    "wishes",
    gettext_noop("Wishes"),
    say(wishes.OFFER),
    "yes",
    (("yes", say(gettext_noop("Yes, begin with them"))), ("no", say(gettext_noop("No, begin with no wishes")))),
)
SINCE = Question(
    "since",
    gettext_noop("Changes made here"),
    say(
        gettext_noop(
            "Some lectures or teachers were changed here, and the file still says of them what it said before."
        )
    ),
    "keep",
    (("keep", say(gettext_noop("Keep the changes made here"))), ("file", say(gettext_noop("Go back to the file")))),
)


def receive(name: str, content: bytes, author: User) -> Upload:
    Upload.objects.filter(created__lt=timezone.now() - KEPT_FOR).delete()
    return Upload.objects.create(author=author, name=name[-200:].replace("\0", ""), content=content)


@dataclass(frozen=True)
class Preview:
    imported: Imported
    stored: store.Stored | None  # Nothing for a new term.
    current: Timetable
    correction: Correction  # The term as it would be.
    missing: tuple[str, ...] = ()  # The courses that an earlier edition of the file had.
    removed: frozenset[str] = frozenset()  # Those of them that are to go.

    @property
    def problem(self) -> Problem:
        return self.correction.problem

    @property
    def timetable(self) -> Timetable:
        return self.correction.timetable

    @cached_property
    def difference(self) -> Difference:
        base = self.stored.problem if self.stored else replace(self.problem, rules=(), **NO_ITEMS)
        return between(State(base, self.current), State(self.problem, self.timetable), self.correction.renamed)

    def remember(self, term: Term) -> None:
        editions.remember(term, editions.said_in(self.imported, self.correction.listed), set(self.missing))

    @property
    def newly_ignored(self) -> list[Ignored]:
        found = set(self.problem.ignored) - set(self.stored.problem.ignored if self.stored else ())
        return sorted(found, key=lambda entry: (not entry.compulsory, -entry.count, entry.name))

    @property
    def fingerprint(self) -> str:
        """Equal only if applying would do just what was shown."""
        return digest_of((self.difference.fingerprint, self.problem.ignored, self.problem.students))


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


def foreign_items(stored: store.Stored, rights: Rights) -> set[tuple[str, str]]:
    """The groups and courses that are not theirs."""
    if rights.administers:
        return set()
    programmes, own = {stored.names["programme"][pk] for pk in rights.programmes}, courses_of(stored, rights.programmes)
    groups = (group.key for group in stored.problem.groups if group.programme not in programmes)
    return {*groups, *(course.key for course in stored.problem.courses if course.id not in own)}


def foreign_choices(shown: Preview, stored: store.Stored, rights: Rights) -> Iterator[str]:
    """Other programmes' groups and courses that students would join or leave, or whose option sets would change."""
    before = renamed_term(stored.problem, shown.correction.renamed)
    foreign = foreign_items(replace(stored, problem=shown.problem), rights) | foreign_items(stored, rights)

    def links(x: Student | OptionSet) -> set[tuple[str, str, object]]:
        held, whole = (x.held, None) if isinstance(x, Student) else ((), x)
        return {
            *(("group", name, whole) for name in x.groups),
            *(("course", name, whole or name in held) for name in x.courses),
        }

    for kind in CHOOSERS:
        old, new = ({x.id: x for x in getattr(term, kind)} for term in (before, shown.problem))
        for name in (name for name in old.keys() | new.keys() if old.get(name) != new.get(name)):
            was, now = (links(its[name]) if name in its else set() for its in (old, new))
            yield from (item for role, item, _how in was ^ now if (role, item) in foreign)


def check_rights(shown: Preview, stored: store.Stored, rights: Rights) -> None:
    base, after = stored.problem, replace(stored, problem=shown.problem)
    # A course of theirs may need a pattern that the term lacks. Those that it has are everybody's.
    repainted = not base.weeks.items() <= after.problem.weeks.items()
    if repainted or any(getattr(base, key) != getattr(after.problem, key) for key in (*WEEK, "room")):
        raise NotAllowed(_("The file would change the week or the rooms, which only an administrator can do."))
    if base.order != after.problem.order:
        raise NotAllowed(_("The file would change what matters most in this term, which only an administrator can do."))
    for old, new in zip_longest(base.rules, after.problem.rules):
        for version, rule in ((stored, old), (after, new)):
            if rule and old != new:
                rights.require_rule(version, rule)
    for one, other in ((stored, after), (after, stored)):
        for kind in ("group", "course"):
            programmes = {stored.names["programme"][pk] for pk in rights.programmes}
            own_groups = {group.id for group in one.problem.groups if group.programme in programmes}
            own = own_groups if kind == "group" else courses_of(one, rights.programmes)
            touched = (x.id for x in getattr(one.problem, f"{kind}s") if other.problem.resource.get(x.key) != x)
            rights.refuse(name for name in touched if name not in own)
    rights.refuse(foreign_choices(shown, stored, rights))
    for kind, name in shown.correction.renamed:
        rights.require_sole_use(store.MODELS[kind].objects.get(pk=stored.pks[kind][name]))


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


def with_work_kept(
    imported: Imported, correction: Correction, kept: Correction, answers: Mapping[str, str]
) -> tuple[Imported, Correction]:
    """Asks only where the term has been changed since the file's last edition, in what the file repeats."""
    if kept.problem == correction.problem and same(kept.timetable, correction.timetable):
        return imported, correction
    keeps = answers.get(SINCE.key) != "file"
    asked = replace(imported, questions=(*imported.questions, SINCE if keeps else SINCE.but("file")))
    return asked, kept if keeps else correction


def preview(upload: Upload, term: Term | None, answers: Mapping[str, str], removing: Collection[str] = ()) -> Preview:
    stored, current = store.read(term.pk) if term else (None, Timetable())
    file, memory = io.BytesIO(upload.content), saved_readings.memory_of(upload.author)
    base = stored.problem if stored else None
    former = former_items.present_names(stored) if stored else None
    rights = Rights.of(upload.author, term.pk) if term else None
    foreign = foreign_items(stored, rights) if stored and rights else ()
    imported = formats.read(
        upload.name,
        file,
        base,
        answers,
        timetable=current,
        former_names=former,
        memory=memory,
        forgiving=True,
        foreign=foreign,
    )
    if stored is None or rights is None:
        imported = with_wishes_offered(imported, answers)
        whole = Correction(imported.problem, imported.timetable, {}, frozenset(imported.problem.course))
        return Preview(imported, None, current, whole)
    correction = corrected(stored.problem, current, imported)
    last = editions.LastEdition(stored, correction)
    missing, kept = (
        last.missing(),
        last.with_work_kept(correction, current, editions.said_in(imported, correction.listed)),
    )
    imported, correction = with_work_kept(imported, correction, kept, answers)
    if not rights.administers:
        problem = with_own_programme(correction.problem, stored, rights)
        own = courses_of(replace(stored, problem=problem), rights.programmes)
        correction = replace(correction, problem=problem, timetable=merged(problem, own, correction.timetable, current))
        missing = [name for name in missing if name in own]
    removed = frozenset(missing).intersection(removing)
    shown = Preview(imported, stored, current, without_courses(correction, removed), tuple(missing), removed)
    if not rights.administers:
        check_rights(shown, stored, rights)
    return shown


def correct(term: Term, shown: Preview, upload: Upload) -> None:
    """Call it inside `history.step`. A timetable that differs is a new version, so the one before stays whole."""
    then = shown.stored
    assert then is not None
    for some in store.batches([then.pks["course"][name] for name in shown.removed]):
        Course.objects.filter(pk__in=some).delete()
    store.rename(then, shown.correction.renamed)
    stored = store.save_problem(term, shown.problem)
    items.check_size(term)
    for kind in store.NUMBERS:  # Their links may have changed, which leaves no mark on the row.
        changed = [x.id for x in getattr(shown.problem, f"{kind}s") if then.problem.resource.get(x.key, x) != x]
        for some in store.batches([stored.pks[kind][name] for name in changed]):
            items.touch(store.MODELS[kind].objects.filter(pk__in=some))
    shown.remember(term)
    if not same(shown.timetable, store.load_timetable(stored, term.current)):
        fields = {"name": upload.name, "author": upload.author, "order": stored.problem.order or DEFAULT_ORDER}
        store.make_current(store.new_version(stored, shown.timetable, parent=term.current, **fields))


@transaction.atomic
def apply(upload: Upload, shown: Preview, name: str) -> Term | Step | None:
    """The new term or the step, or nothing if the term has changed since `shown` was worked out.

    A second click finds the first one's term, as does a file that changes nothing.
    """
    upload = Upload.objects.select_for_update().get(pk=upload.pk)
    if upload.imported_into:
        return upload.imported_into
    done: Term | Step
    if shown.stored is None:
        done = term = terms.create(
            replace(shown.problem, name=name or shown.problem.name), shown.timetable, upload.author
        )
        shown.remember(term)
    else:
        with store.writing(shown.stored.term.pk) as term:
            stored, current = store.read(term.pk)
            if stored.problem != shown.stored.problem or not same(current, shown.current):
                return None
            if shown.problem == stored.problem and same(current, shown.timetable):
                shown.remember(done := term)
            else:
                with history.step(
                    term.pk, upload.author, say(gettext_noop("Import %(name)s"), name=upload.name)
                ) as done:
                    correct(done.term, shown, upload)
    saved_readings.remember(upload.author, shown.imported.excerpts)
    Upload.objects.filter(pk=upload.pk).update(imported_into=term, content=b"")
    return done
