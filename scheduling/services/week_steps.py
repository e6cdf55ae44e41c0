"""A change of the week as a step. Undoing it keeps the moves made and the marks painted since."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from scheduling.models import Rule, Step, Term
from scheduling.services import store
from scheduling.services.rows import WayBack
from scheduling.services.week import WeekChange

CHARTS = {kind: (store.MODELS[kind], "availability") for kind in store.NUMBERS} | {"rule": (Rule, "times")}


def charts(term: Term) -> Iterator[tuple[str, int, list[str]]]:
    for table, (model, field) in CHARTS.items():
        rows = model.objects.filter(term=term, **{f"{field}__isnull": False})
        yield from ((table, pk, chart) for pk, chart in rows.values_list("pk", field))


def take(step: Step, change: WeekChange, *, alone: bool = True) -> None:
    """The step keeps the reading, which the two weeks do not tell. `alone` if it changes no other lecture or chart."""
    step.way_back["week"] = {
        "of": [change.days, change.periods],
        "reading": [[[new, old] for old, new in places.items()] for places in (change.day, change.period)],
        "charts": list(charts(change.term)) if change.reshapes else [],
        "alone": alone,
    }
    change.apply()


def bring_back_marks(change: WeekChange, old_charts: list[Any]) -> None:
    """Of the days and periods that had left the week."""
    days, periods = set(change.day.values()), set(change.period.values())
    present = {(table, pk): chart for table, pk, chart in charts(change.term)}
    for table, pk, old in old_charts:
        if now := present.get((table, pk)):
            model, field = CHARTS[table]
            chart = [
                "".join(now[day][p] if day in days and p in periods else mark for p, mark in enumerate(row))
                for day, row in enumerate(old)
            ]
            if chart != now:
                model.objects.filter(pk=pk).update(**{field: chart})


def forget_shifts(way: WayBack) -> None:
    """Carrying them back has done better than the old values would."""
    for table, fields in {"lecture": ("day", "period"), **{x: (its[1],) for x, its in CHARTS.items()}}.items():
        if entry := way.get(table):
            rest = ([pk, {k: v for k, v in old.items() if k not in fields}] for pk, old in entry["changed"])
            entry["changed"] = [row for row in rest if row[1]]


def take_back(step: Step, undoing: Step) -> None:
    """Before the step's rows are put back, so that the charts and lectures made since fit the old week too."""
    term, way, kept = undoing.term, step.way_back["rows"], step.way_back.get("week", {})
    for _pk, old in way.get("term", {}).get("changed", ()):
        if old.keys() & {"days", "periods"}:
            is_latest = kept.get("of") == [term.days, term.periods]
            week = old.get("days", term.days), old.get("periods", term.periods)
            change = WeekChange(term, *week, *(kept["reading"] if is_latest else ()))
            take(undoing, change, alone=is_latest and kept["alone"])
            if is_latest and kept["alone"]:
                bring_back_marks(change, kept["charts"])
                forget_shifts(way)
