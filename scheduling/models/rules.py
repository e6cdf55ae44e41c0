"""The director's own rules. One model stores every kind."""

from __future__ import annotations

from django.db import models
from django.urls import reverse

from scheduling.models.terms import Term


class Rule(models.Model):
    """The fields are those of the term file.

    Where that has names, this has the rows' keys, in order. So a rule follows a rename, and a list that loses its
    last member stays an empty list, which names nobody.
    """

    term = models.ForeignKey(Term, models.CASCADE, related_name="rules")
    kind = models.CharField(max_length=50)
    teachers = models.JSONField(null=True)
    groups = models.JSONField(null=True)
    courses = models.JSONField()
    subjects = models.JSONField(null=True)
    rooms = models.JSONField(null=True)
    each = models.BooleanField(default=False)
    min = models.PositiveIntegerField(null=True)
    max = models.PositiveIntegerField(null=True)
    per = models.CharField(max_length=4, default="week")
    minutes = models.PositiveIntegerField(null=True)
    times = models.JSONField(null=True)
    weight = models.PositiveIntegerField(null=True)
    active = models.BooleanField(default=True)
    note = models.TextField(blank=True)
    revision = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.note or self.kind

    def get_absolute_url(self) -> str:
        return reverse("rule", args=[self.pk])
