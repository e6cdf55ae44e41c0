"""Looking things up. Who may do what is enforced here, and nowhere else."""

from __future__ import annotations

from typing import Any, cast

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from scheduling.models import Link, Run, Term, Upload, Version
from scheduling.services import store


def user(request: HttpRequest) -> User:
    return cast(User, request.user)


def term(request: HttpRequest, pk: int) -> Term:
    return get_object_or_404(Term.objects.select_related("current"), pk=pk)


def version(request: HttpRequest, pk: int) -> Version:
    return get_object_or_404(Version.objects.select_related("term"), pk=pk, checkpoint=False)


def run(request: HttpRequest, pk: int) -> Run:
    return get_object_or_404(Run.objects.select_related("term", "result"), pk=pk)


def item(request: HttpRequest, kind: str, pk: int, within: Term | None = None) -> Any:
    rows = store.MODELS[kind].objects.select_related("term")
    return get_object_or_404(rows.filter(term=within) if within else rows, pk=pk)


def upload(request: HttpRequest, pk: int) -> Upload:
    return get_object_or_404(Upload, pk=pk, author=user(request))


def importable_terms(request: HttpRequest) -> QuerySet[Term]:
    return Term.objects.all()


def link(request: HttpRequest, pk: int) -> Link:
    return get_object_or_404(Link, pk=pk)
