import pytest

from scheduling.exchange.reading.week_ranges import weeks_in
from solver.week_words import as_ranges


@pytest.mark.parametrize(
    ("weeks", "texts"),
    [
        ("1–6, 9", ["1-6, 9", "1–6; 9", "weeks 1 to 6 and 9", "Semanas 1 a 6 y 9", "wk1-wk6,wk9", "de la 1 a la 6, 9"]),
        ("1–6, 9", ["1-9 except 7, 8", "S1-S9 excepto 7 y 8", "1 - 3 4..6 9"]),
        (
            "1, 3, 5, 7, 9",
            ["odd", "Odd weeks", "semanas impares", "nones", "A", "Week A", "WA", "I", "1-9 fortnightly"],
        ),
        ("2, 4, 6, 8", ["even", "Pares", "semana B", "II", "2-9 every other week", "even weeks only"]),
        ("1–9", ["every week", "(every week)", "all", "Todas las semanas", "semanal", "A/B", "1-9"]),
        ("3, 5", ["2-6 odd", "impares (3-5)", "3,5"]),
        ("1–5", ["first half", "primera mitad", "1st half of the term"]),
        ("6–9", ["Second half", "2a mitad", "all but 1-5"]),
        ("4", ["4", "week 4"]),
    ],
)
def test_weeks_as_people_write_them(weeks, texts):
    assert {text: as_ranges(weeks_in(text, 9) or 0) for text in texts} == dict.fromkeys(texts, weeks)


@pytest.mark.parametrize(
    "text", ["", "weeks", "0", "1-10", "6-1", "1-", "1010", "odd even", "2 odd", "fortnightly", "soon", "none", "1-3 x"]
)
def test_what_is_no_set_of_weeks(text):
    assert weeks_in(text, 9) is None
