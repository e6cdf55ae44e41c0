import io
from dataclasses import replace

import openpyxl
import pytest
from django.utils import translation

from scheduling import limits
from scheduling.exchange import formats
from scheduling.exchange.imported import BadInput
from scheduling.exchange.reading.tables.rules import kind_labels
from solver.problem import Course, Group, Ignored, Period, Rule, Teacher, Timetable
from solver.rules.kinds import CATALOGUE
from tests.builders import course, term
from tests.examples import AWKWARD_NAMES, EVERYTHING, awkward_term, ruled_term
from tests.files import notes, planning_workbook, read, saved, workbook
from tests.solver.tiny import random_term, with_rules

RULED = ruled_term()
in_both_languages = pytest.mark.parametrize("language", ["en", "es-mx"])
in_both_formats = pytest.mark.parametrize("suffix", [".xlsx", ".zip"])


def written(problem, suffix=".xlsx", language="en"):
    with translation.override(language):
        return formats.WRITERS[suffix](problem, Timetable())


def round_trip(problem, suffix, language="en", base=None):
    return read(f"term{suffix}", written(problem, suffix, language), base)


@in_both_languages
@pytest.mark.parametrize("suffix", [".xlsx", ".zip", ".json"])
def test_rules_of_every_kind_come_back(suffix, language):
    imported = round_trip(RULED, suffix, language)
    assert (imported.problem, imported.notes) == (RULED, ())
    for seed, kind in list(enumerate(CATALOGUE))[:: 5 if suffix == ".xlsx" else 1]:
        problem = with_rules(random_term(seed, days=3, periods=4)[0], seed, 30, kind)
        assert round_trip(problem, suffix, language).problem == problem, seed


@in_both_languages
def test_every_kind_has_words_of_its_own(language):
    with translation.override(language):
        assert kind_labels() == {name: translation.gettext(kind.words) for name, kind in CATALOGUE.items()}


@in_both_formats
@in_both_languages
def test_names_that_sound_like_all_or_nobody_come_back(suffix, language):
    names = ["all", "Todos", "(all)", "(todos)", "(ninguno)", "all.", "Ruiz, Ana", "…", 'a" ,b']
    problem = awkward_term()[0]
    problem = replace(problem, teachers=(*problem.teachers, *map(Teacher, names)))
    rules = [Rule("seats", teachers=(name,), note=name) for name in (*names, *AWKWARD_NAMES)]
    rules += [Rule("seats", teachers=choice) for choice in (None, (), "all", tuple(names))]
    rules += [Rule("in_rooms", groups=its, courses=its, subjects=its, rooms=its) for its in ((), tuple(AWKWARD_NAMES))]
    problem = replace(problem, rules=tuple(rules), ignored=tuple(map(Ignored, AWKWARD_NAMES)))
    assert round_trip(problem, suffix, language).problem == problem


@pytest.mark.parametrize("days", [("1", "1 2"), ("Mon; a", "Mon-b"), ("(none)", "-"), ("08:00", "M")])
def test_times_come_back_whatever_the_week(days):
    periods = (Period("08:00", "09:30"), Period("09:00", "10:00"), Period("23:00", "00:00"))
    rows = ("000", "100", "101", "111")
    rules = tuple(Rule("starts_at", times=(one, other)) for one in rows for other in rows)
    problem = replace(term(course("G Art")), days=days, periods=periods, rules=rules)
    assert round_trip(problem, ".zip").problem.rules == rules


@in_both_formats
def test_a_list_too_long_for_a_cell_goes_on_below(suffix):
    names = tuple(f"{n}; " + "😀" * 200 for n in range(200))
    problem = term(
        Course("Choir", "Choir", names, 1),
        groups=[Group(names[0], part_of=names)],
        rules=(Rule("seats", groups=names, note="First"), Rule("seats", groups=names[:1])),
    )
    assert round_trip(problem, suffix).problem == problem


def test_the_table_reads_as_words():
    rows = list(openpyxl.load_workbook(io.BytesIO(written(RULED)))["Rules"].values)
    filled = [{key: value for key, value in zip(rows[0], row, strict=True) if value is not None} for row in rows[1:]]
    assert filled[0].pop("In words (not imported)").startswith("All teachers must")
    assert filled[0] == {
        "Rule": CATALOGUE["in_a_row"].words,
        "Must, or weight of the wish": "must",
        "Teacher": "(all)",
        "At most": 1,
        "Active": "yes",
    }
    assert filled[1]["Days and hours"] == "Mon 08:00-10:00, 11:00-12:00"


@pytest.mark.parametrize(
    "content",
    [
        "Rule,Teachers,Max,Per,Weight\nhours,all,4,day,2\n",
        "Reglas de enero\n\nDocentes;REGLA;Máximo;Por;Peso\nTodos;Hours;4,0;Día;2\n",
        workbook(Rules=[["kind", "teachers", "max", "per", "weight"], ["hours", "(all)", 4, "daily", 2]]),
    ],
    ids=range(3),
)
def test_a_table_as_people_type_it(content):
    assert read("mine", content, EVERYTHING).problem.rules == (Rule("hours", "all", max=4, per="day", weight=2),)


@pytest.mark.parametrize(
    ("words", "chart"),
    [
        ("Tue", ("0000", "1111")),
        ("9:00", ("0100", "0100")),
        ("de 9:00 a 11:00", ("0110", "0110")),
        ("lunes y martes de 8:00 a 9:00", ("1000", "1000")),
        ("Mon-Tue 8-9, 11-12", ("1001", "1001")),
        ("monday: 10:00 a. m. - 12:00 p. m.; Tue 8:00", ("0011", "1000")),
        ("[0101]; [0000]", ("0101", "0000")),
    ],
)
def test_times_as_people_type_them(words, chart):
    assert read("mine", f'Rule,Times\nstarts_at,"{words}"\n', EVERYTHING).problem.rules[0].times == chart


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Rule,Max\nhuors,2\n", "cell A2: there is no kind of rule named “huors”. Did you mean “hours”?"),
        ("In words,Rule\nNo gaps,\n", "cell B2: the kind of rule is missing."),
        ("Rule,Techer,Max\nhours,Vega,2\n", "cell B1: the column “Techer” is not one of ours"),
        ("Rule,Teacher,Max\nhours,Vegas,2\n", "cell B2: there is no teacher named “Vegas”. Did you mean “Vega”?"),
        ("Rule,Teacher,Max\nhours,;,2\n", "cell B2: “;” names nobody."),
        ("Rule,Teacher,Max\nhours,todos,2\n", "cell B2: “todos” could mean all of them, or the one of that name."),
        ("Rule,Min,Max\nhours,3,2\n", "cell B2: the minimum, 3, is above"),
        ("Rule,Teacher\nhours,Vega\n", "cell A2: At most: this rule needs a minimum"),
        ("Rule,Weight\nseats,maybe\n", "cell B2: “maybe” should be “must”"),
        ("Rule,Max,Per\nhours,1,month\n", "cell C2: “month” is neither"),
        ("Rule,Times\nstarts_at,Sunday\n", "cell B2: “Sunday” is not one of the term's days"),
        ("Rule,Times\nstarts_at,Mon 8:30\n", "cell B2: no period of the week starts at “08:30”."),
        ("Rule,Times\nstarts_at,Mon 10:00-9:00\n", "cell B2: “10:00-9:00” should be a time or two"),
        ("Term,Order\nT,GG\n", "cell B2: “GG” is not an order."),
    ],
    ids=range(14),
)
def test_a_fault_is_named_with_its_cell(content, said):
    with pytest.raises(BadInput) as refusal:
        read("mine", content, replace(RULED, teachers=(*RULED.teachers, Teacher("todos"))))
    assert said in str(refusal.value)


def test_a_column_beside_all_of_ours_is_only_left_out():
    book = openpyxl.load_workbook(io.BytesIO(written(RULED)))
    book["Rules"]["Q1"], book["Rules"]["Q2"] = "Asked by", "The dean"
    imported = read("term.xlsx", saved(book))
    assert imported.problem == RULED
    assert notes(imported) == "Rules, cell Q1: the column “Asked by” is not one of ours, and was left out."


def test_other_tables_may_have_remarks_under_the_same_headings():
    imported = read("mine", "Teacher,Subject,Rule,Notes,Comments\nVega,,No Fridays,a,b\n", EVERYTHING)
    assert (imported.problem.teacher, imported.problem.rules) == (EVERYTHING.teacher, ())
    assert len(imported.notes) == 3


@pytest.mark.parametrize("suffix", [".xlsx", ".zip", ".json"])
def test_importing_again_changes_nothing(suffix):
    twice = replace(RULED, rules=RULED.rules * 2)
    imported = round_trip(twice, suffix, base=twice)
    assert (formats.union(twice, imported.problem), imported.notes) == (twice, ())


@pytest.mark.parametrize("suffix", [".xlsx", ".json"])
def test_a_file_without_rules_leaves_the_terms(suffix):
    after = formats.union(RULED, round_trip(EVERYTHING, suffix, base=RULED).problem)
    assert (after.rules, after.order, after.ignored) == (RULED.rules, RULED.order, RULED.ignored)


def test_a_planning_workbook_leaves_the_terms_rules():
    first = read("plan.xlsx", planning_workbook()).problem
    base = replace(first, rules=(Rule("span", "all", max=3),), order="ALL", ignored=(Ignored("ConstraintOne"),))
    assert read("plan.xlsx", planning_workbook(), base).problem == base


def test_an_edited_rule_takes_the_place_of_the_terms_and_a_new_one_is_added():
    base = replace(EVERYTHING, rules=(Rule("span", "all", max=3, note="Ours"), Rule("seats")))
    imported = read("mine", "Rule,Teacher,Max,Weight\nspan,all,1,5\nspan,all,2,must\n", base)
    expected = (Rule("span", "all", max=2, note="Ours"), Rule("seats"), Rule("span", "all", max=1, weight=5))
    assert imported.problem.rules == formats.union(base, imported.problem).rules == expected
    (note,) = imported.notes
    assert "is taken to have been edited" in str(note.message)


def test_a_rule_that_loses_its_subject_is_reported():
    base = replace(EVERYTHING, rules=(Rule("seats", subjects=("Study",)),))
    (note,) = read("mine", "Course,Subject\nG2 Study,Reading\n", base).notes
    assert "no course or teacher has the subject “Study”" in str(note.message)


def test_a_week_that_a_rules_times_would_not_fit_is_refused():
    base = term(rules=(Rule("starts_at", times=("1100", "0011")),))
    with pytest.raises(BadInput, match="has 1 days of 4 periods, unlike this term's"):
        read("mine", "Day\nMonday\n", base)
    with pytest.raises(BadInput, match="has 2 days of 3 periods, unlike this term's"):
        formats.union(base, term(periods=3))


def test_the_limits_hold_for_a_term_and_a_file_together(monkeypatch):
    monkeypatch.setattr(limits, "RULES", len(RULED.rules))
    with pytest.raises(BadInput, match="together: there are 6 rules"):
        read("mine", "Rule,Weight\nseats,1\n", RULED)


def test_the_names_in_a_sheets_lists_are_limited(monkeypatch):
    monkeypatch.setattr(limits, "LISTED", 3)
    with pytest.raises(BadInput, match="cell B3: the lists of this sheet have more than 3 names"):
        read("mine", "Rule,Group\n" + "seats,G1; G2\n" * 2, EVERYTHING)
