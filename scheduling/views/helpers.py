"""Small things that several views do."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from django.core.paginator import Page, Paginator
from django.http import HttpRequest
from django.urls import reverse

from scheduling.presenting.wording import folded, text
from scheduling.services.store import Stored
from solver.messages import Finding

T = TypeVar("T")


def number(value: str | None) -> int:
    """A key or revision from a page. Anything else matches nothing."""
    return int(value) if value and value.isascii() and value.isdigit() and len(value) < 10 else -1


def partial(request: HttpRequest) -> bool:
    return bool(request.headers.get("HX-Request"))


def matches(query: str, *values: object) -> bool:
    words = folded(query).split()
    haystack = folded(" ".join(str(value) for value in values if value is not None)) if words else ""
    return all(word in haystack for word in words)


def paged(request: HttpRequest, rows: Sequence[T], size: int, parameter: str = "page") -> Page[T]:
    return Paginator(rows, size).get_page(request.GET.get(parameter))


def linked(findings: Iterable[Finding], stored: Stored) -> list[dict[str, Any]]:
    """Each finding with the address of the page that mends it."""
    found = []
    for finding in findings:
        kind, name = finding.about or ("", "")
        if kind == "rule":
            known = 0 <= number(name) < len(stored.rule_pks)
            url = (
                reverse("rule", args=[stored.rule_pks[int(name)]]) if known else reverse("rules", args=[stored.term.pk])
            )
            found.append({"code": finding.code, "text": text(finding.message), "url": url, "rule": True})
            continue
        pk = stored.pks.get(kind, {}).get(name)
        url = reverse("item", args=[kind, pk]) if pk else reverse("items", args=[stored.term.pk, kind]) if kind else ""
        locks = ""
        if finding.code == "contradiction" and pk:
            locks = reverse("timetable", args=[stored.term.current_id]) + f"?by={kind}&id={pk}"
        found.append({"code": finding.code, "text": text(finding.message), "url": url, "name": name, "locks": locks})
    return found
