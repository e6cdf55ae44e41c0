from __future__ import annotations

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.presenting import orders
from solver.problem import Problem
from solver.score import EVERY_ORDER


class OrderForm(forms.Form):
    order = forms.ChoiceField(label=_("What matters most"), choices=[(o, o) for o in EVERY_ORDER])

    def preselected(self, problem: Problem, order: str | None = None) -> str:
        """`order`, or else the term's own, or else the form's initial one."""
        chosen = order or problem.order or self.initial.get("order") or orders.of_the_term(problem)
        return orders.plainest(chosen, orders.has_wishes(problem))


class RunForm(OrderForm):
    seconds = forms.IntegerField(
        label=_("Seconds at most"),
        help_text=_("Left empty, the run ends when its timetable is proven best or has stopped improving."),
        min_value=1,
        max_value=limits.RUN_SECONDS,
        required=False,
    )
    mode = forms.ChoiceField(
        choices=[(mode, mode) for mode in ("generate", "improve", "repair", "compare", "compare_more")],
        required=False,
        widget=forms.HiddenInput,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["order"].required = False  # With none, it is the term's own.
