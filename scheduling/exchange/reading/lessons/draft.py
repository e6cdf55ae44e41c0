"""A term in the making, to which a reader adds people, rooms and lessons."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from scheduling import limits
from scheduling.exchange.imported import Imported, Question
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.laying_over import taught_twice, union
from scheduling.exchange.reading.lecture_weeks import with_weeks_filled
from scheduling.exchange.reading.lessons.lesson_weeks import busiest_day, course_weeks
from scheduling.exchange.reading.recognising import Entry, Recognition, resized
from scheduling.exchange.reading.renaming import renamed_timetable
from scheduling.exchange.reading.week_patterns import WeekPatterns
from scheduling.exchange.term_file import overlay
from scheduling.exchange.term_file.validation import KINDS, Path, check_same_week, validate
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.problem import DEFAULT_MAX_PER_DAY, Course, Lecture, Problem, Timetable

SEVERAL = _("%(name)s has several courses with %(group)s, so the term now allows that for every teacher.")

TAUGHT = Question(
    "expertise",
    _("Who teaches what?"),
    say(_("Take each teacher's subjects from what they taught?")),
    "yes",
    (
        ("yes", say(_("Yes, and keep each course's teacher"))),
        ("solver", say(_("Yes, and let the solver choose teachers again"))),
        ("no", say(_("No"))),
    ),
)


@dataclass
class Lesson:
    """A course as another timetable has it. Its lectures do not name it yet."""

    place: str | Message
    subject: str
    groups: Sequence[str]
    teachers: Sequence[str]
    lectures: list[Lecture] = field(default_factory=list)
    waiting: list[int] = field(default_factory=list)  # The lengths of those with no place.
    label: str = ""  # Tells the sections of a subject apart.
    audience: str = ""  # For its name, where the groups are parts of classes.
    fields: dict[str, Any] = field(default_factory=dict)  # Others of a course.
    in_blocks: bool = True  # The file says how long those with no place are.
    hours: int | None = None  # As the file states them, whatever it shows.
    partial: bool = False  # Some of its rows could not be read.
    on_a_grid: bool = False  # Which cannot show lectures that have no place.
    shows_weeks: bool = False  # A lecture without weeks is held in all, and not in those that the term has for it.
    weeks: tuple[str, ...] | None = None  # The patterns that the file allows, if it says. No name is every week.
    part: str = ""  # For its name, where its subject has several activities.

    @property
    def lengths(self) -> list[int]:
        return sorted([*(lecture.length for lecture in self.lectures), *self.waiting], reverse=True)


def fit_to(lesson: Lesson, old: Course, placed: Sequence[Lecture]) -> None:
    """Gives a lesson the blocks and hours of the course that it corrects, as far as the file allows."""
    if not lesson.in_blocks:
        lesson.waiting = resized(old.lengths, sum(lesson.waiting))
        return
    hours = [x._replace(period=period, length=1) for x in lesson.lectures for period in x.periods]
    joined, _missing = cut(hours, old.lengths)
    times, before = ({(x.day, period) for x in its for period in x.periods} for its in (hours, placed))
    recut = len(joined) < len(lesson.lectures) or times == before
    if recut and not lesson.waiting and sorted(x.length for x in joined) == sorted(old.lengths):
        lesson.lectures = joined
    if lesson.partial or lesson.hours == old.hours or (lesson.on_a_grid and len(before) <= len(times)):
        left = sorted((Counter(old.lengths) - Counter(lesson.lengths)).elements(), reverse=True)
        lesson.waiting += resized(left, max(0, old.hours - sum(lesson.lengths)))


def cut(hours: Iterable[Lecture], wanted: Iterable[int]) -> tuple[list[Lecture], list[int]]:
    """Single hours joined into the blocks that are wanted, where they lie together, and the blocks still missing."""
    free, left, found = (
        sorted(set(hours), key=lambda x: (x.day, x.weeks or "", x.period)),
        sorted(wanted, reverse=True),
        list[Lecture](),
    )
    total = sum(left)
    while free:
        first = free[0]
        run = next((n for n, x in enumerate(free) if x != first._replace(period=first.period + n)), len(free))
        length = next((length for length in left if length <= run), 1)
        if length in left:
            left.remove(length)
        found.append(first._replace(length=length))
        del free[:length]
    missing, waiting = total - sum(lecture.length for lecture in found), []
    for length in left:
        if missing > 0:
            waiting.append(min(length, missing))
            missing -= length
    return found, waiting


class Draft:
    """With a base term it adds to that, and changes only what the file speaks of."""

    def __init__(
        self,
        name: str,
        week: dict[str, Any],
        base: Problem | None,
        interview: Interview,
        patterns: WeekPatterns | None = None,
    ) -> None:
        self.patterns = patterns or WeekPatterns(base)
        check_same_week(base, len(week["days"]), len(week["periods"]))
        self.base, self.interview = base, interview
        self.data: dict[str, Any] = {"name": base.name if base else name, **week}
        self.items: dict[str, dict[str, dict[str, Any]]] = {kind: {} for kind in KINDS}
        self.places: dict[tuple[str, str], str | Message] = {}
        self.lessons: dict[str, Lesson] = {}
        self.copies: Counter[str] = Counter()

    def item(self, kind: str, name: str, place: str | Message, **fields: Any) -> dict[str, Any]:
        self.places.setdefault((kind, name), place)
        item = self.items[kind].setdefault(name, {"id": name})
        item.update({key: value for key, value in fields.items() if value is not None})
        return item

    def rule(self, kind: str, **fields: Any) -> None:
        self.data.setdefault("rules", []).append({"kind": kind, **fields})

    def add(self, lesson: Lesson) -> str:
        """Returns a name for rules to call the course by. `finish` may find that the term has another."""
        audience = lesson.audience or "+".join(lesson.groups)
        label = "" if lesson.groups or lesson.label == lesson.subject else lesson.label
        words = [label] if label.startswith(lesson.subject) else [audience[:100], lesson.subject, label]
        name = usual = " ".join(filter(None, [*words, lesson.part]))[: limits.NAME_LENGTH - 10]
        while name in self.lessons:
            self.copies[usual] += 1
            name = f"{usual} ({self.copies[usual] + 1})"
        self.lessons[name] = lesson
        rooms = [*lesson.fields.get("rooms", ()), *(x.room for x in lesson.lectures if x.room)]
        for kind, its in (("groups", lesson.groups), ("teachers", lesson.teachers), ("rooms", rooms)):
            for each in its:
                self.item(kind, each, lesson.place)
        return name

    def course(self, name: str, lesson: Lesson, has_rooms: bool) -> dict[str, Any]:
        old, lengths = self.base.course.get(name) if self.base else None, lesson.lengths
        most = max(busiest_day(lesson.lectures, self.patterns), -(-sum(lengths) // len(self.data["days"])))
        usual = old.max_per_day if old and old.max_per_day else max(DEFAULT_MAX_PER_DAY, *lengths)
        in_a_room = lesson.fields.get("rooms") or any(lecture.room for lecture in lesson.lectures)
        course = {
            "subject": lesson.subject,
            "groups": list(lesson.groups),
            "hours": sum(lengths),
            "blocks": lengths if max(lengths) > 1 else [],
            "needs_room": True if in_a_room else None if old else has_rooms and not lesson.lectures,
            "max_per_day": most if most > usual else None,
        }
        if lesson.shows_weeks:
            course |= course_weeks(lesson.lectures, lesson.waiting, lesson.weeks, old)
        if not old:
            return course | lesson.fields
        same = {"blocks": None} if sorted(lengths) == sorted(old.lengths) else {}
        same |= {"groups": None} if set(lesson.groups) == set(old.groups) else {}
        same |= {"max_per_day": None} if "blocks" in same and not lesson.lectures else {}
        return lesson.fields | {key: value for key, value in course.items() if key not in same and value is not None}

    def staff(self) -> dict[str, str]:
        """Returns the teachers of the courses whose teacher the solver may change."""
        base, chosen, taught = self.base, dict[str, str](), defaultdict(list)
        answer = self.interview.ask(TAUGHT) if any(lesson.teachers for lesson in self.lessons.values()) else "no"
        for name, lesson in self.lessons.items():
            old = base.course.get(name) if base else None
            is_open = bool(old and old.teachers is None)
            if old and not lesson.teachers:
                if old.teachers and answer != "no":
                    template = _("the file names no teacher, so %(names)s stays.")
                    self.interview.note(lesson.place, template, names=names(old.teachers))
            elif len(lesson.teachers) == 1 and (answer == "solver" or (is_open and answer == "yes")):
                chosen[name], self.items["courses"][name]["teachers"] = lesson.teachers[0], None
            elif not old or old.teachers is None or set(old.teachers) != set(lesson.teachers):
                self.items["courses"][name]["teachers"] = list(lesson.teachers)
            for teacher in lesson.teachers if answer != "no" else ():
                taught[teacher].append(lesson.subject)
        for teacher, subjects in taught.items():
            known = base.teacher[teacher].subjects if base and teacher in base.teacher else ()
            self.items["teachers"][teacher]["subjects"] = [*known, *dict.fromkeys(subjects)]
        return chosen

    def locate(self, path: Path) -> str | Message:
        index = next((step for step in path if isinstance(step, int)), -1)
        if path[0] in KINDS and 0 <= index < len(items := self.items[str(path[0])]):
            return self.places[str(path[0]), list(items)[index]]
        if path[:2] == ("timetable", "lectures") and index >= 0:
            return self.lessons[self.data["timetable"]["lectures"][index]["course"]].place
        return say(_("The whole file"))

    def recognise(self, timetable: Timetable) -> Recognition:
        """Gives the lessons, and the rules about them, the names that the term has for them."""
        entries = [
            Entry(name, x.subject, frozenset(x.groups), frozenset(x.teachers), sum(x.lengths), place=x.place)
            for name, x in self.lessons.items()
        ]
        entries = [
            replace(
                entry, labelled=not x.groups and x.label not in ("", x.subject), activity=x.fields.get("activity")
            ).held(x.lectures)
            for entry, x in zip(entries, self.lessons.values(), strict=True)
        ]
        found = Recognition(entries, self.base, timetable, self.interview)
        called = dict(zip(self.lessons, found.names, strict=True))
        for rule in (rule for rule in self.data.get("rules", ()) if "courses" in rule):
            rule["courses"] = [name for course in rule["courses"] for name in called[course]]
        self.lessons = {called[name][0]: x for name, x in self.lessons.items() if len(called[name]) == 1}
        self.base, placed = found.base, defaultdict(list)
        for lecture in renamed_timetable(timetable, found.renamed).lectures:
            placed[lecture.course].append(lecture)
        for name, lesson in self.lessons.items():
            lesson.groups = found.wholes.smallest(lesson.groups)
            if self.base and name in self.base.course:
                fit_to(lesson, self.base.course[name], placed[name])
        return found

    def finish(self, timetable: Timetable) -> Imported:
        """`timetable` is the base term's."""
        found = self.recognise(timetable)
        base, lessons, note = self.base, self.lessons, self.interview.note
        has_rooms = bool(self.items["rooms"] or (base and base.rooms))
        for name, lesson in lessons.items():
            self.item("courses", name, lesson.place, **self.course(name, lesson, has_rooms))
        if roomless := [name for name, course in self.items["courses"].items() if course.get("needs_room") is False]:
            note(None, _("The file gives these no room, so they need none: %(names)s."), names=names(roomless))
        lectures = [lecture._asdict() | {"course": name} for name, x in lessons.items() for lecture in x.lectures]
        self.data["timetable"] = {"teachers": self.staff(), "lectures": lectures}
        self.data |= {kind: list(items.values()) for kind, items in self.items.items()}
        imported = validate(overlay(base, self.data | {"weeks": self.patterns.data()}), self.locate)
        silent = {n for n, x in enumerate(imported.timetable.lectures) if not lessons[x.course].shows_weeks}
        imported = with_weeks_filled(imported, silent, renamed_timetable(timetable, found.renamed), self.interview)
        problem = allowing_several(imported.problem, imported.timetable, base, self.interview)
        return replace(imported, problem=problem, listed=found.listed, renamed=found.renamed)


def allowing_several(problem: Problem, given: Timetable, base: Problem | None, interview: Interview) -> Problem:
    """Turns `one_course_per_group` off, if the teachers that a file names break it where the term did not."""
    known = set(taught_twice(base, Timetable())) if base else set()
    twice = [pair for pair in taught_twice(union(base, problem) if base else problem, given) if pair not in known]
    if not problem.one_course_per_group or not twice:
        return problem
    interview.note(None, SEVERAL, name=twice[0][0], group=twice[0][1])
    return replace(problem, one_course_per_group=False)
