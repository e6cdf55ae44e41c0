"""E-mail to teachers."""

from __future__ import annotations

from django.db import models
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.models.sharing import Publication
from scheduling.models.terms import Teacher


class Letter(models.Model):
    """There is one for each teacher, address and occasion, so asking twice sends no second copy."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Waiting to be sent")
        SENDING = "sending", _("Being sent")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Not sent")
        UNSURE = "unsure", _("It may have been sent")

    teacher = models.ForeignKey(Teacher, models.CASCADE, related_name="letters")
    occasion = models.CharField(max_length=100)
    address = models.CharField(max_length=limits.NAME_LENGTH)
    subject = models.TextField()
    body = models.TextField()
    language = models.CharField(max_length=10)
    publication = models.ForeignKey(Publication, models.CASCADE, null=True, related_name="+")  # Else a form goes along.
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    reason = models.TextField(blank=True)  # In the mail server's words.
    updated = models.DateTimeField()

    class Meta:
        ordering = ("pk",)
        constraints = (models.UniqueConstraint(fields=("teacher", "occasion", "address"), name="one_letter_each"),)

    def __str__(self) -> str:
        return f"{self.address}: {self.subject}"
