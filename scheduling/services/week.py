"""Changing the days and periods of a term that already has charts and timetables."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from scheduling.differences.weeks import Bells, day_readings, likeliest, period_readings, weekdays
from scheduling.models import Edit, Lecture, Run, Term
from scheduling.presenting.wording import listed
from scheduling.services import bells, items, rules, store
from scheduling.services.refusal import Refusal
from solver.problem import AVAILABLE, UNAVAILABLE, Chart, Problem, Rule
from solver.rules import narrowing
from solver.rules.kinds import CATALOGUE
from solver.rules.sentences import phrase_of

Pairs = Iterable[tuple[int, int]] | None


def period_name(period: Sequence[str]) -> str:
    return "–".join(period)


def others(days: Sequence[str], but_days: Container[int], periods: Bells, but_periods: Container[int]) -> list[str]:
    return [
        *(name for n, name in enumerate(days) if n not in but_days),
        *(period_name(period) for n, period in enumerate(periods) if n not in but_periods),
    ]


def charted(term: Term) -> list[Any]:
    return [store.MODELS[kind].objects.filter(term=term, availability__isnull=False) for kind in store.NUMBERS]


def in_use(term: Term) -> bool:
    """Whether anything is tied to its days and periods."""
    tied = [Lecture.objects.filter(version__term=term), term.rules.filter(times__isnull=False), *charted(term)]
    return any(rows.exists() for rows in tied)


class WeekChange:
    """The pairs are of an old place and its new one. Without them, the likeliest reading is taken."""

    def __init__(
        self, term: Term, days: Sequence[str], periods: Bells, day_pairs: Pairs = None, period_pairs: Pairs = None
    ) -> None:
        self.term, self.days, self.periods = term, list(days), [list(period) for period in periods]
        self.day = likeliest(day_readings(term.days, days)) if day_pairs is None else dict(day_pairs)
        self.period = likeliest(period_readings(term.periods, periods)) if period_pairs is None else dict(period_pairs)
        self.lost: dict[int, tuple[int, bool]] = {}
        self.shifted: dict[tuple[int, int], list[int]] = {}
        rows = Lecture.objects.filter(version__term=term).values_list(
            "pk", "day", "period", "length", "version", "locked"
        )
        for pk, day, period, length, version, locked in rows if self.reshapes else ():
            first = self.period.get(period, -length)
            if day not in self.day or any(self.period.get(period + step) != first + step for step in range(length)):
                self.lost[pk] = version, locked
            elif (self.day[day], first) != (day, period):
                self.shifted.setdefault((self.day[day], first), []).append(pk)

    @property
    def reshapes(self) -> bool:
        axes = (self.day, self.term.days, self.days), (self.period, self.term.periods, self.periods)
        return any(len(old) != len(new) or places != {n: n for n in range(len(old))} for places, old, new in axes)

    def consequences(self) -> Iterator[str]:
        charts = any(rows.exists() for rows in charted(self.term))
        gone = others(self.term.days, self.day, self.term.periods, self.period)
        if gone and (self.lost or charts):
            yield _("These leave the week, and every availability chart: %(what)s.") % {"what": listed(gone)}
        if charts and (added := others(self.days, self.day.values(), self.periods, self.period.values())):
            said = _("These are new, and each chart marks them like the nearest day or period that stays: %(what)s.")
            yield said % {"what": listed(added)}
        yield from self.bells_that_change()
        if self.lost:
            yield _("Taken out of the timetable: %(what)s.") % {"what": items.counted_in_words(self.lost.values())}
        if self.reshapes and self.term.rules.filter(times__isnull=False).exists():
            problem = store.read(self.term.pk)[0].problem
            goes_on = _("This rule's times will be carried into the new week. Check them afterwards: “%(rule)s”.")
            yield from rules.warnings(problem, self.rules(problem), goes_on)

    def bells(self) -> dict[str, bells.Periods]:
        term = self.term
        had = {self.days[new]: term.bells.get(term.days[old]) for old, new in self.day.items()}
        carried = {day: bells.carried(its, term.periods, self.periods, self.period) for day, its in had.items() if its}
        return bells.own(self.days, self.periods, carried)

    def bells_that_change(self) -> Iterator[str]:
        now = self.bells()
        for old, new in self.day.items():
            had, its = self.term.bells.get(self.term.days[old]), now.get(self.days[new], self.periods)
            if had and had != its:
                said = _("%(day)s has its own bells, which become: %(what)s.")
                yield said % {"day": self.days[new], "what": ", ".join(map(period_name, its))}

    def chart(self, old: Sequence[str]) -> list[str]:
        """A new day or period is marked as its nearest neighbour was."""

        def source(mapping: dict[int, int], index: int) -> int:
            return min(mapping, key=lambda old_index: abs(mapping[old_index] - index), default=0)

        columns = [source(self.period, period) for period in range(len(self.periods))]
        return ["".join(old[source(self.day, day)][column] for column in columns) for day in range(len(self.days))]

    def times(self, old: Chart) -> Chart:
        """A new day or period counts only if the old ones around it all did, so that no rule comes to say more."""
        days, periods = ({new: index for index, new in mapping.items()} for mapping in (self.day, self.period))

        def around(period: int) -> Sequence[int]:
            before, after = [p for p in periods if p <= period], [p for p in periods if p >= period]
            return [periods[max(before)], periods[min(after)]] if before and after else range(len(old[0]))

        def mark(day: int, period: int) -> str:
            rows = [old[days[day]]] if day in days else old
            return AVAILABLE if all(row[p] == AVAILABLE for row in rows for p in around(period)) else UNAVAILABLE

        return tuple("".join(mark(day, p) for p in range(len(self.periods))) for day in range(len(self.days)))

    def rules(self, problem: Problem) -> dict[int, Rule]:
        """Times at which lectures may start are an availability chart in all but name, and follow as one does."""
        found, times = {}, cache(self.times)
        for number, rule in enumerate(problem.rules):
            if rule.times is not None:
                allows = phrase_of(CATALOGUE[rule.kind]).moments
                found[number] = narrowing.narrowed(
                    rule, times=tuple(self.chart(rule.times)) if allows else times(rule.times)
                )
        return found

    def calendar(self) -> Any:
        """The weekday that the director gave a day follows its rename, unless the new name tells one itself."""
        if not (said := (self.term.calendar or {}).get("weekdays")):
            return self.term.calendar
        told, names = weekdays(self.days), ((self.term.days[old], new) for old, new in self.day.items())
        kept = {self.days[n]: said[old] for old, n in names if old in said and (told[n] is None or self.days[n] == old)}
        return {**self.term.calendar, "weekdays": kept}

    def apply(self) -> None:
        """Call it inside `store.changing`."""
        if self.reshapes:
            if self.term.runs.filter(status=Run.Status.RUNNING).exists():
                raise Refusal(
                    _("A run is placing lectures in the present week. Stop it, or wait for it, and try again.")
                )
            for batch in store.batches(list(self.lost)):
                Lecture.objects.filter(pk__in=batch).delete()
            for (day, period), pks in self.shifted.items():
                for batch in store.batches(pks):
                    Lecture.objects.filter(pk__in=batch).update(day=day, period=period)
            for rows in charted(self.term):
                changed = list(rows)
                for item in changed:
                    item.availability, item.revision = self.chart(item.availability), item.revision + 1
                rows.model.objects.bulk_update(changed, ["availability", "revision"], batch_size=200)
            stored = store.load_problem(self.term)
            rules.rewrite(stored, self.rules(stored.problem))
            Edit.objects.filter(version__term=self.term).delete()
            items.touch(self.term.versions.all())
        self.term.bells, self.term.calendar = self.bells(), self.calendar()
        self.term.days, self.term.periods = self.days, self.periods
        self.term.save(update_fields=["days", "periods", "calendar", "bells"])
