"""The three figures, with what is proven about them in words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext


class Figure(NamedTuple):
    name: str
    label: str
    value: int
    proof: str = ""
    best: bool = False


def figures(values: Mapping[str, int], report: Mapping[str, Any] | None = None) -> list[Figure]:
    labels = {
        "rooms": _("Rooms used"),
        "group_idle": _("Idle periods of groups"),
        "teacher_idle": _("Idle periods of teachers"),
    }
    found = []
    for aim, label in labels.items():
        bound = report["bounds"][aim] if report else None
        if bound == values[aim]:
            found.append(
                Figure(aim, label, values[aim], _("fewer is impossible") if bound else _("none at all"), best=True)
            )
        else:
            proof = (
                ngettext("at least %(count)d is unavoidable", "at least %(count)d are unavoidable", bound)
                % {"count": bound}
                if bound
                else ""
            )
            found.append(Figure(aim, label, values[aim], proof))
    if values["unplaced"]:
        found.append(Figure("unplaced", _("Hours without a place"), values["unplaced"]))
    return found
