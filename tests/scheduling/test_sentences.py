from dataclasses import replace

import pytest
from django.utils import translation

from scheduling.presenting.wording import text
from solver.messages import Message
from solver.problem import Group, Rule
from solver.rules.kinds import CATALOGUE
from solver.rules.sentences import sentence
from tests.builders import term

PROBLEM = term(days=5, groups=[Group(f"G{n}", "Law", part_of=("Year 1",) * (n < 3)) for n in range(8)])
NEVER, MIDDLE = "0000", "0110"
SAID = [
    (
        Rule("in_a_row", teachers="all", max=4),
        "All teachers must teach at most 4 hours in a row",
        "Todos los docentes deben impartir como máximo 4 horas seguidas",
    ),
    (
        Rule("idle", groups=("G1",), max=0, weight=1),
        "G1 should not have any idle periods",
        "G1 no debería tener horas muertas",
    ),
    (
        Rule("free", groups=("G0", "G1", "G2"), min=1, times=(MIDDLE,) * 5),
        "The groups of Year 1 must have at least 1 free period a day between 09:00 and 11:00",
        "Los grupos de Year 1 deben tener al menos 1 periodo libre al día entre las 09:00 y las 11:00",
    ),
    (
        Rule("hours", groups=tuple(f"G{n}" for n in range(7)), subjects=("Art",), min=2, max=3, per="day"),
        "G0, G1, G2, G3 and 3 more must have between 2 and 3 hours on each day with lectures, in courses of Art",
        "G0, G1, G2, G3 y 3 más deben tener entre 2 y 3 horas cada día con clases, en los cursos de Art",
    ),
    (
        Rule("same_time", courses=("Arte", "Inglés")),
        "Arte and Inglés must have lectures at the same times",
        "Arte e Inglés deben tener clases a las mismas horas",
    ),
    (
        Rule("days", courses=("A", "B"), min=1, max=1),
        "A and B, taken together, must have lectures on exactly 1 day a week",
        "A y B, en conjunto, deben tener clases exactamente 1 día a la semana",
    ),
    (
        Rule("starts_at", each=True, times=("1010",) * 3 + (NEVER,) * 2),
        "Every course must start lectures only from Mon to Wed at 08:00 or 10:00",
        "Cada curso debe empezar sus clases solo de Mon a Wed a las 08:00 o 10:00",
    ),
    (
        Rule("hours", teachers=(), max=0, times=("1010", "0101", "1001", NEVER, NEVER)),
        "(none chosen) must not teach any hours in the 6 periods marked",
        "(sin elegir) no debe impartir horas en los 6 periodos marcados",
    ),
]


@pytest.mark.parametrize(("rule", "english", "spanish"), SAID)
def test_a_rule_in_both_languages(rule, english, spanish):
    stored = Message.from_json(sentence(PROBLEM, rule).to_json())
    assert str(stored) == english
    with translation.override("es-mx"):
        assert text(stored) == spanish


@pytest.mark.parametrize("kind", CATALOGUE.values(), ids=CATALOGUE)
def test_rules_that_differ_are_said_differently(kind):
    values = {"min": 2, "max": 3, "per": "day", "times": (MIDDLE,) * 5, "rooms": ("R1",), "minutes": 5}
    others = {"min": 1, "max": 4, "per": "week", "times": ("1100",) * 5, "rooms": ("R2",), "minutes": 6}
    rule = Rule(kind.name, courses=("A", "B"), **{key: values[key] for key in kind.takes})
    changes = [{key: others[key]} for key in kind.takes]
    changes += [{}, {"weight": 1}, {"each": True}, {"teachers": "all"}, {"groups": "all"}, {"subjects": ("S",)}]
    for language in ("en", "es-mx"):
        with translation.override(language):
            assert len({text(sentence(PROBLEM, replace(rule, **change))) for change in changes}) == len(changes)
