"""Days and times as people write them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import product

from babel.dates import get_day_names

from scheduling.presenting.wording import folded

NAMES = {
    language: tuple(get_day_names(locale=language)[day].removesuffix("-feira").capitalize() for day in range(7))
    for language in ("es", "en", "pt", "fr", "de", "it")
}
ENGLISH = NAMES["en"]
WEEKDAYS = {language: [folded(name) for name in names] for language, names in NAMES.items()}
LETTERS = {"es": {"x": 2}, "en": {"r": 3}}  # Only these languages' days are known by one letter.
MORNING, AFTERNOON = "matutino manana morning", "vespertino tarde nocturno afternoon evening"
AFTERNOON_FROM = "13:30"
TIME = re.compile(
    r"(?<![0-9])(?P<hour>[0-9]{1,2})(?:(?:\s?[:.h]\s?| )?(?P<minute>[0-9]{2})(?::00)?)?(?![0-9])"
    r"(?:\s?(?P<half>[ap])\.?\s?m\b\.?)?"
)
FILLER = re.compile(r"(?:[-–—,;.\s]|to|de|from|hasta|horas?|hrs?|h|a)*+")


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def plain_periods(count: int) -> list[dict[str, str]]:
    """For a file that gives no times: hours from 08:00, or half hours if there are too many."""
    length = 60 if count <= 16 else 30
    first = min(8 * 60, 24 * 60 - count * length)
    return [{"start": clock(first + n * length), "end": clock(first + (n + 1) * length)} for n in range(count)]


def parse_times(written: str) -> list[str]:
    """The times in `7:00`, `07:00-07:55`, `8:50 A 9 45`, `8h30`, `1:00 - 2:00 p. m.` or `7-8`, as HH:MM."""
    text = folded(written)
    found = list(TIME.finditer(text))
    if not found or not FILLER.fullmatch(TIME.sub(" ", text)):
        return []
    times: list[int] = []
    for match in reversed(found):
        hour, minute, half = int(match["hour"]), int(match["minute"] or 0), match["half"]
        if minute > 59 or hour > (12 if half else 24) or (hour == 24 and minute):
            return []
        time = 60 * (hour % 12 + 12 * (half == "p") if half else hour) + minute
        # "1:00 - 2:00 pm" says its half of the day only once.
        if not half and times and found[-1]["half"] and time + 720 < times[0]:
            time += 720
        times.insert(0, time)
    return [clock(time) for time in times]


def periods_between(times: Sequence[str], starts: Sequence[str]) -> list[int]:
    """The periods that a start, and perhaps an end, take in. None unless a period starts at the first time."""
    inside = [n for n, start in enumerate(starts) if times and (start == times[0] or times[0] <= start < times[-1])]
    return inside if inside and starts[inside[0]] == times[0] else []


@lru_cache(20_000)
def weekday_choices(word: str) -> dict[str, set[int]]:
    """For each language, the weekdays that a name or its abbreviation could be, Monday being 0."""
    key = re.sub(r"[- ]feira$", "", folded(word[:30])).rstrip(".")
    if not key.isalpha():
        return {}
    found = {}
    for language, names in WEEKDAYS.items():
        if len(key) == 1 and language not in LETTERS:
            continue
        letter = LETTERS.get(language, {}).get(key)
        if days := {letter} if letter is not None else {day for day, name in enumerate(names) if name.startswith(key)}:
            found[language] = days
    return found


def weekdays_in_order(words: Sequence[str]) -> list[int] | None:
    """For headings, whose order tells the two Ms of `L M M J V` apart."""
    choices = [weekday_choices(word) for word in words]
    for language, week in product(WEEKDAYS, (range(7), (6, *range(6)), (5, 6, *range(5)))):
        days = iter(week)
        found = [next((day for day in days if day in choice.get(language, ())), -1) for choice in choices]
        if -1 not in found:
            return found
    return None


def weekday_among(word: str, others: Iterable[str]) -> int | None:
    """For a day in a column, which only the column's other values can make plain."""
    rest = [choices for other in others if folded(other) != folded(word) and (choices := weekday_choices(other))]
    choices, possible = weekday_choices(word), set[int]()
    fitting = [language for language in choices if all(language in other for other in rest)] or list(choices)
    for language in [language for language in fitting if language in LETTERS] or fitting:
        taken = {day for other in rest if len(other.get(language, ())) == 1 for day in other[language]}
        possible |= choices[language] - taken or choices[language]
    return possible.pop() if len(possible) == 1 else None


def full_names(words: Sequence[str]) -> list[str]:
    """`L M Mi J V` as Lunes to Viernes. Names that are already whole, or are no weekdays, stay."""
    days = weekdays_in_order(words)
    if days is None:
        return list(words)
    return [NAMES[language_of(words)][day] for day in days]


def language_of(words: Sequence[str]) -> str:
    """The first in which the most of these are weekdays."""
    return max(NAMES, key=lambda language: sum(language in weekday_choices(word) for word in words)) if words else "en"


def day_named(words: str, days: Sequence[str], weekday: int | None) -> int | None:
    """By its name in the term, or else by the weekday that it stands for."""
    if words in days:
        return days.index(words)
    if (names := [folded(day) for day in days]).count(folded(words)) == 1:
        return names.index(folded(words))
    weekdays = weekdays_in_order(days) or []
    return weekdays.index(weekday) if weekday in weekdays else None


def shift_periods(words: str, periods: Sequence[Mapping[str, str]]) -> list[int]:
    """The periods of a shift that is called morning, afternoon or the like. None if it is called neither."""
    said = set(re.findall("[a-z]+", folded(words)))
    morning, afternoon = (bool(said & set(names.split())) for names in (MORNING, AFTERNOON))
    return [n for n, period in enumerate(periods) if (morning if period["start"] < AFTERNOON_FROM else afternoon)]
