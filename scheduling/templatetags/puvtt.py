from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime

from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import gettext

from scheduling.presenting import wording
from scheduling.presenting.kinds import KINDS
from solver.score import ORDERS

register = template.Library()
register.filter("text", wording.text)


@register.filter
def order_name(order: str) -> str:
    return gettext(ORDERS[order])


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
