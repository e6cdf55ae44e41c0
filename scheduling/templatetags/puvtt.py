from __future__ import annotations

from django import template
from django.utils.translation import gettext

from scheduling import wording
from solver.score import ORDERS

register = template.Library()
register.filter("text", wording.text)


@register.filter
def order_name(order: str) -> str:
    return gettext(ORDERS[order])
