"""Runs of the solver, and the workers that do them."""

from __future__ import annotations

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from scheduling.models.terms import Term
from scheduling.models.versions import Version


class Run(models.Model):
    class Status(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Finished")
        STOPPED = "stopped", _("Stopped")
        INTERRUPTED = "interrupted", _("Interrupted")
        FAILED = "failed", _("Failed")

    class Ending(models.TextChoices):
        PROVEN = "proven", _("It ended because it had proven that it could do no better.")
        STALLED = "stalled", _("It ended because it had stopped improving. A better timetable may still exist.")
        TIME = "time", _("It ended because its time was up. A better timetable may still exist.")
        HAND = "hand", _("It was stopped by hand. A better timetable may still exist.")

    ACTIVE = (Status.QUEUED, Status.RUNNING)

    term = models.ForeignKey(Term, models.CASCADE, related_name="runs")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    source = models.ForeignKey(Version, models.SET_NULL, null=True, related_name="+")
    programmes = models.JSONField(default=list)  # Their keys. With none it is for the whole term.
    afresh = models.BooleanField(default=True)  # Start from the source's locks alone.
    advising = models.BooleanField(default=False)  # It makes advice, and no version.
    repair = models.BooleanField(default=False)
    resumed = models.BooleanField(default=False)  # By "Keep searching" on the run that made the source.
    # What a resumed repair first set out to mend, and still counts its moves from.
    origin = models.ForeignKey(Version, models.SET_NULL, null=True, related_name="+")
    order = models.CharField(max_length=8)
    seconds = models.PositiveIntegerField()
    patience = models.FloatField(null=True)  # With none, only a proof ends it before its seconds are up.
    comparison = models.UUIDField(null=True, db_index=True)  # Shared by the runs of one "Compare priorities".
    status = models.CharField(max_length=12, choices=Status, default=Status.QUEUED, db_index=True)
    stop_requested = models.BooleanField(default=False)
    worker = models.CharField(max_length=32, blank=True)
    stage = models.CharField(max_length=12, blank=True)
    elapsed = models.FloatField(default=0)
    waited = models.FloatField(default=0)  # The share of its patience that is spent.
    saves = models.PositiveIntegerField(default=0)  # How often it has written its result.
    ending = models.CharField(max_length=12, choices=Ending, blank=True)
    figures = models.JSONField(default=dict)
    curve = models.JSONField(default=list)
    changes = models.JSONField(default=list)  # The difference that its result makes, as it was when it ended.
    findings = models.JSONField(default=list)  # Why it failed.
    result = models.OneToOneField(Version, models.SET_NULL, null=True, related_name="run")
    created = models.DateTimeField(auto_now_add=True)
    enqueued = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ("-pk",)

    def __str__(self) -> str:
        return f"{self.term}: {self.order}"

    def get_absolute_url(self) -> str:
        if self.advising:
            return reverse("advice", args=[self.term_id], query={"run": self.pk})
        return reverse("run", args=[self.pk])

    @property
    def active(self) -> bool:
        return self.status in self.ACTIVE

    @property
    def can_go_on(self) -> bool:
        return not self.active and self.result_id is not None and self.ending != self.Ending.PROVEN


class Worker(models.Model):
    name = models.CharField(max_length=32, primary_key=True)
    heard = models.DateTimeField()
    ready = models.BooleanField(default=False)  # The kernel is compiled.

    def __str__(self) -> str:
        return self.name


class Advice(models.Model):
    """One piece of a run's advice. It uses names, which hold for as long as the term has the same stamp."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="advice")
    stamp = models.UUIDField()
    request = models.JSONField()
    sentence = models.JSONField()
    figures = models.JSONField()
    lectures = models.JSONField()  # Of the courses that the run places.
    teachers = models.JSONField()
    version = models.ForeignKey(Version, models.SET_NULL, null=True, related_name="+")  # Made by accepting it.

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.run}: {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("advice-piece", args=[self.pk])
