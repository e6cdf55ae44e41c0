"""Dividing a group into sections."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from scheduling import limits
from scheduling.models import Course, Group
from scheduling.presenting.wholes import number_of
from scheduling.services import items, rules, store
from scheduling.services.refusal import Refusal

MOST = 12


def divide(group: Group, labels: Sequence[str]) -> list[Group]:
    """The group's row becomes the first section. Its courses and rules then name them all, so nothing else changes."""
    with items.changing(group, group.revision) as first:
        term, whole, size = first.term, first.name, first.size
        names = [label if label.startswith(f"{whole} ") else f"{whole} {label}" for label in labels]
        if taken := term.groups.filter(name__in=names).first():
            raise Refusal(_("This term already has one named “%(name)s”.") % {"name": taken})
        if len(set(names)) < len(names) or max(map(len, names)) > limits.NAME_LENGTH:
            raise Refusal(_("Each section needs a short name of its own."))
        courses, sections = list(first.courses.all()), list[Group]()
        first.part_of = [whole, *first.part_of]
        for number, name in enumerate(names):
            section = Group.objects.get(pk=first.pk) if number else first
            section.pk, section.name = None if number else first.pk, name
            section.size = size and size // len(names) + (number < size % len(names))
            section.save()
            section.courses.add(*courses)
            sections.append(section)
        items.touch(Course.objects.filter(groups=first))
        stored = store.load_problem(term)
        widened = {
            number: replace(rule, groups=(*rule.groups, *names[1:]))
            for number, rule in enumerate(stored.problem.rules)
            if isinstance(rule.groups, tuple) and names[0] in rule.groups
        }
        rules.rewrite(stored, widened)
        term.links.filter(kind="group", item=first.pk).update(item=number_of(whole))
        return sections
