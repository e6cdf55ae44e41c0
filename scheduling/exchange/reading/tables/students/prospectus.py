"""Which of a term's courses a list means by a name, a code or a subject."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from scheduling.exchange.reading.names.roll import Roll
from scheduling.exchange.reading.names.splitting import MOST_PARTS, Splitter, pieces
from scheduling.presenting.wording import folded
from solver.problem import Course, Problem

Sections = tuple[str, ...]  # A course, or the equal ones of which a student takes one.
NO_CHOICE = re.compile(r"[-–—.]*|n/?a|none|no|ningun[oa]|\((?:none|ningun[oa]|nadie)\)")


def squeezed(code: str) -> str:
    return re.sub(r"[\s._-]+", "", folded(code))


class Prospectus:
    def __init__(self, term: Problem | None, names: Roll) -> None:
        self.names, self.course = names, term.course if term else {}
        self.dealt = {name: x for x in (term.option_sets if term else ()) if x.dealt for name in x.courses}
        self.by_name, self.by_code, self.by_subject = (defaultdict[str, list[Course]](list) for _ in range(3))
        self.splitter = Splitter(Roll("courses"))
        for course in self.course.values():
            self.by_name[squeezed(course.id)].append(course)
            self.by_subject[folded(course.subject)].append(course)
            if course.code:
                self.by_code[squeezed(course.code)].append(course)
            for words in filter(None, (course.id, course.code, course.subject)):
                self.splitter.roll.add(words)

    @property
    def spellings(self) -> Collection[str]:
        return self.splitter.roll.exact

    def named(self, words: str) -> list[Course]:
        found = [self.course[name] for name in self.names.matches(words) if name in self.course]
        return found or self.by_name.get(squeezed(words), [])

    def coded(self, words: str) -> list[Course]:
        """Forms offer a code and its subject together, as in `PHY101 - Physics` or `Physics (PHY101)`."""
        if found := self.by_code.get(squeezed(words)):
            return found
        parts = words.split()
        for code, subject in ((parts[0], parts[1:]), (parts[-1], parts[:-1])) if len(parts) > 1 else ():
            key, rest = squeezed(code.strip("():[]")), folded(" ".join(subject).strip("-–:() "))
            if found := [x for x in self.by_code.get(key) or self.by_name.get(key) or [] if folded(x.subject) == rest]:
                return found
        return []

    def module(self, words: str) -> list[Course]:
        return self.coded(words) or self.by_subject.get(folded(words), [])

    def knows(self, words: str) -> bool:
        return bool(self.named(words) or self.module(words))

    def between_commas(self, piece: str) -> Iterator[str]:
        """A subject may have commas of its own, so the longest name that is known comes first."""
        parts = piece.split(",")
        while parts:
            lengths = range(min(len(parts), MOST_PARTS), 1, -1)
            length = next((n for n in lengths if self.knows(",".join(parts[:n]).strip())), 1)
            yield from filter(None, self.splitter.split(",".join(parts[:length]).strip())[0])
            del parts[:length]

    def listed(self, cell: str) -> Iterator[str]:
        """The choices in a cell, as they are written."""
        for piece, quoted in [(cell, True)] if self.knows(cell) and cell[0] != '"' else pieces(cell):
            if quoted or self.knows(piece):
                yield piece
            elif all(map(self.knows, piece.split())):
                yield from piece.split()
            elif not NO_CHOICE.fullmatch(folded(piece)):
                parts = list(self.between_commas(piece))
                yield from parts if any(map(self.knows, parts)) else [piece]

    def candidates(self, words: str) -> list[Course]:
        """A course that has its module's name stands for the module, but for its own rivals."""
        named, module = self.named(words), self.module(words)
        if len(named) != 1 or named[0] not in module:
            return named or module
        own = named[0]
        return [x for x in module if x is own or x.id in self.dealt or x.activity != own.activity]

    def meant(self, said: Sequence[str], section: str, activity: str) -> list[Course]:
        """`said` are a row's ways of naming one module, the most exact first. An unknown code is not overruled."""
        found: list[Course] = []
        for number, words in enumerate(said):
            its = self.candidates(words)
            if not found and number:
                its = [x for x in its if not x.code]
            found = [x for x in found if x in its] or found or its
        if activity and any(x.activity for x in found):
            found = [x for x in found if folded(x.activity or "")[:3] == folded(activity)[:3]]
        label = re.compile(rf"(?:^|\W){re.escape(folded(section))}\W?$")
        wanted = [x for x in found if label.search(folded(x.id)) or section in x.groups] if section else []
        kinds = {(x.activity, x.id in self.dealt) for x in wanted}
        return [x for x in found if x in wanted or (x.activity, x.id in self.dealt) not in kinds]

    def parts(self, courses: Sequence[Course], groups: Collection[str]) -> Iterator[list[Sections]]:
        """For each activity of a module, what a student of these groups could be meant to take."""

        def audience(name: str) -> set[str]:
            return {*self.course[name].groups, *(self.dealt[name].groups if name in self.dealt else ())}

        theirs = [x for x in courses if not audience(x.id).isdisjoint(groups)]
        if len({x.code for x in courses if x.code}) > 1:
            if not theirs:  # Modules that only share a title.
                yield [(x.id,) for x in courses]
                return
            courses = [x for x in courses if x.code in {own.code for own in theirs}]
        activities: dict[object, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for x in courses:
            dealt = self.dealt.get(x.id)
            activities[folded(x.activity or ""), bool(dealt)][(dealt or x).id].append(x.id)
        for its in activities.values():
            options = [tuple(sections) for sections in its.values()]
            if own := [sections for sections in options if not audience(sections[0]).isdisjoint(groups)]:
                yield from ([sections] for sections in own)
            elif options := [sections for sections in options if not (theirs and audience(sections[0]))]:
                yield options
