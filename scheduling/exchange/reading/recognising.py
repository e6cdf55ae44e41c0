"""Which of a term's courses each course of a file is. Names alone do not tell: both sides change them."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from django.utils.text import slugify
from rapidfuzz import fuzz

from scheduling import limits
from scheduling.exchange.imported import LEFT_OUT, Question, at, plain, shown
from scheduling.exchange.reading.divided_groups import Wholes
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.renaming import renamed_term
from scheduling.presenting.wording import folded
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.problem import Course, Lecture, Problem, Timetable

WHICH, NEW = _("Is it a course that the term already has?"), "+"
MOST_QUESTIONS = 40  # Later guesses get a note.
ALIKE = 80
COPY = r"(?: \(\d+\))?"


@dataclass(frozen=True)
class Entry:
    """A course as a file lists it, or as the term has it. What the file does not say is empty."""

    name: str
    subject: str
    groups: frozenset[str]
    teachers: frozenset[str]
    hours: int
    times: frozenset[tuple[int, int]] = frozenset()
    rooms: frozenset[str | None] = frozenset()
    place: str | Message = ""
    named: bool = False  # By the file itself, and not after its subject and groups.
    labelled: bool = False  # Its name has a section's label.
    activity: str | None = None
    weeks: frozenset[str | None] = frozenset()

    def held(self, lectures: Sequence[Lecture]) -> Entry:
        times = frozenset((x.day, period) for x in lectures for period in x.periods)
        rooms, weeks = frozenset(x.room for x in lectures), frozenset(x.weeks for x in lectures)
        return replace(self, times=times, rooms=rooms, weeks=weeks)


def resized(blocks: Sequence[int], hours: int) -> list[int]:
    """A course's blocks for other hours: single hours are added, or the shortest blocks go."""
    found = [*blocks, *[1] * (hours - sum(blocks))] if blocks else []
    while (excess := sum(found) - hours) > 0:
        shortest = min(reversed(range(len(found))), key=found.__getitem__)
        found[shortest : shortest + 1] = [found[shortest] - excess] if found[shortest] > excess else []
    return found


def nearness(new: Entry, old: Entry) -> tuple[float, ...]:
    return (
        (new.named or new.labelled) and new.name == old.name,
        bool(new.activity) and new.activity == old.activity,
        bool(new.teachers & old.teachers),
        bool(new.times) and new.times == old.times,
        new.weeks == old.weeks,
        new.hours == old.hours,
        len(new.times & old.times),
        len((new.rooms & old.rooms) - {None}),
        -abs(new.hours - old.hours),
        fuzz.ratio(new.subject, old.subject),
        new.name == old.name,
    )


def first_free(usual: str, taken: set[str]) -> str:
    numbers = range(1, len(taken) + 2)
    return next(name for n in numbers if (name := usual if n == 1 else f"{usual} ({n})") not in taken)


class Recognition:
    """`names` has the courses that each entry stands for: one, unless the term has divided it."""

    def __init__(
        self, entries: Sequence[Entry], term: Problem | None, timetable: Timetable, interview: Interview
    ) -> None:
        self.wholes, self.interview, self.term = Wholes(term), interview, term
        self.entries = [replace(x, groups=frozenset(self.wholes.smallest(x.groups))) for x in entries]
        lectures = defaultdict(list)
        for lecture in timetable.lectures:
            lectures[lecture.course].append(lecture)
        self.known = {
            x.id: Entry(
                x.id,
                x.subject,
                frozenset(self.wholes.smallest(x.groups)),
                frozenset(timetable.staff(x)),
                x.hours,
                activity=x.activity,
            ).held(lectures[x.id])
            for x in (term.courses if term else ())
        }
        self.free, self.found, self.asked = dict(self.known), dict[int, list[Entry]](), set[int]()
        self.recognise()
        self.renamed: dict[tuple[str, str], str] = {}
        self.names = self.name_all()
        self.listed = frozenset(name for its in self.names for name in its)
        self.rename("subject", lambda x: frozenset([x.subject]), self.subjects(), least=1)
        self.rename("group", lambda x: x.groups, set(term.group if term else ()), least=2)
        self.base = term and renamed_term(term, self.renamed)

    def old(self, index: int) -> Course | None:
        """The term's course, in the new names."""
        return self.base.course.get(self.names[index][0]) if self.base else None

    def is_divided(self, index: int) -> bool:
        return len(self.names[index]) > 1

    def waiting(self) -> list[tuple[int, Entry]]:
        return [(n, entry) for n, entry in enumerate(self.entries) if n not in self.found and n not in self.asked]

    def take(self, index: int, *olds: Entry) -> None:
        self.found[index] = [self.free.pop(old.name) for old in olds]

    def pairs(
        self, keys: Callable[[Entry], Iterable[Hashable]], fits: Callable[[Entry, Entry], bool]
    ) -> Iterator[tuple[int, Entry, Entry]]:
        """Of those that share a key, the nearest first, so that the order of the rows does not matter."""
        having = defaultdict(list)
        for old in self.free.values():
            for key in keys(old):
                having[key].append(old)
        found = [
            (n, new, old)
            for n, new in self.waiting()
            for old in dict.fromkeys(old for key in keys(new) for old in having.get(key, ()))
            if fits(new, old)
        ]
        for n, new, old in sorted(found, key=lambda pair: nearness(*pair[1:]), reverse=True):
            if n not in self.found and n not in self.asked and old.name in self.free:
                yield n, new, old

    def ask(self, index: int, old: Entry, *, likely: bool, sure: bool = False) -> None:
        new, answer = self.entries[index], old.name if likely else NEW
        self.asked.add(index)
        if len(self.asked) <= MOST_QUESTIONS:
            key = f"course-{slugify(new.name[:60], allow_unicode=True)}"
            while key in self.interview.asked:
                key += "-"
            choices = ((NEW, say(_("Add as a new course"))), (old.name, plain(old.name)))
            label = at(new.place, plain(f"“{shown(new.name)}”"))
            answer = self.interview.ask(Question(key, WHICH, label, answer, choices, sure))
        if answer != NEW:
            self.take(index, old)
            if sure or len(self.asked) > MOST_QUESTIONS:
                template = _("“%(value)s” was taken to be the term's course “%(name)s”.")
                self.interview.note(new.place, template, value=shown(new.name), name=old.name)

    def is_restated(self, old: Entry, matched: Counter[str], every: Counter[str]) -> bool:
        """Whether the file has most of the other courses of its groups, or of the term. One more row has not."""
        return any(matched[key] and 2 * matched[key] >= every[key] - 1 for key in ("", *old.groups))

    def coverage(self) -> Callable[[Entry], bool]:
        matched = Counter(key for olds in self.found.values() for old in olds for key in ("", *old.groups))
        every = Counter(key for old in self.known.values() for key in ("", *old.groups))
        return lambda old: self.is_restated(old, matched, every)

    def take_divided(self) -> None:
        """One row of the file may be several courses by now: one for each part of its group, or theory and lab."""
        of_subject, rivals = defaultdict(list), Counter((x.subject, x.groups) for x in self.entries)
        for old in self.free.values():
            of_subject[old.subject].append(old)
        for n, new in self.waiting():
            its = [x for x in of_subject[new.subject] if x.name in self.free and x.groups and x.groups <= new.groups]
            same = [x for x in its if x.groups == new.groups]
            parts = [x for x in its if x not in same and not rivals[x.subject, x.groups]]
            is_one_group = any(new.groups == set(self.wholes.smallest([x])) for x in self.sharing(new))
            if not same and is_one_group and {name for x in parts for name in x.groups} == new.groups:
                self.take(n, *parts)
            elif len(same) > 1 and rivals[new.subject, new.groups] == 1 and sum(x.hours for x in same) == new.hours:
                self.take(n, *same)
            else:
                continue
            olds = self.found[n]
            if any(x.hours != new.hours for x in olds if not same) or not new.times <= {
                time for x in olds for time in x.times
            }:
                template = _("the term has this course as several, which were left as they are: %(names)s.")
                self.interview.note(new.place, template, LEFT_OUT, names=names(x.name for x in olds))

    def sharing(self, entry: Entry) -> tuple[str, ...]:
        """The wholes of one of its groups."""
        group = self.term.group.get(min(entry.groups, default="")) if self.term else None
        return group.part_of if group else ()

    def recognise(self) -> None:
        for n, new in self.waiting():
            if (old := self.free.get(new.name)) and (new.named or (new.labelled and new.subject == old.subject)):
                self.take(n, old)
        self.take_divided()

        def course(x: Entry) -> list[Hashable]:
            return [(x.subject, x.groups)]

        def plainly(new: Entry, old: Entry) -> bool:
            """Sections of a subject differ by their names, so another name needs more than the subject."""
            staff, times = new.teachers & old.teachers, new.times & old.times
            if new.activity and old.activity and new.activity != old.activity and new.times != old.times:
                return False
            if new.named or (new.labelled and self.is_generated(old)):
                return False
            return bool(staff or times or (new.groups and (new.hours == old.hours or not new.teachers)))

        for n, _new, old in self.pairs(course, plainly):
            self.take(n, old)
        for n, _new, old in self.pairs(lambda x: [x.name], lambda new, old: not new.subject):
            self.take(n, old)

        def meets_alike(new: Entry, old: Entry) -> bool:
            if new.weeks.isdisjoint(old.weeks) and None not in new.weeks | old.weeks:
                return False
            related = new.subject == old.subject or (new.groups == old.groups and bool(new.groups or new.teachers))
            alike = new.times == old.times or (restated(old) and (new.times <= old.times or old.times <= new.times))
            staff = new.teachers == old.teachers and bool(new.teachers or (new.groups and new.groups == old.groups))
            if restated(old) and new.times == old.times:
                return staff or (bool(new.groups) and new.groups == old.groups)
            return staff and related and alike

        restated = self.coverage()
        for n, _new, old in self.pairs(lambda x: [(time, key) for time in x.times for key in ties(x)], meets_alike):
            self.ask(n, old, likely=True, sure=True)
        restated = self.coverage()
        for n, new, old in self.pairs(course, lambda new, old: not (new.named or new.labelled) or restated(old)):
            if new.named or new.labelled:
                self.ask(n, old, likely=new.hours == old.hours and new.teachers == old.teachers)
            else:
                self.ask(n, old, likely=restated(old) or not (old.teachers and old.times))

        def stands_in(new: Entry, old: Entry) -> bool:
            """Where the timetable has changed since, or the file has none."""
            staff = bool(new.teachers & old.teachers)
            alike = fuzz.token_set_ratio(folded(new.subject), folded(old.subject)) >= ALIKE
            if new.subject == old.subject:
                return restated(old) and staff and new.hours == old.hours
            return restated(old) and new.groups == old.groups and staff + alike + (new.hours == old.hours) > 1

        for n, new, old in self.pairs(ties, stands_in):
            self.ask(n, old, likely=not new.named or new.hours == old.hours)

    def is_generated(self, old: Entry) -> bool:
        """Whether its name is made of its groups and subject, or its subject and a label, and so follows them."""
        activity = f"(?: {re.escape(old.activity)})?" if old.activity else ""
        found = re.fullmatch(rf"(?:(.+) )?{re.escape(old.subject)}(.*?){activity}{COPY}", old.name)
        if not found:
            return False
        audience = self.wholes.smallest(found[1].split("+")) if found[1] else ()
        return set(audience) == old.groups and not re.search(r"[a-z]{3}", found[2])

    def name_all(self) -> list[tuple[str, ...]]:
        taken, found = set(self.known), list[tuple[str, ...]]()
        for n, new in enumerate(self.entries):
            olds = self.found.get(n, [])
            usual = re.sub(rf"{COPY}$", "", new.name, count=1) if new.name in taken else new.name
            if len(olds) == 1 and olds[0].name != new.name and self.is_outdated(new, olds[0]):
                name = self.renamed["course", olds[0].name] = first_free(usual[: limits.NAME_LENGTH], taken)
            elif olds:
                found.append(tuple(old.name for old in olds))
                continue
            else:
                name = new.name if new.named else first_free(usual, taken)
            taken.add(name)
            found.append((name,))
        return found

    def is_outdated(self, new: Entry, old: Entry) -> bool:
        changed = (new.subject, new.groups) != (old.subject, old.groups) or new.labelled
        return new.named or (changed and self.is_generated(old))

    def subjects(self) -> set[str]:
        return {old.subject for old in self.known.values()} | set(self.term.experts if self.term else ())

    def rename(self, kind: str, of: Callable[[Entry], frozenset[str]], known: set[str], least: int) -> None:
        """A subject or group all of whose courses have gone to one new name is that one, with all that it has."""
        now = {olds[0].name: self.entries[n] for n, olds in self.found.items() if len(olds) == 1}
        now = {name: entry for name, entry in now.items() if not entry.named}  # Those tables state rules themselves.
        used, fates = {name for entry in self.entries for name in of(entry)}, defaultdict[str, list[set[str]]](list)
        for old in self.known.values():
            for name in of(old) - used:
                fates[name].append(set(of(now[old.name]) - known) - {""} if old.name in now else set())
        for name, its in fates.items():
            is_part = kind == "group" and bool(self.term and self.term.group[name].part_of)
            if len(its) >= least and len(heirs := set.intersection(*its) - known) == 1 and not is_part:
                self.renamed[kind, name] = heirs.pop()
                known.add(self.renamed[kind, name])


def ties(entry: Entry) -> list[Hashable]:
    return [*entry.teachers, *([entry.groups] if entry.groups else [])]
