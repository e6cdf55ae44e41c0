"""Timetables. A run never overwrites one: it makes a new version."""

from __future__ import annotations

from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.models.terms import Course, Room, Teacher, Term
from solver.messages import Message, gettext_noop, say
from solver.score import DEFAULT_ORDER


class Version(models.Model):
    term = models.ForeignKey(Term, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH, blank=True)
    parent = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    order = models.CharField(max_length=8, default=DEFAULT_ORDER)
    revision = models.PositiveIntegerField(default=0)  # Rises with every edit.
    recent = models.JSONField(default=dict)  # For the last few revisions, the keys of the courses that each changed.
    checkpoint = models.BooleanField(
        default=False
    )  # Still being written by its run, and shown only as its best so far.
    # The solver's bounds and findings. They hold only for the revisions of the term and version that it names.
    report = models.JSONField(default=dict)
    staff_stamp = models.UUIDField(null=True)  # The term's, when the version's fixed staff was last written down.
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ("-number",)
        constraints = (models.UniqueConstraint(fields=("term", "number"), name="unique_version_number"),)

    def __str__(self) -> str:
        return self.title.text(gettext)

    def get_absolute_url(self) -> str:
        return reverse("timetable", args=[self.pk])

    @property
    def title(self) -> Message:
        """As it can be stored, to be read in any language."""
        return (
            say("%(name)s", name=self.name)
            if self.name
            else say(gettext_noop("Version %(number)d"), number=self.number)
        )

    @property
    def valid_report(self) -> dict[str, Any] | None:
        return dict(self.report) if self.report.get("revisions") == [self.term.revision, self.revision] else None


class Lecture(models.Model):
    version = models.ForeignKey(Version, models.CASCADE, related_name="lectures")
    course = models.ForeignKey(Course, models.CASCADE, related_name="lectures")
    day = models.PositiveSmallIntegerField()
    period = models.PositiveSmallIntegerField()
    length = models.PositiveSmallIntegerField(default=1)
    room = models.ForeignKey(Room, models.SET_NULL, null=True, related_name="lectures")
    locked = models.BooleanField(default=False)
    weeks = models.CharField(max_length=limits.NAME_LENGTH, blank=True)  # The name of one of the term's patterns.

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.course} {self.day}/{self.period}"


class Staffing(models.Model):
    """The teacher chosen for a course in one version."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="staffing")
    course = models.ForeignKey(Course, models.CASCADE, related_name="+")
    teacher = models.ForeignKey(Teacher, models.CASCADE, related_name="chosen_for")
    held = models.BooleanField(default=False)  # Chosen by hand, so no run changes it.

    class Meta:
        constraints = (models.UniqueConstraint(fields=("version", "course"), name="one_teacher_a_course"),)

    def __str__(self) -> str:
        return f"{self.course}: {self.teacher}"


class FixedStaff(models.Model):
    """A teacher who was fixed for a course when the version was last made or edited. With none, nobody was."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="fixed_staff")
    course = models.ForeignKey(Course, models.CASCADE, related_name="+")
    teacher = models.ForeignKey(Teacher, models.CASCADE, null=True, related_name="+")

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.course}: {self.teacher}"


class Edit(models.Model):
    """One step of a version's undo history."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="edits")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    summary = models.JSONField()
    # Each has "lectures", as lists of the values of Lecture's fields, and "teachers", as [course, teacher] keys.
    # It may have "held": those of the courses in "teachers" whose teacher is held.
    before = models.JSONField()
    after = models.JSONField()
    undone = models.BooleanField(default=False)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.version}: {self.pk}"
