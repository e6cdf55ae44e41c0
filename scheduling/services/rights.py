"""Who may change what. Everyone with an account may read everything."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from scheduling.models import Course, Group, Item, Programme, Room, Subject, Teacher, Term
from scheduling.presenting.wording import listed, text
from scheduling.services import store
from scheduling.services.refusal import NotAllowed
from scheduling.services.store import Stored
from solver.derived import derived
from solver.problem import ALL, OptionSet, Problem, Rule, Student
from solver.rules.sentences import sentence
from solver.rules.sets import chosen

SHARED = ("teacher", "subject")
OF_A_PROGRAMME = ("group", "course")


def belongs(programmes_of_groups: Iterable[object], programmes: Collection[object]) -> bool:
    """A course is a director's if it has groups and all of them are."""
    found = set(programmes_of_groups)
    return bool(found) and found.issubset(programmes)


@derived
def programmes_of(problem: Problem) -> dict[str, set[str | None]]:
    """For each course, those of its groups, and of the groups that have it as an option."""
    found = {course.id: {problem.group[name].programme for name in course.groups} for course in problem.courses}
    for options in problem.option_sets:
        for course in options.courses:
            found[course].update(problem.group[name].programme for name in options.groups)
    return found


@derived
def courses_within(problem: Problem, programmes: frozenset[str]) -> list[str]:
    return [course for course, its in programmes_of(problem).items() if belongs(its, programmes)]


def groups_offered(course: Course) -> list[int]:
    """The keys of the groups that have it as an option."""
    sets = course.term.option_sets.values_list("courses", "groups")
    return [group for courses, groups in sets if course.pk in courses for group in groups]


def courses_of(stored: Stored, programmes: Collection[int]) -> set[str]:
    names = frozenset(name for pk, name in stored.names["programme"].items() if pk in programmes)
    return set(courses_within(stored.problem, names))


def beyond(stored: Stored, programmes: Collection[int], rule: Rule) -> Iterator[str]:
    """The groups and courses that a rule is about, and that lie outside these programmes.

    Teachers are shared, so a rule about them is anybody's, until it singles out a course.
    """
    problem, names = stored.problem, {stored.names["programme"][pk] for pk in programmes}
    yield from (name for name in chosen(rule.groups, problem.group) if problem.group[name].programme not in names)
    if rule.groups is None if rule.teachers is None else rule.courses != ALL:
        for course in map(problem.course.__getitem__, chosen(rule.courses, problem.course)):
            counted = rule.subjects is None or course.subject in rule.subjects
            if counted and not belongs(programmes_of(problem)[course.id], names):
                yield course.id


def needed_elsewhere(item: Item, others: Iterable[str]) -> str:
    said = _("Only an administrator can rename, merge or delete %(name)s, which other programmes need: %(names)s.")
    return said % {"name": item.name, "names": listed(others)}


def require_administrator(user: User) -> None:
    if not user.is_superuser:
        raise NotAllowed(_("Only an administrator can do this."))


@dataclass(frozen=True)
class Rights:
    """One person's, in one term."""

    user: User
    programmes: tuple[int, ...]  # Empty for an administrator, who needs none.

    @classmethod
    def of(cls, user: User, term_id: int) -> Rights:
        given = () if user.is_superuser else user.programmes.filter(term=term_id).values_list("pk", flat=True)
        return cls(user, tuple(given))

    @property
    def administers(self) -> bool:
        return self.user.is_superuser

    @property
    def edits(self) -> bool:
        return self.administers or bool(self.programmes)

    def may_add(self, kind: str) -> bool:
        return self.administers or (self.edits and kind in (*SHARED, *OF_A_PROGRAMME))

    def own_programmes(self, term: Term) -> QuerySet[Programme]:
        return term.programmes.all() if self.administers else term.programmes.filter(pk__in=self.programmes)

    def own_groups(self, term: Term) -> QuerySet[Group]:
        return term.groups.all() if self.administers else term.groups.filter(programme__in=self.programmes)

    def own_courses(self, stored: Stored) -> set[str]:
        return set(stored.problem.course) if self.administers else courses_of(stored, self.programmes)

    def own_names(self, stored: Stored, kind: str) -> set[str]:
        """Of the items of a kind that they may change."""
        if self.administers or kind not in OF_A_PROGRAMME:
            return set(stored.pks[kind]) if self.may_add(kind) else set()
        if kind == "course":
            return self.own_courses(stored)
        return set(self.own_groups(stored.term).values_list("name", flat=True))

    def may_change(self, item: Item) -> bool:
        if self.administers or isinstance(item, Room | Programme):
            return self.administers
        if isinstance(item, Course):
            groups = Group.objects.filter(Q(courses=item) | Q(pk__in=groups_offered(item)))
            return belongs(groups.values_list("programme", flat=True), self.programmes)
        return item.programme_id in self.programmes if isinstance(item, Group) else self.edits

    def owns(self, stored: Stored, groups: Iterable[str]) -> bool:
        """Whether a student, or a set of options, with these groups is theirs."""
        names = {name for pk, name in stored.names["programme"].items() if pk in self.programmes}
        return self.administers or belongs((stored.problem.group[name].programme for name in groups), names)

    def require_groups(self, stored: Stored, chooser: Student | OptionSet) -> None:
        self.require_editor()
        self.refuse([] if self.owns(stored, chooser.groups) else [chooser.id])

    def may_write(self, stored: Stored, rule: Rule) -> bool:
        return self.administers or (self.edits and next(beyond(stored, self.programmes, rule), None) is None)

    def require_rule(self, stored: Stored, rule: Rule) -> None:
        self.require_editor()
        self.refuse(() if self.administers else beyond(stored, self.programmes, rule))

    def require_editor(self) -> None:
        if not self.edits:
            raise NotAllowed(_("You direct no programme in this term, so you can only read it."))

    def require_kind(self, kind: str) -> None:
        self.require_editor()
        if not self.may_add(kind):
            require_administrator(self.user)

    def refuse(self, names: Iterable[str]) -> None:
        if found := sorted(set(names)):
            raise NotAllowed(
                _("This would change what is outside your programmes: %(names)s.") % {"names": listed(found)}
            )

    def require_item(self, item: Item) -> None:
        self.require_kind(str(item._meta.model_name))
        self.refuse([] if self.may_change(item) else [item.name])

    def others_needing(self, item: Item) -> list[str]:
        """The courses and rules of other programmes that need a teacher or a subject."""
        if self.administers or not isinstance(item, Teacher | Subject):
            return []
        stored, _timetable = store.read(item.term_id)
        kind, problem = str(item._meta.model_name), stored.problem
        name = stored.names[kind].get(item.pk)
        if isinstance(item, Teacher):
            taught = {stored.names["course"].get(pk) for pk in item.chosen_for.values_list("course", flat=True)}
            used = [
                course.id
                for course in problem.courses
                if course.id in taught
                or name in (problem.experts.get(course.subject, ()) if course.teachers is None else course.teachers)
            ]
        else:
            used = [course.id for course in problem.courses if course.subject == name]
        own = self.own_courses(stored)
        naming_it = (x for x in problem.rules if isinstance(its := getattr(x, f"{kind}s"), tuple) and name in its)
        rules = (f"“{text(sentence(problem, rule))}”" for rule in naming_it if not self.may_write(stored, rule))
        return [*(course for course in used if course not in own), *rules]

    def require_sole_use(self, item: Item) -> None:
        """For renaming, merging or deleting: what is shared must be needed by no other programme."""
        self.require_item(item)
        if others := self.others_needing(item):
            raise NotAllowed(needed_elsewhere(item, others))

    def require_deletion(self, item: Item) -> None:
        self.require_sole_use(item)
        if isinstance(item, Group):
            self.refuse(course.name for course in item.courses.all() if not self.may_change(course))

    def require_author(self, author_id: int | None) -> None:
        """For a version, a run or a link."""
        self.require_editor()
        if not self.administers and author_id != self.user.pk:
            raise NotAllowed(_("Only whoever made this, or an administrator, can do that."))
