"""Students, and the sets of courses that they choose from. As in rules, lists hold the keys of rows."""

from __future__ import annotations

from django.db import models

from scheduling import limits
from scheduling.models.terms import Term


class Cohort(models.Model):
    """The students who have the same groups and choices, so that the rows grow with choices and not with heads."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="cohorts")
    groups = models.JSONField(default=list)
    courses = models.JSONField(default=list)
    held = models.JSONField(default=list)
    students = models.JSONField(default=list)  # Each is its place in the term's list, and its name.

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.term}: {self.pk}"


class OptionSet(models.Model):
    term = models.ForeignKey(Term, models.CASCADE, related_name="option_sets")
    name = models.CharField(max_length=limits.NAME_LENGTH)
    courses = models.JSONField(default=list)
    groups = models.JSONField(default=list)
    apart = models.BooleanField(default=False)
    dealt = models.BooleanField(default=False)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.name
