"""From grids to the meetings or the availability that they show."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from scheduling.exchange.imported import LEFT_OUT, BadInput, Question, at, plain, shown
from scheduling.exchange.reading.cells import Spot
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.free_times import FreeTimes
from scheduling.exchange.reading.lessons.meetings import Meeting, keep_one_room
from scheduling.exchange.reading.names.nobody import is_no_room, is_no_time, is_nobody
from scheduling.exchange.reading.names.roll import cleaned
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.notation import NAMES, language_of
from scheduling.exchange.reading.tables.grid_marks import BLANK, TEXT, look_of, meanings, written
from scheduling.exchange.reading.tables.grids import RECESS, Grid, Slot, spans_of
from scheduling.exchange.reading.tables.looks import MARKS, ROOM_WORD, TITLE, is_group, is_person, is_room
from scheduling.exchange.reading.tables.roles import NEGATED, TITLE_WORDS, WEEK, labelled, words_of
from scheduling.exchange.reading.tables.table import OWNERS, Table
from scheduling.exchange.reading.times.day_lists import DayReader
from scheduling.exchange.reading.times.frame import Moment
from solver.messages import Message, say
from solver.messages import gettext_noop as _

WHOSE = _("Whose grid is it?")
ON_ONE_LINE = re.compile(r"\s[-–/|·]\s|\s*[|;()\[\]]\s*")
OUTSIDER = re.compile(r"(?i)(docente|profesora?|maestr[oa]|teacher) (de|del|of|from) .+")
FREE = re.compile(r"(?i)libre|free|hora libre")
INITIALS = re.compile(r"[A-Z]{1,2}\d?")  # Such as PA, a post that is still to be filled.


def grids_of(table: Table) -> Iterator[Grid]:
    """Grids that are stacked into a list: a row for each owner and time, or a column for each owner."""
    sheet, slots, spots = table.sheet, defaultdict[tuple[str, str], list[Slot]](list), dict[tuple[str, str], Spot]()
    role = next((role for role in (*OWNERS[1:], "name") if table.has(role)), "")
    days = NAMES[language_of([table.headings[column] for column in table.every(*WEEK)])]
    reader, name = DayReader(table.values(*table.every("day")), numbers=True), ""
    blocks: dict[str, dict[int, str]] = defaultdict(dict)
    for row in table.rows:
        name = table.text(row, "day" if table.has("lectures") else role) or name
        blocks[name][row] = " - ".join(filter(None, (table.text(row, key) for key in ("start", "end"))))
    for name, labels in blocks.items():
        spans, numbered = spans_of(labels)
        for row in labels.keys() - spans.keys():
            if not RECESS.fullmatch(labels[row]):
                table.faults.append(
                    at(
                        sheet.place(row, table.columns["start"]),
                        say(_("“%(value)s” is not a time such as 07:30."), value=shown(labels[row])),
                    )
                )
        for row, span in spans.items():
            for column in table.every("lectures", *WEEK):
                across = table.roles[column] == "lectures"
                owner = (labelled(words := table.headings[column]) or ("", words)) if across else (role, name)
                spots.setdefault(owner, (table.header, column) if across else (row, table.columns.get(role, column)))
                for day in reader(name) or [name] if across else [days[WEEK.index(table.roles[column])]]:
                    slots[owner].append(Slot(Moment(day, span, numbered), ((row, column),)))
    for (whose, name), its in slots.items():
        yield Grid(sheet, name, spots[whose, name], its, whose if whose != "name" else "")


def owner_of(grid: Grid, names: Names, usual: str) -> tuple[str, str]:
    """Its role and name. What follows a wide space or a known name in a title is a remark."""
    title = re.sub(rf"(?i)^{TITLE_WORDS}(?=\S)", "", grid.name)
    name = cleaned(title)
    for role in [grid.role] if grid.role else ("group", "teacher", "room"):
        starts = [" ".join(name.split()[:count]) for count in range(len(name.split()[:8]), 0, -1)]
        if known := next((x for x in (starts if role == "group" else starts[:1]) if names.find(f"{role}s", x)), None):
            return role, known
    short = cleaned(re.split(r"\s{2,}|\n", title)[0])
    if grid.role in ("", "group") and is_group(short):
        return "group", short
    return grid.role or ("room" if ROOM_WORD.fullmatch(name) else "teacher" if is_person(name) else usual), name


class Cells:
    """Tells the subject, teachers, groups and room in a cell apart."""

    def __init__(self, names: Names) -> None:
        self.names = names

    def evident(self, part: str) -> tuple[str, str] | None:
        for role in ("subject", "teacher", "group", "room"):
            if self.names.find(f"{role}s", part):
                return role, part
        if OUTSIDER.fullmatch(part) or is_nobody(part) or TITLE.match(part):
            return "teacher", part
        if (found := labelled(part)) and found[0] and (":" in part or found[0] != "room"):
            return found
        return ("room", part) if is_no_room(part) or (ROOM_WORD.fullmatch(part) and " " in part) else None

    def parts(self, text: str, whose: str) -> dict[str, list[str]]:
        lines = [line.strip() for line in text.splitlines() if line.strip()]
        parts = lines if len(lines) > 1 else [part for part in ON_ONE_LINE.split(lines[0]) if part]
        found, rest = defaultdict[str, list[str]](list), []
        for part in (piece for line in parts for piece in (line.split(" · ") if len(lines) > 1 else [line])):
            if evident := self.evident(part.strip("()")):
                found[evident[0]].append(evident[1])
            else:
                rest.append(part)
        codes = [part for part in rest if is_room(part) or all(map(is_group, re.split(r"\s*[,+]\s*", part)))]
        words = [part for part in rest if part not in codes]
        if (
            len(words) > 1
            and is_person(words[0])
            and not is_person(words[1])
            and " " in words[1]
            and len(words[0].split()) > 2
        ):
            words.reverse()
        if not found["subject"] and not words and codes and (whose == "group" or len(codes) > 1):
            words = [codes.pop(0)]
        if not found["subject"] and words:
            found["subject"] = [words.pop(0)]
        for part in codes:
            as_group = (
                whose != "group"
                and not found["group"]
                and (whose == "room" or not is_room(part) or len(codes) > 1 or is_group(part))
            )
            found["group" if as_group else "room"].append(part)
        for part in words:
            wanted = [role for role in ("teacher", "group", "room") if role != whose and not found[role]]
            found[
                wanted[0]
                if wanted and not (found["teacher"] and is_person(part))
                else "teacher"
                if is_person(part)
                else "subject"
            ].append(part)
        return found


def lectures_in(grid: Grid) -> Iterator[tuple[Moment, str, Spot]]:
    """A cell that is merged over several periods is one lecture."""
    sheet, found = grid.sheet, dict[tuple[str, Spot], tuple[Moment, str]]()
    for moment, spots in grid.slots:
        cells = [spot for spot in dict.fromkeys(sheet.merged.get(spot, spot) for spot in spots) if spot in sheet.texts]
        text = "\n".join(sheet.texts[spot] for spot in cells)
        if len(text) > 1 and not (RECESS.fullmatch(text) or FREE.fullmatch(text) or is_no_time(text)):
            first = found.get((moment.day, cells[0]), (moment, text))[0]
            found[moment.day, cells[0]] = moment._replace(span=(first.span[0], moment.span[1])), text
    return ((moment, text, spot) for (_day, spot), (moment, text) in found.items())


def meetings_in(grids: Sequence[Grid], names: Names, interview: Interview) -> Iterator[Meeting]:
    owners, cells = [owner_of(grid, names, "group") for grid in grids], Cells(names)
    for grid, (role, name) in zip(grids, owners, strict=True):
        names.real(f"{role}s", [name], grid.sheet.place(*grid.spot))
    read = [
        (grid.sheet.place(*spot), moment, cells.parts(text, role), role, name)
        for grid, (role, name) in zip(grids, owners, strict=True)
        for moment, text, spot in lectures_in(grid)
    ]
    for _place, _moment, parts, role, name in read:
        parts[role] += [name] if name else []
        parts["teacher"] = [part for part in parts["teacher"] if not OUTSIDER.fullmatch(part)]
    for role in ("teacher", "group"):
        names.learn(f"{role}s", (part for _place, _moment, parts, _role, _name in read for part in parts[role]))
    names.expect("subjects", (" ".join(parts["subject"]) for _place, _moment, parts, _role, _name in read))
    for place, moment, parts, _role, _name in read:
        try:
            teachers = dict.fromkeys(name for part in parts["teacher"] for name in names.staff(part, place))
            groups = dict.fromkeys(name for part in parts["group"] for name in names.several("groups", part, place))
            rooms = names.real("rooms", parts["room"], place)
            subject = names.one("subjects", " ".join(parts["subject"]) or next(iter(teachers), "?"), place)
        except BadInput as error:
            interview.bad_rows += error.messages
            continue
        if len(rooms) > 1:
            keep_one_room(interview, place, rooms[0])
        yield Meeting(place, subject, tuple(groups), tuple(teachers), moment, next(iter(rooms), None), on_a_grid=True)


def named(grid: Grid, number: int, interview: Interview) -> Grid:
    """Asks whose a grid with no name is."""
    if grid.name:
        return grid
    return replace(
        grid, name=interview.ask(Question(f"grid-{number}", WHOSE, at(grid.sheet.place(*grid.spot), plain("?")), ""))
    )


def offers_in(grids: Sequence[Grid], names: Names, interview: Interview) -> Iterator[tuple[str, str, FreeTimes]]:
    """A mark says more than the paint behind it."""

    def look(grid: Grid, slot: Slot) -> str:
        return TEXT + words if (words := written(grid, slot)) in MARKS else look_of(grid, slot)

    def cells() -> Iterator[tuple[str, str | None, Message]]:
        for grid in grids:
            for slot in grid.slots:
                words = grid.sheet.text(*slot.spots[0])
                yield look(grid, slot), words if is_group(words) else None, grid.sheet.place(*slot.spots[0])

    titles = {words for grid in grids for words in (grid.sheet.name, *next(iter(grid.sheet.rows.values())).values())}
    marks = meanings(cells(), interview, negated=any(NEGATED.search(words_of(words)) for words in titles))
    for grid in grids:
        (role, name), place = owner_of(grid, names, "teacher"), grid.sheet.place(*grid.spot)
        is_post = (
            role == "teacher"
            and not names.find("teachers", name)
            and (is_nobody(name) or (INITIALS.fullmatch(name) and any(" " in x.name for x in grids)))
        )
        if not name or is_post:
            interview.note(
                place, _("the grid “%(name)s” names no person, and was left out."), LEFT_OUT, name=shown(name)
            )
        elif all(look(grid, slot) == BLANK for slot in grid.slots) and marks[BLANK] != MARKS["x"]:
            interview.note(place, _("%(name)s gave no times, and was left as they were."), LEFT_OUT, name=shown(name))
        else:
            yield role, name, FreeTimes(place, [(slot.moment, marks[look(grid, slot)]) for slot in grid.slots])
