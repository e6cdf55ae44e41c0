"""Making a module: a subject's lecture, seminars and labs, each a course."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, islice

from django.utils.translation import gettext as _

from scheduling.models import Course, Group, Subject, Teacher, Term
from scheduling.presenting.wording import folded, listed
from scheduling.services import items, naming, option_sets, store
from scheduling.services.refusal import Refusal
from scheduling.services.rights import groups_offered


@dataclass(frozen=True)
class Part:
    """One course of a module, or several equal ones."""

    activity: str
    audience: Mapping[str, Sequence[Group]]  # By the names that the course is called after.
    hours: int
    in_one_block: bool
    weeks: Sequence[str]
    room_kind: str
    teacher: Teacher | None
    sections: int = 0  # If any, it is that many equal courses, to which its groups' students are dealt out.
    seats: int | None = None

    @property
    def groups(self) -> list[Group]:
        return list(dict.fromkeys(group for groups in self.audience.values() for group in groups))


@dataclass(frozen=True)
class Module:
    subject: str
    code: str
    experts: Sequence[Teacher]
    parts: Sequence[Part]

    def taught_twice(self, term: Term) -> Iterator[tuple[Teacher, Group]]:
        """The fixed teachers to whom it would give a second course with a group."""
        links = term.courses.filter(teachers_fixed=True).values_list("teachers", "groups")
        seen = set(links)
        for part in self.parts:
            for group in part.groups if part.teacher and not part.sections else ():
                assert part.teacher is not None
                if (part.teacher.pk, group.pk) in seen:
                    yield part.teacher, group
                seen.add((part.teacher.pk, group.pk))

    def teachers_wanting(self, term: Term) -> int:
        """How many more must be able to teach it, for the solver to have a choice that it may make."""
        able = set(term.teachers.filter(subjects__name=self.subject)) | set(self.experts)
        staff: dict[Group, list[Teacher | None]] = defaultdict(list)
        for part in self.parts:
            for group in () if part.sections else part.groups:
                staff[group].append(part.teacher)
        least = int(not able and any(part.teacher is None for part in self.parts))
        if not term.one_course_per_group or not staff:
            return least
        return max(least, *(its.count(None) - len(able - set(its)) for its in staff.values()))


def add(term: Term, module: Module) -> None:
    """Call it inside `store.changing`. Nobody gets an activity of a subject twice."""
    subject = term.subjects.get_or_create(name=module.subject)[0]
    wanted = {(folded(part.activity), group.pk) for part in module.parts for group in part.groups}
    rows = subject.courses.all()
    present = [
        (x.name, x.activity, group)
        for x in rows
        for group in (*x.groups.values_list("pk", flat=True), *groups_offered(x))
    ]
    if twice := [name for name, activity, group in present if (folded(activity), group) in wanted]:
        said = _("These courses exist already: %(names)s. Leave their hours empty here, or untick their groups.")
        raise Refusal(said % {"names": listed(dict.fromkeys(twice))})
    subject.teachers.add(*module.experts)
    items.touch(Teacher.objects.filter(pk__in=[teacher.pk for teacher in module.experts]))
    items.touch(Subject.objects.filter(pk=subject.pk))
    for part in module.parts:
        if part.sections:
            add_sections(term, module, subject, part)
        else:
            name = naming.course_name(term, part.audience, module.subject, part.activity)
            course = add_course(name, module, subject, part)
            for group in part.groups:
                course.groups.add(group)
    items.check_size(term)


def add_course(name: str, module: Module, subject: Subject, part: Part, seats: int | None = None) -> Course:
    course = Course.objects.create(
        term=subject.term,
        name=name,
        subject=subject,
        code=module.code,
        activity=part.activity,
        hours=part.hours,
        blocks=[part.hours] if part.in_one_block and part.hours > 1 else [],
        weeks=list(part.weeks),
        room_kind=part.room_kind,
        teachers_fixed=part.teacher is not None,
        students=seats,
    )
    course.teachers.set(filter(None, [part.teacher]))
    return course


def add_sections(term: Term, module: Module, subject: Subject, part: Part) -> None:
    problem, stem = store.load_problem(term).problem, naming.stem_of((), module.subject, part.activity)
    heads = option_sets.heads_of(problem, [group.name for group in part.groups])
    seats = part.seats or option_sets.likely_seats(heads, part.sections, dealt=True)
    names = islice((name for n in count(1) if (name := f"{stem} {n}") not in problem.course), part.sections)
    term.option_sets.create(
        name=naming.free_name(stem, {options.id for options in problem.option_sets}),
        courses=[add_course(name, module, subject, part, seats).pk for name in names],
        groups=[group.pk for group in part.groups],
        dealt=True,
    )
