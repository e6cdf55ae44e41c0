"""Dividing a group into sections, and joining them again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from scheduling import limits
from scheduling.exchange.reading.names.roll import Roll
from scheduling.models import Course, Group, Step, Term
from scheduling.presenting.divided_groups import number_of
from scheduling.presenting.wording import listed
from scheduling.services import former_items, item_merging, items, naming, rules, store, students
from scheduling.services.refusal import Refusal, Stale
from solver.rules import narrowing

MOST = 12
ONE_OF_EACH, ALL_STAY, NONE_STAYS = "one", "all", "none"  # The fate of the courses that are not for the whole group.


def section_names(whole: str, labels: Sequence[str]) -> list[str]:
    return [label if label.startswith(f"{whole} ") else f"{whole} {label}" for label in labels]


def divide(step: Step, group: int, labels: Sequence[str]) -> None:
    """The group's row becomes the first section. Its courses and rules then name them all, so nothing else changes."""
    term = step.term
    first = term.groups.get(pk=group)
    step.way_back["divided"] = [first.pk, first.name]
    whole, size, names = first.name, first.size, section_names(first.name, labels)
    roll = Roll("groups")
    for name in (name for other, part_of in term.groups.values_list("name", "part_of") for name in (other, *part_of)):
        roll.add(name)
    if taken := [twin for name in names for twin in roll.matches(name)]:
        raise Refusal(_("This term already has one named “%(name)s”.") % {"name": taken[0]})
    if len(set(map(roll.key, names))) < len(names) or max(map(len, names)) > limits.NAME_LENGTH:
        raise Refusal(_("Each section needs a short name of its own."))
    courses = list(first.courses.all())
    first.part_of, first.revision = [whole, *first.part_of], first.revision + 1
    for number, name in enumerate(names):
        section = Group.objects.get(pk=first.pk) if number else first
        section.pk, section.name = None if number else first.pk, name
        section.size = size and size // len(names) + (number < size % len(names))
        section.save()
        section.courses.add(*courses)
    items.touch(Course.objects.filter(groups=first))
    stored = store.load_problem(term)
    widened = {
        number: replace(rule, groups=(*rule.groups, *names[1:]))
        for number, rule in enumerate(stored.problem.rules)
        if isinstance(rule.groups, tuple) and names[0] in rule.groups
    }
    rules.rewrite(stored, widened)
    students.share_out(stored, names)
    term.links.filter(kind="group", item=first.pk).update(item=number_of(whole))
    term.former_items.filter(kind="group", successor=first.pk).update(successor=number_of(whole))


def joinable(group: Group) -> list[str]:
    """The larger groups that it is one of several parts of, or is named after."""
    everyone = list(group.term.groups.values_list("part_of", flat=True)) if group.part_of else []
    return [x for x in group.part_of if group.name.startswith(f"{x} ") or sum(x in its for its in everyone) > 1]


class Joining:
    """A division is known only by its sections' `part_of`, so any can be undone, however old."""

    def __init__(self, term: Term, whole: str, fate: str = ONE_OF_EACH, among: Collection[int] = ()) -> None:
        self.term, self.whole, self.fate = term, whole, fate
        self.groups = list(term.groups.all())
        inside = (group for group in self.groups if whole in group.part_of and group.name != whole)
        self.sections = [group for group in inside if not among or group.pk in among]
        if not self.sections:
            raise Stale
        # The term may also have a group of the whole's name, as when a file brought it back.
        self.members = [*(group for group in self.groups if group.name == whole), *self.sections]
        self.audience = defaultdict[int, set[int]](set)
        for course, group in Course.groups.through.objects.filter(course__term=term).values_list("course", "group"):
            self.audience[course].add(group)
        keys = {section.pk for section in self.sections}
        partial = [x for x in term.courses.all() if set() < self.audience[x.pk] & keys < keys]
        self.own = [course for course in partial if self.audience[course.pk] <= keys]
        self.shared = [course for course in partial if not self.audience[course.pk] <= keys]

    def copies(self) -> list[Course]:
        """The courses that give other sections what an earlier course gives: the same subject, activity and hours."""
        found, served = [], defaultdict[tuple[int, str, int], list[set[int]]](list)
        for course in self.own:
            its, alike = self.audience[course.pk], served[course.subject_id, course.activity, course.hours]
            if (earlier := next((groups for groups in alike if groups.isdisjoint(its)), None)) is None:
                alike.append(set(its))
            else:
                earlier |= its
                found.append(course)
        return found

    def doomed(self) -> list[Course]:
        return {ONE_OF_EACH: self.copies(), ALL_STAY: [], NONE_STAYS: self.own}[self.fate]

    def size(self) -> int | None:
        first, sizes = self.members[0], [section.size for section in self.sections if section.size is not None]
        return first.size if first.name == self.whole and first.size is not None else sum(sizes) if sizes else None

    def inner(self) -> Collection[str]:
        """The whole, and the sections of it that were divided in their turn."""
        outside = {name for group in self.groups if group not in self.members for name in group.part_of}
        named = {name for section in self.sections for name in section.part_of} - outside
        around = (x for x in named if all(x in section.part_of for section in self.sections))
        return named - {name for name in around if name != self.whole and not name.startswith(f"{self.whole} ")}

    def notes(self) -> Iterator[str]:
        yield item_merging.takes_place(self.whole, listed(section.name for section in self.sections))
        if (size := self.size()) is not None:
            yield _("Students of %(name)s: %(count)d.") % {"name": self.whole, "count": size}
        for other in self.members[1:]:
            yield from item_merging.differing(self.members[0], other, ("programme", "max_daily_hours"))
        doomed = self.doomed()
        if widened := [course.name for course in (*self.own, *self.shared) if course not in doomed]:
            said = _("Only some sections have these courses, which will be for the whole group: %(what)s.")
            yield said % {"what": listed(widened)}
        if doomed:
            said = _("Only some sections have these courses, which will be deleted with their lectures: %(what)s.")
            yield said % {"what": listed(course.name for course in doomed)}
        yield from item_merging.published_note(self.term)

    def apply(self) -> None:
        """Call it inside `store.changing`."""
        term, (joined, *others), doomed = self.term, self.members, self.doomed()
        item_merging.require_no_run(term)
        size, inner, divided = self.size(), self.inner(), item_merging.wholes(term)
        with naming.following(term.pk):
            stored = store.load_problem(term)
            rules.rewrite(stored, narrowing.without(stored.problem, {"course": {course.name for course in doomed}}))
            for batch in store.batches([course.pk for course in doomed]):
                Course.objects.filter(pk__in=batch).delete()
            for section in others:
                section.refresh_from_db()
                item_merging.absorb(joined, section)
            if joined.name != self.whole:
                former_items.record(term, "group", joined.pk, joined.name, joined.pk)
                items.rename_larger_group(term, joined.name, self.whole)
            joined.name, joined.size, joined.revision = self.whole, size, joined.revision + 1
            joined.part_of = [name for name in joined.part_of if name not in inner and name != self.whole]
            joined.save()
        item_merging.record_vanished(term, divided, joined)
        items.touch(term.versions.all())


def take_back(step: Step, term: Term) -> None:
    """Undoing a division joins its sections, so that the courses given to them since are not left with no group."""
    if divided := step.way_back.get("divided"):
        first, whole = divided
        if added := term.groups.filter(pk__in=step.way_back["rows"]["group"]["added"]).values_list("pk", flat=True):
            Joining(term, whole, among=[first, *added]).apply()
