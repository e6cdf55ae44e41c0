"""What differs in a term's settings, items and rules."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import product
from typing import Any

from scheduling.differences.states import Pair
from scheduling.exchange.imported import plain
from scheduling.exchange.reading.renaming import renamed_choosers
from scheduling.exchange.reading.tables import student_headings as of_students
from scheduling.exchange.reading.tables.headings import COLUMNS, HEADINGS, TITLES
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.occupancy import weeks_of
from solver.problem import OptionSet, Period, Problem, Resource, Rule, Student
from solver.rules.sentences import sentence
from solver.week_words import weeks_in_words

SHOWN = 200
CHANGE = _("%(label)s: %(old)s → %(new)s")
PATTERN, BELLS = _("Pattern of weeks “%(name)s”"), _("Bells on %(name)s")
WALK = _("Minutes on foot between %(name)s and %(other)s")
GAINS, LOSES = _("gains %(names)s"), _("loses %(names)s")
LABELS = {"subject": _("Subjects"), "programme": _("Programmes")}


@dataclass(frozen=True)
class ListChanges:
    """Of one of the term's lists. The counts are of all, and the lines of the first."""

    title: Message
    added: int
    changed: int
    removed: int
    added_lines: tuple[Message, ...]
    changed_lines: tuple[tuple[Message, tuple[Message, ...]], ...]
    removed_lines: tuple[Message, ...]

    @classmethod
    def of(
        cls,
        title: str,
        added: Sequence[Message],
        changed: Sequence[tuple[Message, tuple[Message, ...]]],
        removed: Sequence[Message],
    ) -> ListChanges:
        counts = len(added), len(changed), len(removed)
        return cls(say(title), *counts, tuple(added[:SHOWN]), tuple(changed[:SHOWN]), tuple(removed[:SHOWN]))

    @property
    def more(self) -> int:
        return sum(max(0, count - SHOWN) for count in (self.added, self.changed, self.removed))


def in_words(key: str, value: object) -> Message | str:
    if isinstance(value, Message):
        return value
    if isinstance(value, bool):
        return say(_("Yes") if value else _("No"))
    if key == "teachers" and not value:
        return say(_("Chosen by the solver") if value is None else _("From outside, or vacant"))
    if isinstance(value, tuple):
        return "; ".join(map(str, value)) or "–"
    return "–" if value is None else str(value)


def change(label: str, key: str, old: object, new: object) -> Message:
    return say(CHANGE, label=say(label), old=in_words(key, old), new=in_words(key, new))


def pattern_in_words(problem: Problem, name: str | None) -> Message:
    return weeks_in_words(weeks_of(problem)[name], problem.week_count)


def one_of(problem: Problem, patterns: Sequence[str]) -> Message:
    said = [pattern_in_words(problem, name) for name in patterns[:SHOWN] or (None,)]
    return chained(_("%(one)s or %(other)s"), said)


def chained(template: str, parts: Sequence[Message]) -> Message:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return say(template, one=chained(template, parts[:half]), other=chained(template, parts[half:]))


def field_in_words(problem: Problem, item: Resource, key: str) -> object:
    value = getattr(item, key)
    if key == "block_weeks" and value:
        return chained("%(one)s; %(other)s", [one_of(problem, its) for its in value[:SHOWN]])
    return one_of(problem, value) if key == "weeks" else value


def times(periods: Sequence[Period]) -> tuple[str, ...]:
    return tuple(f"{period.start}–{period.end}" for period in periods)


def week_changes(before: Problem, after: Problem) -> Iterator[Message]:
    """Of the patterns, the days' own bells and the walks."""

    def of(problem: Problem) -> dict[tuple[str, ...], object]:
        found: dict[tuple[str, ...], object] = {}
        found |= {(PATTERN, name): pattern_in_words(problem, name) for name in problem.weeks}
        found |= {(BELLS, day): times(its) or say(_("No periods")) for day, its in problem.bells.items()}
        return found | {(WALK, *sorted(walk.between)): walk.minutes for walk in problem.walks}

    old, new = of(before), of(after)
    for key in (key for key in old | new if str(old.get(key)) != str(new.get(key))):
        label = say(key[0], **dict(zip(("name", "other"), key[1:], strict=False)))
        yield say(CHANGE, label=label, old=in_words("", old.get(key)), new=in_words("", new.get(key)))


def settings(pair: Pair) -> Iterator[Message]:
    def of(problem: Problem) -> dict[str, object]:
        calendar = problem.calendar
        return {
            HEADINGS["term"][0]: problem.name,
            _("Days"): problem.days,
            _("Periods"): times(problem.periods),
            HEADINGS["week_count"][0]: problem.week_count if problem.weeks else None,
            HEADINGS["one_course_per_group"][0]: problem.one_course_per_group,
            HEADINGS["order"][0]: problem.order,
            **{
                HEADINGS[key][0]: getattr(calendar, key, None)
                for key in ("first_day", "last_day", "time_zone", "holidays")
            },
            HEADINGS["weekday"][0]: calendar and tuple(map(" = ".join, calendar.weekdays)),
        }

    old, new = of(pair.before.problem), of(pair.after.problem)
    yield from (change(label, "", old[label], new[label]) for label in old if (old[label] or 0) != (new[label] or 0))
    yield from week_changes(pair.before.problem, pair.after.problem)


def chart_change(pair: Pair, old: Resource, new: Resource) -> Iterator[Message]:
    """Only in the periods that both weeks have."""
    if old.availability == new.availability and pair.before.problem.days == pair.after.problem.days:
        return
    cells = product(pair.days.items(), pair.periods.items())
    days = [to for (day, to), (period, at) in cells if old.mark(day, period) != new.mark(to, at)]
    if days:
        listed = ", ".join(pair.after.problem.days[day] for day in sorted(set(days)))
        yield say(_("Availability changes on %(days)s (periods: %(count)d)"), days=listed, count=len(days))


def field_changes(pair: Pair, old: Resource, new: Resource) -> Iterator[Message]:
    headings = {name: HEADINGS[key][0] for key, name in COLUMNS[f"{old.role}s"].items()} | {"id": HEADINGS["name"][0]}
    for key in (field.name for field in fields(old) if field.name != "availability"):
        was, now = pair.value(key, getattr(old, key)), getattr(new, key)
        is_set = key in ("subjects", "groups", "teachers", "rooms", "part_of") and was and now
        if set(was) != set(now) if is_set else was != now:
            said = field_in_words(pair.before.problem, old, key), field_in_words(pair.after.problem, new, key)
            yield change(headings[key], key, *said)
    yield from chart_change(pair, old, new)


def items(pair: Pair, kind: str) -> ListChanges:
    old = {pair.name(kind, item.id): item for item in getattr(pair.before.problem, f"{kind}s")}
    new = getattr(pair.after.problem, kind)
    changed = [
        (plain(item.id), changes)
        for name, item in old.items()
        if name in new and (changes := tuple(field_changes(pair, item, new[name])))
    ]
    added = [plain(name) for name in new if name not in old]
    removed = [plain(item.id) for name, item in old.items() if name not in new]
    return ListChanges.of(TITLES[f"{kind}s"][0], added, changed, removed)


def labels(pair: Pair, kind: str) -> ListChanges:
    old, new = ({pair.name(kind, x): x for x in pair.before.names(kind)}, pair.after.names(kind))
    changed = [
        (plain(was), (change(HEADINGS["name"][0], "id", was, name),))
        for name, was in old.items()
        if name != was and name in new
    ]
    added = [plain(name) for name in new if name not in old]
    # One that nothing uses any longer is still in the term.
    removed = [plain(was) for name, was in old.items() if name not in new and kind in pair.after.labels]
    return ListChanges.of(LABELS[kind], added, changed, removed)


def choice_changes(kind: str, old: Student | OptionSet, new: Student | OptionSet) -> Iterator[Message]:
    for column, key in of_students.COLUMNS[kind].items():
        label, was, now = of_students.LABELS.get(column) or HEADINGS[column][0], getattr(old, key), getattr(new, key)
        if key == "courses":
            for template, these, those in ((GAINS, now, was), (LOSES, was, now)):
                if others := [name for name in these if name not in those]:
                    yield say(template, names=names(others))
        elif set(was) != set(now) if isinstance(was, tuple) else was != now:
            yield change(label, key, was, now)


def choosers(pair: Pair, kind: str) -> ListChanges:
    """Students, or option sets. Only the first are put into words."""
    old = {x.id: x for x in renamed_choosers(getattr(pair.before.problem, kind), pair.renamed)}
    new = {x.id: x for x in getattr(pair.after.problem, kind)}
    added, removed = [name for name in new if name not in old], [name for name in old if name not in new]
    changed = [name for name, x in old.items() if new.get(name, x) != x and any(choice_changes(kind, x, new[name]))]

    def line(item: Student | OptionSet) -> Message:
        its = (*item.groups, *item.courses)
        return say("%(said)s · %(remark)s", said=item.id, remark=names(its)) if its else plain(item.id)

    return ListChanges(
        say(of_students.TITLES[kind]),
        added=len(added),
        changed=len(changed),
        removed=len(removed),
        added_lines=tuple(line(new[name]) for name in added[:SHOWN]),
        changed_lines=tuple((plain(x), tuple(choice_changes(kind, old[x], new[x]))) for x in changed[:SHOWN]),
        removed_lines=tuple(map(plain, removed[:SHOWN])),
    )


def rule_in_words(problem: Problem, rule: Rule) -> Message:
    strength = say(_("A wish of weight %(weight)d"), weight=rule.weight) if rule.weight else say(_("A must"))
    said = sentence(problem, rule)
    for remark in filter(None, [strength, None if rule.active else say(_("Switched off")), rule.note]):
        said = say("%(said)s · %(remark)s", said=said, remark=remark)
    return said


def rules(pair: Pair) -> ListChanges:
    """Rules have no names. One that goes is taken to have become the next of its kind that comes."""
    before, after = pair.before.problem, pair.after.problem
    waiting: dict[Rule, deque[Rule]] = defaultdict(deque)
    for rule in before.rules:
        renamed: dict[str, Any] = {key: pair.value(key, v) for key, v in vars(rule).items() if isinstance(v, tuple)}
        waiting[replace(rule, **renamed)].append(rule)
    come = [rule for rule in after.rules if not (waiting.get(rule) and waiting[rule].popleft())]
    gone: dict[str, deque[Rule]] = defaultdict(deque)
    for rule in (rule for its in waiting.values() for rule in its):
        gone[rule.kind].append(rule)
    added, changed = list[Message](), list[tuple[Message, tuple[Message, ...]]]()
    for rule in come:
        if gone[rule.kind]:
            becomes = say(_("becomes: %(rule)s"), rule=rule_in_words(after, rule))
            changed.append((rule_in_words(before, gone[rule.kind].popleft()), (becomes,)))
        else:
            added.append(rule_in_words(after, rule))
    removed = [rule_in_words(before, rule) for its in gone.values() for rule in its]
    return ListChanges.of(TITLES["rules"][0], added, changed, removed)


def lists(pair: Pair) -> Iterator[ListChanges]:
    if pair.before.problem is pair.after.problem:
        return
    found = [
        *(items(pair, kind) for kind in ("room", "group", "teacher", "course")),
        *(labels(pair, kind) for kind in LABELS),
        *(choosers(pair, kind) for kind in of_students.TITLES),
        rules(pair),
    ]
    yield from (changes for changes in found if changes.added or changes.changed or changes.removed)
