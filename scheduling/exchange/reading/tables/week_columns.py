"""Whether a column of somebody else's table holds weeks, activities or subjects' codes. Each word has other uses."""

from __future__ import annotations

import re
from collections.abc import Collection

from scheduling.exchange.reading.tables.headings import HEADINGS, in_every_language, plainly
from scheduling.exchange.reading.tables.looks import Look
from scheduling.exchange.reading.tables.roles import OWNER_WORDS, words_of
from scheduling.exchange.reading.tables.table import Table
from scheduling.exchange.reading.tables.week_cells import says_weeks
from scheduling.presenting.wording import folded

ONE_WEEK = re.compile(r"\b(?:week|wk|semana|semaine|woche)\b")
WEEKS = re.compile(rf"{ONE_WEEK.pattern}|\b(?:weeks|wks|semanas|semaines|wochen)\b")
RHYTHM = re.compile(r"\b(?:frequency|frecuencia|periodicidad|parity|paridad|rotation|cycle|quincena\w*|recurrence)\b")
AMOUNT = re.compile(r"\b(?:(?:per|por|a|a la) (?:week|semana)\b(?! b)|(?:number|no|num|numero) (?:of|de)\b|total)")
LENGTH = re.compile(r"(?i)\d{1,3}(?:[.,]0)? ?(?:weeks?|wks?|semanas?)?")
IN_TURNS = re.compile(r"(?i)\b(?:odd|even|(?:im)?par(?:es)?|nones)\b")
OF_AN_ACTIVITY = re.compile(r"\b(?:activity|actividad|type|tipo|kind|component\w*|format|session|sesion|delivery)\b")
ONLY_AN_ACTIVITY = re.compile(
    r"activity|actividad|(?:activity|session|teaching|event) type|type of activity|tipo de (?:actividad|sesion)"
)
ACTIVITY = re.compile(
    r"(?:[a-z]+ )?(?:lec\w{0,5}|sem|seminar\w*|lab|labs|laborator\w+|tut|tutori\w+|prac\w*|workshop|taller|teor\w+"
    r"|theory|catedra|clase|class|magistral|conferencia|recitation|discussion|studio|fieldwork|problemas|exercises?)"
    r"\.?(?: [a-z]+){0,2}"
)
CODE = re.compile(r"\b(?:code|cod|codigo|clave|cve|sigla)\b")


def is_ours(heading: str, key: str) -> bool:
    return plainly(heading) in in_every_language(HEADINGS[key][0])


def holds_weeks(heading: str, role: str | None, look: Look, patterns: Collection[str], *, timed: bool) -> bool:
    """Plain numbers under Weeks say how long a course is, and under Week which one."""
    words = words_of(heading)
    if role in ("term", "subject", "group", "teacher"):  # As in "Course weeks".
        return bool(WEEKS.search(words)) and not look.numbers and look.mostly(lambda cell: says_weeks(cell, ()))
    if role not in (None, "", "weeks", "start", "end", "key", "class", "when"):
        return False
    if not look.sample:
        return role == "weeks"
    if AMOUNT.search(words) and not re.fullmatch("a (?:la )?semana", words):
        return False
    if all(map(LENGTH.fullmatch, look.sample)):
        return timed and bool(ONE_WEEK.search(words)) and all(says_weeks(x, ()) for x in look.sample)
    if WEEKS.search(words):
        plural = not ONE_WEEK.search(words)
        damaged = plural and (look.dates or any(re.search(r"\d ?[-–]", x) for x in look.sample))
        return (role == "weeks" and not timed) or damaged or any(says_weeks(x, patterns) for x in look.sample)
    plain = RHYTHM.search(words) or (role is None and any(map(IN_TURNS.search, look.sample)))
    plain = plain or (words in ("sem", "sems") and look.mostly(lambda cell: re.search(r"\d ?[-–,] ?\d", cell)))
    return bool(plain) and look.mostly(lambda cell: says_weeks(cell, ())) and not look.days


def holds_activities(heading: str, role: str | None, look: Look, *, has_subject: bool, timed: bool) -> bool:
    words = words_of(heading)
    if not OF_AN_ACTIVITY.search(words) or re.search(rf"\b(?:{OWNER_WORDS['room']})\b", words):
        return False
    if ONLY_AN_ACTIVITY.fullmatch(words) and (has_subject or (role == "activity" and not timed)):
        return True
    return (timed or role != "kind") and look.mostly(lambda cell: ACTIVITY.fullmatch(folded(cell)))


def code_in(table: Table, words: str) -> str | None:
    """Unless the heading is ours, a short number or an id only links the file's sheets."""
    headings = [table.headings[column] for column in table.every("code")]
    if any(is_ours(heading, "code") for heading in headings):
        return words or None
    links = all(re.search(r"\bid\b", words_of(heading)) for heading in headings)
    return None if links or re.fullmatch(r"\d{0,3}", words) else words
