from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

import segno
from django import template
from django.conf import settings
from django.contrib.messages.storage.base import Message as Notice
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe

from scheduling.differences import words
from scheduling.differences.difference import LOSSES, Difference
from scheduling.forms.runs import OrderForm
from scheduling.presenting import orders, proofs, wording
from scheduling.presenting.kinds import KINDS
from solver.messages import Message
from solver.problem import Ignored, Problem

register = template.Library()
register.filter("text", wording.text)
register.filter("order_name", orders.described)
register.filter("has_wishes", orders.has_wishes)
register.filter("has_use_for", proofs.has_use_for)


@register.filter
def stored_text(message: Mapping[str, Any]) -> str:
    return wording.text(Message.from_json(message))


@register.filter
def step_key(message: Notice) -> str:
    """Of the step that a message announces, if it does."""
    return (message.extra_tags or "").partition("step-")[2]


@register.inclusion_tag("parts/difference.html")
def describe(difference: Difference) -> dict[str, Any]:
    return {
        "difference": difference,
        "counts": words.counts(difference),
        "loses": any(map(difference.counts.get, LOSSES)),
        "figures": list(words.figures(difference)),
    }


@register.inclusion_tag("runs/order_field.html")
def order_field(form: OrderForm, problem: Problem, order: str | None = None) -> dict[str, Any]:
    chosen = form.preselected(problem, order)
    in_view, more = orders.offered(chosen, orders.has_wishes(problem))
    return {"label": form["order"].label, "chosen": chosen, "in_view": in_view, "more": more}


@register.simple_tag
def rule_address(rule_pks: Sequence[int], number: int | None) -> str:
    """Nothing for a rule that has since been changed or deleted."""
    return "" if number is None else reverse("rule", args=[rule_pks[number]])


@register.inclusion_tag("runs/ignored.html")
def left_out(ignored: Iterable[Ignored | Mapping[str, Any]], *, unfolded: bool = False) -> dict[str, Any]:
    """What an import ignored, as the term has it or as a report stored it. `unfolded` shows compulsory ones."""
    items = [asdict(item) if isinstance(item, Ignored) else item for item in ignored]
    return {
        "items": sorted(items, key=lambda item: (not item["compulsory"], -item["count"])),
        "unfolded": unfolded,
        "count": sum(item["count"] for item in items),
        "compulsory": sum(item["count"] for item in items if item["compulsory"]),
    }


@register.simple_tag(takes_context=True)
def link(context: template.Context, label: str, name: str, *args: object) -> str:
    """A link of the navigation, which knows when it is the current page."""
    url = reverse(name, args=args)
    current = context["request"].path == url or (name == "items" and context.get("kind") == args[-1])
    return format_html('<a href="{}"{}>{}</a>', url, mark_safe(' aria-current="page"') if current else "", label)


@register.simple_tag
def kinds() -> object:
    return KINDS.items()


@register.simple_tag
def languages() -> object:
    """Each in its own words, which Django's tag would translate."""
    return settings.LANGUAGES


@register.filter
def cells(row: Iterable[tuple[str, str, str]]) -> str:
    """A row of the overview. A large term has thousands of cells, and a template loop is too slow for them."""
    return format_html_join("", '<td class="{0}" title="{2}">{1}</td>', row)


@register.filter
def buttons(row: Iterable[tuple[object, ...]]) -> str:
    """A row of a matrix, for the same reason. Each has its id, value, label, class, whether it is on, and its text."""
    cell = '<td><button id="{}" name="cell" value="{}" aria-label="{}" class="{}" aria-pressed="{}">{}</button></td>'
    return format_html_join("", cell, row)


@register.filter
def moment(time: datetime) -> str:
    """The browser puts it in the reader's own time zone."""
    return format_html('<time datetime="{}">{} UTC</time>', time.isoformat(), f"{time:%Y-%m-%d %H:%M}")


@register.filter
def qr_code(address: str) -> str:
    drawn = segno.make(address, micro=False).svg_inline(scale=4, light="#fff", svgclass=None, lineclass=None)
    return format_html('<span role="img" aria-label="{}">{}</span>', address, mark_safe(drawn))


@register.filter
def is_warning(code: str) -> bool:
    """Whether a finding leaves hope, or only informs."""
    return code in ("over_limit", "not_found", "unplaced", "ignored", "rules_not_found", "unavoidable_clash")
