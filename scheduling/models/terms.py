"""A term and its data. Every item belongs to one term, so editing this term never changes the last."""

from __future__ import annotations

import uuid
from typing import Any

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from scheduling import limits


def optional_number(label: Any) -> models.PositiveIntegerField[int | None, int | None]:
    return models.PositiveIntegerField(label, null=True, blank=True, validators=[MaxValueValidator(limits.NUMBER)])


class Term(models.Model):
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    days = models.JSONField(default=list)
    periods = models.JSONField(default=list)  # [start, end] pairs.
    weeks = models.JSONField(default=list)  # [name, pattern] pairs, since PostgreSQL would sort an object's keys.
    bells = models.JSONField(default=dict)  # Like `periods`, by the day's name.
    walks = models.JSONField(default=list)  # Each is [building, building, minutes].
    one_course_per_group = models.BooleanField(_("No teacher gives two courses to one group"), default=True)
    calendar = models.JSONField(null=True)  # As in the term file.
    order = models.CharField(max_length=8, blank=True)  # Used when none is asked for.
    ignored = models.JSONField(default=list)  # As in the term file.
    revision = models.PositiveIntegerField(default=0)  # Rises with every change to the term's data.
    stamp = models.UUIDField(default=uuid.uuid4)  # New with every change too, and never repeated after a restore.
    collecting = models.BooleanField(default=True)  # Teachers' links accept changes.
    current = models.ForeignKey("Version", models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("term", args=[self.pk])


class Item(models.Model):
    """The name is the term file's `id`."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="%(class)ss")
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    revision = models.PositiveIntegerField(default=0)

    class Meta:
        abstract = True
        ordering = ("pk",)
        constraints = (models.UniqueConstraint(fields=("term", "name"), name="unique_%(class)s_name"),)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("item", args=[self._meta.model_name, self.pk])


class Charted(Item):
    availability = models.JSONField(null=True, blank=True)

    class Meta(Item.Meta):
        abstract = True


class Programme(Item):
    directors = models.ManyToManyField(
        settings.AUTH_USER_MODEL, blank=True, related_name="programmes", verbose_name=_("directors")
    )


class Subject(Item):
    pass


class Room(Charted):
    capacity = optional_number(_("seats"))
    kind = models.CharField(_("kind"), max_length=limits.NAME_LENGTH, blank=True)
    building = models.CharField(_("building"), max_length=limits.NAME_LENGTH, blank=True)


class Group(Charted):
    programme = models.ForeignKey(
        Programme, models.SET_NULL, null=True, blank=True, related_name="groups", verbose_name=_("programme")
    )
    size = optional_number(_("students"))
    part_of = models.JSONField(default=list, blank=True)  # Names, which need not be those of groups of the term.
    max_daily_hours = optional_number(_("most hours a day"))


class Teacher(Charted):
    subjects = models.ManyToManyField(Subject, blank=True, related_name="teachers", verbose_name=_("subjects"))
    max_courses = optional_number(_("most courses"))
    max_hours = optional_number(_("most hours a week"))
    max_daily_hours = optional_number(_("most hours a day"))
    max_days = optional_number(_("most days a week"))
    email = models.EmailField(_("e-mail"), max_length=limits.NAME_LENGTH, blank=True)


class Course(Charted):
    subject = models.ForeignKey(Subject, models.CASCADE, related_name="courses", verbose_name=_("subject"))
    groups = models.ManyToManyField(Group, blank=True, related_name="courses", verbose_name=_("groups"))
    hours = models.PositiveIntegerField(
        _("hours a week"), validators=[MinValueValidator(1), MaxValueValidator(limits.COURSE_HOURS)]
    )
    teachers_fixed = models.BooleanField(default=False)  # With no teachers: taught from outside, or vacant.
    teachers = models.ManyToManyField(Teacher, blank=True, related_name="fixed_courses", verbose_name=_("teachers"))
    blocks = models.JSONField(default=list, blank=True)
    max_per_day = optional_number(_("most hours a day"))
    students = optional_number(_("students"))
    room_kind = models.CharField(_("kind of room"), max_length=limits.NAME_LENGTH, blank=True)
    rooms = models.ManyToManyField(Room, blank=True, related_name="listed_by", verbose_name=_("only in these rooms"))
    needs_room = models.BooleanField(_("needs a room"), default=True)
    weeks = models.JSONField(default=list, blank=True)
    block_weeks = models.JSONField(default=list, blank=True)
    activity = models.CharField(_("activity"), max_length=limits.NAME_LENGTH, blank=True)
    code = models.CharField(_("code"), max_length=limits.NAME_LENGTH, blank=True)
    # Shared by the courses of one uploaded list, so that its next edition shows which of them it has lost.
    listing = models.UUIDField(null=True, editable=False)
    listed_as = models.JSONField(default=dict, editable=False)  # What that list said of it.
