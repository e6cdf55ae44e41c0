import json
from dataclasses import replace

import pytest

from scheduling import limits
from scheduling.exchange import term_file
from scheduling.exchange.imported import BadInput
from scheduling.exchange.term_file import schema
from scheduling.exchange.term_file.validation import rule_size_faults
from solver.problem import Group, Ignored, Room, Rule, Timetable
from solver.rules.faults import faults
from solver.rules.kind import Kind
from solver.rules.kinds import CATALOGUE
from tests.builders import course, teacher, term
from tests.examples import EVERYTHING, ruled_term
from tests.files import notes, read


def file_with(**keys):
    return read("term.json", json.dumps(term_file.to_data(EVERYTHING, Timetable()) | keys))


@pytest.mark.parametrize(
    ("fields", "version"),
    [
        ({}, 1),
        ({"rules": (Rule("seats", active=False),)}, 2),
        ({"order": "GCT"}, 2),
        ({"ignored": (Ignored("ConstraintOne"),)}, 2),
        ({"rooms": (Room("R1", building="North"),)}, 2),
        ({"groups": (Group("G1", part_of=("1",)),)}, 2),
    ],
)
def test_version_2_is_written_only_when_it_is_needed(fields, version):
    assert term_file.to_data(replace(EVERYTHING, **fields), Timetable())["version"] == version


def test_a_file_that_says_version_1_keeps_its_rules():
    data = term_file.to_data(ruled_term(), Timetable()) | {"version": 1}
    imported = read("term.json", json.dumps(data))
    assert (imported.problem, imported.notes) == (ruled_term(), ())


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ({"kind": "in_a_rows"}, ".kind: there is no kind of rule named “in_a_rows”. Did you mean “in_a_row”?"),
        ({"kind": None}, ".kind: this is missing."),
        ({"teachers": ["Núñes"]}, ".teachers: there is no teacher named “Núñes”. Did you mean “Núñez”?"),
        ({"groups": ["G1", "G1"]}, ".groups: “G1” appears twice."),
        ({"courses": ["Nothing"]}, ".courses: there is no course named “Nothing”."),
        ({"teachers": "Vega"}, '.teachers: “Vega” should be "all", or a list'),
        ({"teacher": ["Vega"]}, ".teacher: a rule has no key “teacher”. Did you mean “teachers”?"),
        ({"subjects": "all"}, ".subjects: this should be a list"),
        ({"min": 3}, " (“hours”).min: the minimum, 3, is above the maximum, 2."),
        ({"max": None}, ".max: this rule needs a minimum, a maximum or both."),
        ({"max": -1}, ".max: -1 is too small"),
        ({"kind": "same_time"}, ".max: this kind of rule does not take this."),
        ({"kind": "span", "per": "week"}, ".per: this kind of rule does not take this."),
        ({"kind": "in_rooms", "max": None}, ".rooms: this kind of rule needs this."),
        ({"kind": "in_rooms", "max": None, "rooms": ["R9"]}, ".rooms: there is no room named “R9”."),
        ({"times": []}, ".times: the chart needs one row for each day: 2, not 0."),
        ({"times": ["1111", "111"]}, ".times: Tue needs one mark for each period: 4, not 3."),
        ({"times": ["1111", "11?1"]}, ".times: “?” is not one of the marks 1 and 0."),
        ({"weight": 0}, ".weight: a wish weighs from 1 to 1000, not 0."),
        ({"weight": 1001}, ".weight: a wish weighs from 1 to 1000, not 1001."),
        ({"weight": True}, ".weight: “True” is not a whole number."),
        ({"per": "month"}, ".per: “month” is neither “day” nor “week”."),
        ({"per": ""}, ".per: “” is neither"),
        ({"note": "a\0"}, ".note: the text has a character that cannot be stored."),
    ],
)
def test_a_bad_rule_is_refused_with_its_place(rule, said):
    with pytest.raises(BadInput) as refusal:
        file_with(rules=[{"kind": "seats"}, {"kind": "hours", "max": 2} | rule])
    (message,) = map(str, refusal.value.messages)
    assert message.startswith("rules[1]") and said in message


@pytest.mark.parametrize("order", ["GC", "GGCT", "ALLW", ""])
def test_a_bad_order(order):
    with pytest.raises(BadInput, match=f"order: “{order}” is not an order"):
        file_with(order=order)


def test_empty_lists_name_nobody_and_null_is_absent():
    written = {"kind": "span", "max": 0, "teachers": [], "groups": None, "courses": [], "subjects": [], "each": True}
    assert file_with(rules=[written]).problem.rules == (Rule("span", (), None, (), (), each=True, max=0),)


def test_an_unknown_subject_is_kept_and_pointed_out():
    imported = file_with(rules=[{"kind": "seats", "subjects": ["Law", "Math"]}])
    assert imported.problem.rules[0].subjects == ("Law", "Math")
    assert notes(imported) == (
        "rules[0] (“seats”).subjects: no course or teacher has the subject “Math”,"
        " so the rule judges no lecture of it. Did you mean “Maths”?"
    )


def test_a_new_kind_needs_only_its_entry(monkeypatch):
    monkeypatch.setitem(CATALOGUE, "new", Kind(name="new", words="new", takes=("minutes",), needs=("minutes",)))
    assert file_with(rules=[{"kind": "new", "minutes": 5}]).problem.rules == (Rule("new", minutes=5),)
    assert [key for key, _cause in faults(EVERYTHING, Rule("new", max=1))] == ["max", "minutes"]
    assert schema.TermFile.model_json_schema()["$defs"]["Rule"]["allOf"][-1]["then"]["required"] == ["minutes"]


@pytest.mark.parametrize(
    ("limit", "needed", "said"),
    [
        ("RULES", 3, "there are 3 rules; the most is 2."),
        ("RULE_SETS", 2 + 3 + 1, "with rule 3, the rules judge more than 5 sets"),
        ("RULE_LECTURES", (7 + 2) + (3 + 4 + 2) + 3, "more than 20 lectures"),
        ("RULE_PAIRS", (21 + 1) + 3, "more than 24 pairs"),
    ],
)
def test_the_size_of_the_rules_is_counted(monkeypatch, limit, needed, said):
    problem = term(
        course("G1 Art", 3),
        course("G1 Law", 4),
        course("G2 Gym", 4, blocks=(2, 2)),
        teachers=[teacher("T", "Art", "Law")],
        rules=(
            Rule("days_apart", groups="all", min=1),
            Rule("days", each=True, min=1, active=False),
            Rule("periods_apart", teachers="all", subjects=("Art",), min=1),
        ),
    )
    monkeypatch.setattr(limits, limit, needed)
    assert not list(rule_size_faults(problem))
    monkeypatch.setattr(limits, limit, needed - 1)
    with pytest.raises(BadInput, match=said):
        read("term.json", term_file.write(problem, Timetable()))
