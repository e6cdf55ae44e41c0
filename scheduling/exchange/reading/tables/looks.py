"""What values look like, whatever stands above them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import cached_property

from scheduling.exchange.reading.cells import whole_number
from scheduling.exchange.reading.names.nobody import is_no_time, is_nobody
from scheduling.exchange.reading.tables.headings import NO, YES
from scheduling.exchange.reading.times.day_lists import DayReader
from scheduling.exchange.reading.times.phrases import day_words, entries_in, with_ranges
from scheduling.exchange.reading.times.spans import numbers_in, spans_in, time_of
from scheduling.presenting.wording import folded
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE

SAMPLE, MOST = 120, 0.7
LAST_PERIOD = 20
MARKS = {
    **dict.fromkeys((*YES, "d", "ok", "disponible", "available", "libre", "free", "✅", "☑", "*"), AVAILABLE),
    **dict.fromkeys(
        (*NO, "nd", "n/d", "no disponible", "unavailable", "not available", "ocupado", "busy"), UNAVAILABLE
    ),
    **dict.fromkeys(("no puedo", "ninguna", "ninguno", "none", "n/a", "✗", "❌"), UNAVAILABLE),
    **dict.fromkeys(("?", "rather not", "prefiero no", "if needed", "si es necesario"), RATHER_NOT),
}
TITLE = re.compile(r"(?:(?:[A-Z]\.){2,}|(?i:dra?|ing|lic|mtr[oa]|profa?|profr|mrs?|ms|arq|mme)\b\.?)\s*[^\W\d]")
OF_SUBJECTS = re.compile(
    r"\b(?:of|and|to|for|in|en|al?|para|[ivx]{2,3}|i$|intro\w*|lab\w*|taller)\b|(?:ics|ica|gy|ion)\b"
)
GROUP = re.compile(r"(?:[^\W\d]{2,6}[ -]?)?\d{1,2}(?:\s?[°º.-]?\s?[^\W\d]|-\d{1,2})|[^\W\d]{2,6} \d[°º]?")
ROOM_WORD = re.compile(r"(?i)(?:aula|sal[oó]n|sala|salle|room|rm|raum|lab(?:oratorio|oratory)?|edif\w*)\b\.? ?\S{0,6}")
ROOM_CODE = re.compile(r"[^\W\d]{1,4}-?\d{1,4}[A-Z]?|(?:[^\W\d]+ )?\d{2,4}[A-Z]?|\w{1,3}[-.]\d{2,4}")
DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{2,4}\b")


def is_person(words: str) -> bool:
    if TITLE.match(words) or is_nobody(words):
        return True
    parts = [part for part in words.replace(",", " ").split() if part.lower() not in ("de", "del", "la", "van", "-")]
    named = 1 < len(parts) < 7 and all(part[0].isupper() and not re.search(r"\d", part) for part in parts)
    return named and not OF_SUBJECTS.search(folded(words))


def is_group(words: str) -> bool:
    return bool(GROUP.fullmatch(words)) and not ROOM_WORD.fullmatch(words)


def is_room(words: str) -> bool:
    return bool(ROOM_WORD.fullmatch(words) or ROOM_CODE.fullmatch(words))


class Look:
    """Of a column, by a sample of its different values. Cells such as TBA say nothing."""

    def __init__(self, values: Iterable[str]) -> None:
        different = list(dict.fromkeys(values))
        self.filled = bool(different)
        self.sample = [words[:300] for words in different[:: 1 + len(different) // SAMPLE] if not is_no_time(words)]
        self.lines = [line.strip() for words in self.sample for line in words.splitlines() if line.strip()]

    def mostly(self, test: Callable[[str], object], *, lines: bool = False) -> bool:
        sample = self.lines if lines else self.sample
        return bool(sample) and sum(bool(test(words)) for words in sample) >= MOST * len(sample)

    @cached_property
    def numbers(self) -> bool:
        return self.mostly(lambda words: whole_number(words) is not None)

    @property
    def some_numbers(self) -> bool:
        return 2 * sum(whole_number(words) is not None for words in self.sample) >= len(self.sample) > 0

    @property
    def small_numbers(self) -> bool:
        return self.mostly(lambda words: 0 < (whole_number(words) or 0) <= LAST_PERIOD)

    @property
    def periods(self) -> bool:
        return self.mostly(lambda words: (found := numbers_in(words)) and found[0] <= LAST_PERIOD, lines=True)

    @property
    def dates(self) -> bool:
        return self.mostly(DATE.match)

    @property
    def marks(self) -> bool:
        return not self.sample or self.mostly(lambda words: folded(words) in MARKS)

    @cached_property
    def days(self) -> bool:
        return self.mostly(DayReader(self.lines), lines=True)

    @cached_property
    def spans(self) -> bool:
        """Leaves out `2-1`, which is as likely to be a group."""
        return self.mostly(lambda words: spans_in(words)[0] and re.search(r"(?i)\d[:.h]?\d\d\b|\d ?[ap]\.? ?m", words))

    @property
    def times(self) -> bool:
        return self.mostly(lambda words: time_of(words) and re.search(r"(?i)\d[:h]\d|m\b", words), lines=True)

    @cached_property
    def days_and_times(self) -> bool:
        cells = {words: with_ranges(words) for words in self.sample if len(words) > 4}
        days = DayReader(day_words(cells.values()))
        return self.mostly(lambda words: any(x.days and x.span for x in entries_in(cells.get(words, ""), days)))

    @property
    def wordiness(self) -> float:
        return sum(sum(map(str.isalpha, words)) for words in self.sample) / max(1, len(self.sample))
