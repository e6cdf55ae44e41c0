"""Looking things up. A request that may change something is checked here against `Rights`."""

from __future__ import annotations

from typing import Any, cast

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from scheduling.models import Advice, Link, Rule, Run, Term, Upload, Version
from scheduling.services import caches, store
from scheduling.services.rights import Rights, require_administrator
from solver import problem


def user(request: HttpRequest) -> User:
    return cast(User, request.user)


def administrator(request: HttpRequest) -> User:
    require_administrator(user(request))
    return user(request)


def rights(request: HttpRequest) -> Rights:
    """In the term of the last lookup. Templates read them as `request.rights`."""
    return cast(Rights, vars(request)["rights"])


def writes(request: HttpRequest) -> bool:
    return request.method not in ("GET", "HEAD")


def enter(request: HttpRequest, term_id: int, *, editing: bool = False) -> Rights:
    found = vars(request)["rights"] = Rights.of(user(request), term_id)
    if editing or writes(request):
        found.require_editor()
    return found


def term(request: HttpRequest, pk: int, *, editing: bool = False) -> Term:
    """`editing` is for pages that are of no use to a reader."""
    found = get_object_or_404(Term.objects.select_related("current"), pk=pk)
    enter(request, pk, editing=editing)
    return found


def administered_term(request: HttpRequest, pk: int) -> Term:
    """One that others may look at through this page."""
    if writes(request):
        administrator(request)
    return term(request, pk)


def version(request: HttpRequest, pk: int) -> Version:
    found = get_object_or_404(Version.objects.select_related("term"), pk=pk, checkpoint=False)
    enter(request, found.term_id)
    return found


def own_version(request: HttpRequest, pk: int) -> Version:
    found = version(request, pk)
    rights(request).require_author(found.author_id)
    return found


def run(request: HttpRequest, pk: int) -> Run:
    found = get_object_or_404(Run.objects.select_related("term", "result"), pk=pk)
    allowed = enter(request, found.term_id)
    if writes(request):
        allowed.require_author(found.author_id)
    return found


def advice(request: HttpRequest, pk: int) -> Advice:
    found = get_object_or_404(Advice.objects.select_related("run"), pk=pk)
    enter(request, found.run.term_id)
    return found


def item(request: HttpRequest, kind: str, pk: int, within: Term | None = None) -> Any:
    rows = store.MODELS[kind].objects.select_related("term")
    found = get_object_or_404(rows.filter(term=within) if within else rows, pk=pk)
    allowed = enter(request, found.term_id)
    if writes(request):
        allowed.require_item(found)
    return found


def rule(request: HttpRequest, pk: int, *, editing: bool = False) -> Rule:
    found = get_object_or_404(Rule.objects.select_related("term"), pk=pk)
    allowed = enter(request, found.term_id, editing=editing)
    if (editing or writes(request)) and not allowed.administers:
        stored = caches.term_now(found.term_id)
        writable(request, stored, stored.problem.rules[stored.place_of(found)])
    return found


def writable(request: HttpRequest, stored: store.Stored, written: problem.Rule) -> problem.Rule:
    """A rule as it is, or as a form would make it. Both must be within the writer's rights."""
    rights(request).require_rule(stored, written)
    return written


def upload(request: HttpRequest, pk: int) -> Upload:
    return get_object_or_404(Upload, pk=pk, author=user(request))


def importable_terms(request: HttpRequest) -> QuerySet[Term]:
    terms = Term.objects.all()
    return terms if user(request).is_superuser else terms.filter(programmes__directors=user(request)).distinct()


def link(request: HttpRequest, pk: int) -> Link:
    found = get_object_or_404(Link, pk=pk)
    enter(request, found.term_id).require_author(found.author_id)
    return found


def account(request: HttpRequest, pk: int) -> User:
    administrator(request)
    return get_object_or_404(User, pk=pk)
