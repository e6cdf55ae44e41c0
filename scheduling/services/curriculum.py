"""Giving groups a course of each subject in a list."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django.db.models import F

from scheduling.models import Course, Group, Term
from scheduling.services import items, naming, store


@dataclass
class Given:
    """Courses, by name."""

    added: list[str] = field(default_factory=list)
    left: list[str] = field(default_factory=list)  # They have other hours, and it is not clear which should change.


def give(term: Term, audiences: Mapping[str, Sequence[Group]], curriculum: Sequence[tuple[str, int]]) -> Given:
    """Nobody gets a subject twice. The one course in which they take it gets the new hours, unless others share it."""
    given, ticked = Given(), {group.pk for groups in audiences.values() for group in groups}
    with store.changing(term.pk):
        subjects = store.upsert(term, "subject", {name: {} for name, _hours in curriculum})
        attending, courses = defaultdict[int, set[int]](set), defaultdict[int, list[Course]](list)
        for course in term.courses.prefetch_related("groups"):
            attending[course.pk] = {group.pk for group in course.groups.all()}
            courses[course.subject_id].append(course)
        for audience, groups in audiences.items():
            keys = {group.pk for group in groups}
            for subject, hours in curriculum:
                taken = [course for course in courses[subjects[subject]] if attending[course.pk] & keys]
                theirs = [course for course in taken if attending[course.pk] == keys] or taken
                if not taken:
                    name = naming.course_name(term, [audience], subject)
                    course = term.courses.create(name=name, subject_id=subjects[subject], hours=hours)
                    course.groups.add(*groups)
                    attending[course.pk] = keys
                    courses[course.subject_id].append(course)
                    given.added.append(name)
                elif all(sum(x.hours for x in taken if key in attending[x.pk]) == hours for key in keys):
                    continue
                elif len({course.activity for course in taken}) > 1 or any(course.block_weeks for course in theirs):
                    given.left += [course.name for course in taken if course.name not in given.left]
                elif len(theirs) > 1 or not keys <= attending[theirs[0].pk] <= ticked:
                    given.left += [course.name for course in theirs if course.name not in given.left]
                elif (course := theirs[0]).hours != hours:
                    Course.objects.filter(pk=course.pk).update(hours=hours, blocks=[], revision=F("revision") + 1)
                    course.hours = hours
        items.check_size(term)
    return given
