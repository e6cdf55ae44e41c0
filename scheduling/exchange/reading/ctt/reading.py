"""The curriculum-based track of the International Timetabling Competition 2007."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NoReturn

from scheduling import limits
from scheduling.exchange.imported import GUESSED, LEFT_OUT, BadInput, Imported, Note, Question, at, refuse, shown
from scheduling.exchange.reading.decoding import decode
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.notation import ENGLISH, plain_periods
from scheduling.exchange.term_file.validation import UNKNOWN, Path, validate
from solver.messages import Message, say
from solver.messages import gettext_noop as _

SECTIONS = {
    "COURSES": "courses",
    "ROOMS": "rooms",
    "CURRICULA": "curricula",
    "UNAVAILABILITY_CONSTRAINTS": "constraints",
}
WHOSE_RULES = Question(
    "rules",
    _("By which rules?"),
    say(_("Room capacities, minimum working days, isolated lectures and one room for each course")),
    "plain",
    (("plain", say(_("Leave them out"))), ("competition", say(_("Wishes, weighted as in the competition")))),
)


class Line:
    def __init__(self, number: int, words: list[str]) -> None:
        self.place, self.words = say(_("Line %(line)d"), line=number), words

    def refuse(self, template: str, **values: str | int) -> NoReturn:
        raise BadInput([at(self.place, say(template, **values))])

    def expect(self, count: int) -> None:
        if len(self.words) != count:
            self.refuse(_("%(wanted)d values are needed here, not %(found)d."), wanted=count, found=len(self.words))

    def number(self, index: int, least: int = 0, most: int = limits.NUMBER) -> int:
        word = self.words[index] if index < len(self.words) else ""
        if not (word.isascii() and word.isdigit() and len(word) < 10 and least <= int(word) <= most):
            self.refuse(
                _("“%(value)s” should be a whole number from %(least)d to %(most)d."),
                value=shown(word),
                least=least,
                most=most,
            )
        return int(word)


def split(written: str) -> tuple[dict[str, Line], dict[str, list[Line]]]:
    header: dict[str, Line] = {}
    sections: dict[str, list[Line]] = defaultdict(list)
    section = None
    for number, line in enumerate(written.splitlines()[: 10 * limits.SHEET_ROWS], start=1):
        key, _colon, rest = line.strip().partition(":")
        if key.upper() == "END.":
            break
        if key.upper() in SECTIONS and not rest.strip():
            section = SECTIONS[key.upper()]
        elif key and section:
            sections[section].append(Line(number, line.split()))
        elif key:
            header[key.lower().strip()] = Line(number, rest.split())
    for key in ("name", "days", "periods_per_day", *SECTIONS.values()):
        if key not in header:
            refuse(_("The header has no line “%(key)s:”, so this is not an ITC-2007 file."), key=key.capitalize())
    for key in SECTIONS.values():
        if header[key].number(0) != len(sections[key]):
            header[key].refuse(
                _("the header announces %(wanted)d, and the file has %(found)d."),
                wanted=header[key].number(0),
                found=len(sections[key]),
            )
    return header, sections


def course_named(line: Line, name: str, known: set[str]) -> str:
    if name not in known:
        line.refuse(UNKNOWN["courses"], name=shown(name))
    return name


def courses(sections: dict[str, list[Line]], days: int, periods: int) -> Iterator[dict[str, Any]]:
    known = {line.words[0] for line in sections["courses"]}
    groups, closed = defaultdict(list), defaultdict(set)
    for line in sections["curricula"]:
        line.expect(2 + line.number(1))
        for name in dict.fromkeys(line.words[2:]):
            groups[course_named(line, name, known)].append(line.words[0])
    for line in sections["constraints"]:
        line.expect(3)
        closed[course_named(line, line.words[0], known)].add(
            (line.number(1, 0, days - 1), line.number(2, 0, periods - 1))
        )
    for line in sections["courses"]:
        line.expect(5)
        name = line.words[0]
        chart = (
            ["".join("0" if (d, p) in closed[name] else "1" for p in range(periods)) for d in range(days)]
            if closed[name]
            else None
        )
        yield {
            "id": name,
            "subject": name,
            "groups": groups[name],
            "hours": line.number(2),
            "teachers": [line.words[1]],
            "availability": chart,
        }


def add_competition_rules(data: dict[str, Any], sections: dict[str, list[Line]]) -> None:
    """With these weights the wishes add up to the competition's cost. It has no limit on a course's hours a day."""
    spread = defaultdict(list)
    for room, line in zip(data["rooms"], sections["rooms"], strict=True):
        line.expect(2)
        room["capacity"] = line.number(1)
    for course, line in zip(data["courses"], sections["courses"], strict=True):
        course |= {"students": line.number(4), "max_per_day": len(data["periods"])}
        spread[line.number(3)].append(course["id"])
    data["order"] = "WCGT"
    data["rules"] = [
        {"kind": "seats", "weight": 1},
        {"kind": "in_a_row", "groups": "all", "min": 2, "weight": 2},
        {"kind": "rooms", "each": True, "max": 1, "weight": 1},
        *({"kind": "days", "courses": names, "each": True, "min": n, "weight": 5} for n, names in spread.items()),
    ]


def read(content: bytes, interview: Interview) -> Imported:
    notes: list[Note] = []
    header, sections = split(decode(content, interview))
    days, periods = header["days"].number(0, 1, limits.DAYS), header["periods_per_day"].number(0, 1, limits.PERIODS)
    found = list(courses(sections, days, periods))
    data = {
        "version": 1,
        "name": " ".join(header["name"].words) or "ITC-2007",
        "days": list(ENGLISH[:days]) if days <= len(ENGLISH) else [str(day + 1) for day in range(days)],
        "periods": plain_periods(periods),
        "one_course_per_group": False,
        "rooms": [{"id": line.words[0]} for line in sections["rooms"]],
        "groups": [{"id": line.words[0]} for line in sections["curricula"]],
        "teachers": [{"id": name} for name in dict.fromkeys(course["teachers"][0] for course in found)],
        "courses": found,
    }
    if interview.ask(WHOSE_RULES) == "competition":
        add_competition_rules(data, sections)
    else:
        template = _("Room capacities and minimum working days are soft in ITC-2007, and were left out.")
        notes.append(Note(LEFT_OUT, say(template)))
    notes.append(Note(GUESSED, say(_("The file has no times of day, so the periods were given plain ones."))))

    def locate(path: Path) -> Message:
        lines = sections.get({"groups": "curricula"}.get(str(path[0]), str(path[0])), [])
        return (
            lines[path[1]].place if lines and len(path) > 1 and isinstance(path[1], int) else say(_("The whole file"))
        )

    return validate(data, locate, notes)
