"""The one place where every importer settles names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable

from django.utils.text import slugify

from scheduling.exchange.imported import BadInput, Question, at, plain, shown
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.names.likeness import match
from scheduling.exchange.reading.names.nobody import is_no_room, is_nobody
from scheduling.exchange.reading.names.roll import Roll, cleaned
from scheduling.exchange.reading.names.splitting import Splitter, pieces
from scheduling.exchange.reading.names.variants import Variants
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.problem import Problem

KINDS = ("rooms", "groups", "teachers", "courses", "subjects", "part_of")
HOW_MANY, WHO = _("One name, or several?"), _("Who is it?")
COUNTS = (("one", say(_("One name"))), ("several", say(_("Several names"))))
NEW = "+"
MOST_QUESTIONS = 40  # Of each topic. Later doubts get a note.
MOST_TO_CHOOSE_FROM = 300

Place = str | Message


class Names:
    def __init__(self, base: Problem | None, interview: Interview) -> None:
        self.interview, self.rolls = interview, {kind: Roll(kind) for kind in KINDS}
        self.splitters = {kind: Splitter(roll) for kind, roll in self.rolls.items()}
        self.settled: dict[tuple[str, str], str] = {}
        self.lists: dict[tuple[str, str], list[str]] = {}
        self.doubts = {HOW_MANY: 0, WHO: 0}
        self.vacancies: set[str] = set()
        self.people, self.rows_of = Variants(), Counter[str]()
        if base:
            for teacher in base.teachers:
                self.people.add(teacher.id)
            stored = {kind: [item.id for item in getattr(base, kind)] for kind in KINDS[:4]}
            stored["subjects"] = [*(course.subject for course in base.courses), *base.experts]
            stored["part_of"] = [whole for group in base.groups for whole in group.part_of]
            for kind, its in stored.items():
                for name in its:
                    self.rolls[kind].add(name)
        for (role, old), name in interview.former_names.items():
            if old not in (roll := self.rolls[f"{role}s"]).exact:
                roll.former[roll.key(old)] = name

    def keep_apart(self, kind: str, listed: Iterable[str], *, quietly: bool = False) -> None:
        """For a file that tells its own names apart. One still joins a stored name, unless two of them would."""
        roll, own = self.rolls[kind], Roll(kind)
        for name in (name for name in listed if name and not roll.heir(name)):
            own.add(name)
        for key, twins in own.alike.items():
            if len(twins) > 1 and not quietly and not roll.exact.issuperset(twins):
                template = _("These differ only in case, accents or spaces, and are kept apart: %(names)s.")
                self.interview.note(None, template, names=names(f"“{shown(name)}”" for name in twins))
            for name in twins if len(twins) > 1 or len(roll.alike.get(key, ())) != 1 else ():
                roll.add(name)

    def expect(self, kind: str, written: Iterable[str]) -> None:
        """Cells that each hold one name."""
        self.rolls[kind].expect(filter(None, written))

    def learn(self, kind: str, cells: Iterable[str]) -> None:
        """Cells that may hold several."""
        times = Counter(filter(None, cells))
        self.splitters[kind].learn(times)
        for cell in (
            cell for cell in times if kind == "teachers" and self.rolls[kind].key(cell) in self.rolls[kind].best
        ):
            self.rows_of[cell] += times[cell]
            self.people.add(cell)

    def also_called(self, kind: str, name: str, code: str) -> None:
        self.rolls[kind].ids.setdefault(self.rolls[kind].key(code), name)

    def find(self, kind: str, written: str) -> str | None:
        """The name that it already stands for, if there is just one."""
        found = self.rolls[kind].matches(written)
        return found[0] if len(found) == 1 else None

    def one(self, kind: str, written: str, place: Place) -> str:
        roll = self.rolls[kind]
        if not written or written in roll.exact:
            return written
        if (kind, written) not in self.settled:
            found = roll.matches(written) or [roll.best.get(roll.key(written)) or cleaned(written) or written]
            if len(found) > 1:
                template = _("“%(value)s” could be any of %(names)s. Write it as one of them.")
                raise BadInput([at(place, say(template, value=shown(written), names=names(map(shown, found))))])
            roll.add(name := found[0])
            self.settled[kind, written] = name
            if name != written and roll.key(written) not in roll.ids:
                self.interview.note(place, _("“%(value)s” was read as “%(name)s”."), value=shown(written), name=name)
        return self.settled[kind, written]

    def key(self, prefix: str, written: str) -> str:
        key = f"{prefix}-{slugify(written[:60], allow_unicode=True)}"
        while key in self.interview.asked:
            key += "-"
        return key

    def split(self, kind: str, piece: str, place: Place) -> list[str]:
        if (kind, piece) not in self.lists:
            found, sure = ([piece], True) if is_nobody(piece) else self.splitters[kind].split(piece)
            self.doubts[HOW_MANY] += not sure
            if not sure and self.doubts[HOW_MANY] <= MOST_QUESTIONS:
                guess, label = COUNTS[len(found) > 1][0], at(place, plain(f"“{shown(piece)}”"))
                answer = self.interview.ask(Question(self.key("names", piece), HOW_MANY, label, guess, COUNTS))
                if answer != guess:
                    found = [piece] if answer == "one" else self.splitters[kind].split(piece, insist=True)[0]
            elif not sure:
                listed = "; ".join(map(shown, found))
                self.interview.note(place, _("“%(value)s” was read as “%(name)s”."), value=shown(piece), name=listed)
            self.lists[kind, piece] = found
        return self.lists[kind, piece]

    def listed(self, kind: str, cell: str, place: Place) -> list[str]:
        """As they are written."""
        if cell in self.rolls[kind].exact and not cell.startswith('"'):
            return [cell]
        return [
            name for piece, quoted in pieces(cell) for name in ([piece] if quoted else self.split(kind, piece, place))
        ]

    def several(self, kind: str, cell: str, place: Place) -> list[str]:
        return [self.one(kind, name, place) for name in self.listed(kind, cell, place)]

    def is_vacancy(self, kind: str, written: str, place: Place) -> bool:
        """Unless the term has somebody of that very name."""
        test = {"teachers": is_nobody, "rooms": is_no_room}.get(kind)
        if not test or not test(written) or self.rolls[kind].matches(written):
            return False
        if written not in self.vacancies:
            self.vacancies.add(written)
            template = (
                _("“%(value)s” was read as nobody.") if kind == "teachers" else _("“%(value)s” was read as no room.")
            )
            self.interview.note(place, template, value=shown(written))
        return True

    def real(self, kind: str, written: Iterable[str], place: Place) -> list[str]:
        """Without those that stand for nobody or no room."""
        found = (self.one(kind, name, place) for name in written if name and not self.is_vacancy(kind, name, place))
        return list(dict.fromkeys(found))

    def staff(self, cell: str, place: Place) -> list[str]:
        written = self.listed("teachers", cell, place)
        for name in written:
            self.settle_variant(name, place)
        return self.real("teachers", written, place)

    def settle_variant(self, written: str, place: Place) -> None:
        """Asks about a new name that is nearly one of the term's, or an earlier or commoner one of the file's."""
        roll = self.rolls["teachers"]
        if ("teachers", written) in self.settled or is_nobody(written) or roll.matches(written):
            return
        near: dict[str, bool] = {}
        for other, likely in self.people.of(written):
            is_known = ("teachers", other) in self.settled or roll.matches(other)
            if roll.key(other) != roll.key(written) and (is_known or self.rows_of[other] > self.rows_of[written] > 0):
                self.settle_variant(other, place)
                near.setdefault(self.one("teachers", other, place), likely)
        answer = next(iter(near)) if sum(near.values()) == 1 and next(iter(near.values())) else NEW
        self.doubts[WHO] += bool(near)
        if near and self.doubts[WHO] <= MOST_QUESTIONS:
            choices = ((NEW, say(_("Add as a new teacher"))), *((name, plain(name)) for name in near))
            label = at(place, plain(f"“{shown(written)}”"))
            answer = self.interview.ask(Question(self.key("who", written), WHO, label, answer, choices))
        elif near:
            answer, template = NEW, _("“%(value)s” is much like “%(name)s”, and was kept apart.")
            self.interview.note(place, template, value=shown(written), name=next(iter(near)))
        self.settled["teachers", written] = self.one("teachers", written, place) if answer == NEW else answer
        self.people.add(self.settled["teachers", written])

    def teacher_among(self, teachers: Collection[str], written: str, place: Place) -> str:
        """People sign forms with fewer names than the term has for them. Somebody unlike them all is new."""
        if not teachers or self.rolls["teachers"].matches(written) or ("teachers", written) in self.settled:
            return self.one("teachers", written, place)
        self.doubts[WHO] += 1
        guess = match([written], list(teachers)).get(0) if self.doubts[WHO] <= MOST_QUESTIONS else None
        answer = guess.teacher if guess and guess.sure else NEW
        if self.doubts[WHO] <= MOST_QUESTIONS:
            offered = dict.fromkeys([*(guess or ())[:1], *(teachers if len(teachers) <= MOST_TO_CHOOSE_FROM else ())])
            choices = ((NEW, say(_("Add as a new teacher"))), *((name, plain(name)) for name in offered))
            label = at(place, plain(f"“{shown(written)}”"))
            answer = self.interview.ask(Question(self.key("who", written), WHO, label, answer, choices))
        self.settled["teachers", written] = self.one("teachers", written, place) if answer == NEW else answer
        return self.settled["teachers", written]
