"""Changing a term's rooms, programmes, groups, subjects, teachers and courses."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from django.db.models import Count, F, Q, QuerySet, Sum
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling import limits
from scheduling.models import Course, Group, Item, Lecture, Room, Subject, Teacher, Term, Version
from scheduling.presenting.wording import listed
from scheduling.services import naming, option_sets, rules, store
from scheduling.services.refusal import Refusal, Stale
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE, Rule
from solver.rules import narrowing

T = TypeVar("T", bound=Item)


@contextmanager
def changing(item: T, revision: int) -> Iterator[T]:
    """Yields the item afresh, unless it has changed since the page showed `revision`."""
    with store.changing(item.term_id):
        rows = type(item)._default_manager.filter(pk=item.pk)
        if not rows.filter(revision=revision).update(revision=F("revision") + 1):
            raise Stale
        yield rows.get()


def touch(rows: QuerySet[Any]) -> None:
    """Make the open forms of these items stale."""
    rows.update(revision=F("revision") + 1)


def check_size(term: Term) -> None:
    if (term.courses.aggregate(hours=Sum("hours"))["hours"] or 0) > limits.TERM_HOURS:
        raise Refusal(_("A term can have at most %(most)d hours.") % {"most": limits.TERM_HOURS})


def stored_chart(chart: Sequence[str]) -> list[str] | None:
    return list(chart) if set("".join(chart)) != {AVAILABLE} else None


def set_chart(item: Any, chart: Sequence[str]) -> None:
    term = Term.objects.get(pk=item.term_id)
    if [len(row) for row in chart] != [len(term.periods)] * len(term.days) or set("".join(chart)) - {
        AVAILABLE,
        RATHER_NOT,
        UNAVAILABLE,
    }:
        raise Stale
    item.availability = stored_chart(chart)
    item.save()


def set_expertise(teacher: Teacher, subject: Subject, *, can_teach: bool) -> None:
    with store.changing(teacher.term_id):
        (teacher.subjects.add if can_teach else teacher.subjects.remove)(subject)
        touch(Teacher.objects.filter(pk=teacher.pk))
        touch(Subject.objects.filter(pk=subject.pk))


def toggle_teacher(course: Course, revision: int, teacher: Teacher) -> None:
    """Fix a course's teacher, or free one who is fixed."""
    with changing(course, revision) as course:
        now = list(course.teachers.all())
        wanted = [other for other in now if other != teacher] if teacher in now else [teacher]
        course.teachers.set(wanted)
        course.teachers_fixed = bool(wanted)
        course.save()


def only_with(item: Item, relation: str) -> QuerySet[Course]:
    """The courses whose only group, teacher or listed room is this one."""
    its = Course.objects.filter(**{relation: item}).values("pk")
    return Course.objects.filter(pk__in=its).annotate(members=Count(relation)).filter(members=1)


def own_courses(group: Group) -> QuerySet[Course]:
    return only_with(group, "groups")


def doomed_courses(item: Item) -> QuerySet[Course]:
    if isinstance(item, Group):
        return Course.objects.filter(pk__in=list(own_courses(item).values_list("pk", flat=True)))
    if isinstance(item, Subject):
        return item.courses.all()
    return Course.objects.filter(pk=item.pk) if isinstance(item, Course) else Course.objects.none()


def rules_without(stored: store.Stored, item: Item) -> dict[int, Rule]:
    """What becomes of the rules that name an item, or a course that goes with it."""
    gone = {"course": set(doomed_courses(item).values_list("name", flat=True))}
    if (kind := str(item._meta.model_name)) in store.NAMED and item.pk in stored.names[kind]:
        gone[kind] = {stored.names[kind][item.pk]}
    return narrowing.without(stored.problem, gone)


def rename_larger_group(term: Term, old: str, new: str) -> None:
    for pk, part_of in term.groups.values_list("pk", "part_of"):
        if old in part_of:
            renamed = list(dict.fromkeys(new if name == old else name for name in part_of))
            term.groups.filter(pk=pk).update(part_of=renamed, revision=F("revision") + 1)


def lectures_in_words(lectures: QuerySet[Lecture]) -> str:
    return counted_in_words(list(lectures.values_list("version", "locked")))


def counted_in_words(lectures: Collection[tuple[int, bool]]) -> str:
    """Each is its version, and whether it is locked."""
    count, versions = len(lectures), len({version for version, _locked in lectures})
    return _("%(lectures)s in %(versions)s (locked: %(locked)d)") % {
        "lectures": ngettext("%(count)d lecture", "%(count)d lectures", count) % {"count": count},
        "versions": ngettext("%(count)d version", "%(count)d versions", versions) % {"count": versions},
        "locked": sum(locked for _version, locked in lectures),
    }


def beyond_the_difference(item: Item) -> Iterator[str]:
    """What deleting an item does that the term's difference does not show, which is of the current timetable alone."""
    others = Lecture.objects.filter(version__term=item.term_id).exclude(version=item.term.current_id)
    if isinstance(item, Room) and (housed := others.filter(room=item)).exists():
        yield _("Left without a room in other versions: %(what)s.") % {"what": lectures_in_words(housed)}
    if isinstance(item, Teacher):
        if subjects := list(item.subjects.values_list("name", flat=True)):
            yield _("These subjects will lose a teacher who can teach them: %(what)s.") % {"what": listed(subjects)}
        chosen = others.filter(version__staffing__teacher=item, version__staffing__course=F("course"))
        fixed = others.filter(version__fixed_staff__teacher=item, version__fixed_staff__course=F("course"))
        if (taught := others.filter(Q(pk__in=chosen) | Q(pk__in=fixed))).exists():
            yield _("Left without this teacher in other versions: %(what)s.") % {"what": lectures_in_words(taught)}


def delete(item: Item) -> None:
    with store.changing(item.term_id) as term, naming.following(term.pk):
        stored = store.load_problem(term)
        rules.rewrite(stored, rules_without(stored, item))
        if isinstance(item, Teacher):
            Course.objects.filter(pk__in=list(only_with(item, "teachers").values_list("pk", flat=True))).update(
                teachers_fixed=False
            )
        doomed_courses(item).delete()
        type(item)._default_manager.filter(pk=item.pk).delete()
        option_sets.prune(term)
        touch(Version.objects.filter(term=item.term_id))
