"""What is left of an item that was merged into another."""

from __future__ import annotations

from django.db import models

from scheduling import limits
from scheduling.models.terms import Term


class FormerItem(models.Model):
    """It lets the addresses, forms and files that still name the item reach its successor."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="former_items")
    kind = models.CharField(max_length=12)
    name = models.CharField(max_length=limits.NAME_LENGTH)
    # As in addresses: a row's key, or a divided group's number. The successor may itself be a former item by now.
    key = models.PositiveBigIntegerField()
    successor = models.PositiveBigIntegerField()
    # A teacher's availability link, and the one that it leads to. Renewing or revoking that one ends both.
    token = models.CharField(max_length=64, blank=True, db_index=True)
    successor_token = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return self.name
