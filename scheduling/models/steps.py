"""Changes to a term that can be undone."""

from __future__ import annotations

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse

from scheduling.models.terms import Term


class Step(models.Model):
    """An upload, a merge, a change of week or of current version, and the like. Undoing one is a step too."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="steps")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    summary = models.JSONField()
    difference = models.JSONField(default=dict)
    way_back = models.JSONField(default=dict, encoder=DjangoJSONEncoder)  # As `services.rows` writes it.
    undone = models.BooleanField(default=False)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"{self.term}: {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("step", args=[self.pk])
