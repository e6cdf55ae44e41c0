"""What can be wrong with a term's days, periods, patterns of weeks, bells and walks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from scheduling.exchange.term_file import schema
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import HELD, NOT_HELD
from solver.quoting import Speller, shown
from solver.rules.faults import MARKS, TWICE

Path = tuple[str | int, ...]
Fault = tuple[Path, Message]


def repeats(names: Sequence[str], path: Path, *tail: str) -> Iterator[Fault]:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            yield (*path, index, *tail), say(TWICE, name=shown(name))
        seen.add(name)


def period_faults(periods: Sequence[schema.Period], path: Path) -> Iterator[Fault]:
    for index, period in enumerate(periods):
        if period.end <= period.start and period.end != "00:00":
            template = _("the period ends at %(end)s, which is not after %(start)s.")
            yield (*path, index), say(template, start=period.start, end=period.end)


def day_faults(term: schema.TermFile) -> Iterator[Fault]:
    yield from repeats(term.days, ("days",))
    yield from period_faults(term.periods, ("periods",))
    if term.calendar and term.calendar.last_day < term.calendar.first_day:
        yield ("calendar", "last_day"), say(_("the last day comes before the first."))
    named = {("calendar", "weekdays"): term.calendar.weekdays if term.calendar else (), ("bells",): term.bells}
    for path, days in named.items():
        yield from (((*path, day), say(_("the week has no day of this name."))) for day in days if day not in term.days)
    for day, bells in term.bells.items():
        yield from period_faults(bells, ("bells", day))
        if len(bells) > len(term.periods):
            template = _("this day has %(count)d periods, and no day can have more than the term's %(most)d.")
            yield ("bells", day), say(template, count=len(bells), most=len(term.periods))


def pattern_faults(term: schema.TermFile) -> Iterator[Fault]:
    first = next(iter(term.weeks), "")
    for name, marks in term.weeks.items():
        if odd := set(marks) - {HELD, NOT_HELD}:
            yield ("weeks", name), say(MARKS[HELD + NOT_HELD], mark=shown(min(odd)))
        elif HELD not in marks:
            yield ("weeks", name), say(_("this pattern is held in no week."))
        elif len(marks) != len(term.weeks[first]):
            template = _(
                "this pattern has %(count)d weeks and “%(first)s” has %(weeks)d, but all need the same number."
            )
            yield ("weeks", name), say(template, count=len(marks), first=shown(first), weeks=len(term.weeks[first]))


def pattern_name_faults(term: schema.TermFile) -> Iterator[Fault]:
    lists: list[tuple[Path, Sequence[str]]] = []
    for index, course in enumerate(term.courses):
        lists.append((("courses", index, "weeks"), course.weeks))
        lists += ((("courses", index, "block_weeks", n), names) for n, names in enumerate(course.block_weeks))
        if course.block_weeks and len(course.block_weeks) != (blocks := len(course.blocks) or course.hours):
            template = _("the course has %(blocks)d lectures, but this gives the weeks of %(count)d.")
            yield ("courses", index, "block_weeks"), say(template, blocks=blocks, count=len(course.block_weeks))
    lectures = enumerate(term.timetable.lectures)
    lists += ((("timetable", "lectures", index, "weeks"), [x.weeks]) for index, x in lectures if x.weeks)
    speller, unknown = Speller(), _("there is no pattern of weeks named “%(name)s”.")
    for path, names in lists:
        yield from repeats(names, path)
        yield from ((path, speller.unknown(unknown, name, term.weeks)) for name in names if name not in term.weeks)


def walk_faults(term: schema.TermFile) -> Iterator[Fault]:
    seen: dict[frozenset[str], int] = {}
    for index, walk in enumerate(term.walks):
        if len(ends := frozenset(walk.between)) != 2 or len(walk.between) != 2:
            yield ("walks", index, "between"), say(_("a walk needs two different buildings."))
        elif seen.setdefault(ends, walk.minutes) != walk.minutes:
            cause = say(_("this walk is listed before, with %(minutes)d minutes."), minutes=seen[ends])
            yield ("walks", index, "minutes"), cause


def unknown_buildings(term: schema.TermFile) -> Iterator[Fault]:
    """No error, since a building is only a word, and a walk may outlast its last room."""
    known, speller = {room.building for room in term.rooms if room.building}, Speller()
    template = _("no room is in the building “%(name)s”, so nobody takes this walk.")
    for index, walk in enumerate(term.walks):
        for name in (name for name in walk.between if name not in known):
            yield ("walks", index, "between"), speller.unknown(template, name, known)


def week_faults(term: schema.TermFile) -> list[Fault]:
    return [*day_faults(term), *pattern_faults(term), *pattern_name_faults(term), *walk_faults(term)]
