"""The list of a term's rules, and each one's page."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from scheduling.models import Rule
from scheduling.views import access


def index(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(access.term(request, pk))


def show(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(access.term(request, get_object_or_404(Rule, pk=pk).term_id))
