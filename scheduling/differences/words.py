"""A difference's counts and figures, in the reader's language."""

from __future__ import annotations

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext_lazy

from scheduling.differences.difference import Difference
from scheduling.presenting import means, proofs

COUNTS = {
    "moved": ngettext_lazy("%(count)d lecture at another time", "%(count)d lectures at another time", "count"),
    "restaffed": ngettext_lazy("%(count)d with another teacher", "%(count)d with another teacher", "count"),
    "rehoused": ngettext_lazy("%(count)d in another room", "%(count)d in another room", "count"),
    "unstaffed": ngettext_lazy("%(count)d left with no teacher", "%(count)d left with no teacher", "count"),
    "unhoused": ngettext_lazy("%(count)d left with no room", "%(count)d left with no room", "count"),
    "placed": ngettext_lazy("%(count)d placed", "%(count)d placed", "count"),
    "taken_out": ngettext_lazy("%(count)d taken out", "%(count)d taken out", "count"),
    "locked": ngettext_lazy("%(count)d newly locked", "%(count)d newly locked", "count"),
    "unlocked": ngettext_lazy("%(count)d lock lost", "%(count)d locks lost", "count"),
    "released": ngettext_lazy("%(count)d chosen teacher released", "%(count)d chosen teachers released", "count"),
}
ALWAYS_SAID = ("moved", "restaffed", "rehoused")


def counts(difference: Difference) -> str:
    found = {name: difference.counts.get(name, 0) for name in COUNTS}
    return ", ".join(COUNTS[name] % {"count": n} for name, n in found.items() if n or name in ALWAYS_SAID)


def figures(difference: Difference) -> Iterator[tuple[str, float, float]]:
    excess = means.per_week(_("Excess over limits"), difference.weeks)
    labels = proofs.labels(difference.weeks) | {"clashes": _("Clashes"), "over_limits": excess}
    order = ["clashes", *proofs.FAULTS, "over_limits", *labels]
    return ((labels[name], *difference.figures[name]) for name in sorted(difference.figures, key=order.index))
