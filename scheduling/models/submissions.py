from __future__ import annotations

from django.db import models


class Submission(models.Model):
    """A form that is being dealt with, or just was, and the answer that a second click gets."""

    digest = models.CharField(max_length=64, primary_key=True)
    browser = models.CharField(max_length=64)
    location = models.TextField(blank=True)  # Empty until it is answered.
    messages = models.JSONField(default=list)  # [level, text, tags] each.
    expires = models.DateTimeField()

    def __str__(self) -> str:
        return self.digest
