"""What leaves the application and what comes into it: publications, links, invitations and uploads."""

from __future__ import annotations

import secrets

from django.conf import settings
from django.db import models
from django.urls import reverse

from scheduling import limits
from scheduling.models.terms import Teacher, Term


def new_token() -> str:
    return secrets.token_urlsafe(24)


class Publication(models.Model):
    """A frozen timetable. It refers to no row of the term's data, so no later change can reach it."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="publications")
    name = models.CharField(max_length=limits.NAME_LENGTH)
    data = models.JSONField()  # A term file with no availability, expertise or limits.
    names = models.JSONField()  # For each kind, the names that its keys had.
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return self.name


class Link(models.Model):
    """Whoever has it reads the latest publication: all of it, or one programme's, group's, teacher's or room's."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="links")
    token = models.CharField(max_length=64, unique=True, default=new_token)
    kind = models.CharField(max_length=12, blank=True)
    item = models.PositiveBigIntegerField(default=0)  # No foreign key: the item may be deleted and still be published.
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.term}: {self.kind} {self.item}"

    def get_absolute_url(self) -> str:
        return reverse("published", args=[self.token])


class Invitation(models.Model):
    """Whoever has it paints one teacher's availability."""

    teacher = models.OneToOneField(Teacher, models.CASCADE, related_name="invitation")
    # None once revoked: empty text could not be unique.
    token = models.CharField(max_length=64, unique=True, null=True, default=new_token)  # noqa: DJ001
    answered = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return str(self.teacher)

    def get_absolute_url(self) -> str:
        return reverse("invitation", args=[self.token])


class Upload(models.Model):
    """A file between its upload and the director's yes."""

    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=limits.NAME_LENGTH)
    content = models.BinaryField()
    imported_into = models.ForeignKey(Term, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("import-preview", args=[self.pk])


class SavedReading(models.Model):
    """How somebody corrected the reading of a table, for the next one with the same headings."""

    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    signature = models.CharField(max_length=64)
    roles = models.JSONField()  # By column letter, and the table's under "kind".

    class Meta:
        constraints = (models.UniqueConstraint(fields=("author", "signature"), name="one_layout_for_the_headings"),)

    def __str__(self) -> str:
        return self.signature
