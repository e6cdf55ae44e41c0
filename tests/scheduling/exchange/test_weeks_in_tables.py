"""Weeks, bells, walks, activities and codes in our own tables, and in other people's lists."""

import io
from dataclasses import replace

import openpyxl
import pytest
from django.utils import translation

from scheduling import limits
from scheduling.differences.data import lists, settings
from scheduling.differences.states import Pair, State
from scheduling.exchange import formats
from scheduling.exchange.imported import BadInput
from scheduling.exchange.reading import archives
from scheduling.exchange.reading.correcting import corrected
from scheduling.exchange.writing import data_tables
from solver.problem import Lecture, Period, Timetable, Walk
from solver.score import score
from tests.examples import ruled_term, term_with_weeks
from tests.files import notes, read, saved
from tests.foreign import held

TERM, TIMETABLE = term_with_weeks()
LIST = """Group,Subject,Teacher,Day,Time,Room,Weeks
1A,Optics,Rosa Vega,Mon,9:00-10:00,K1,1-3
1A,Logic,Rosa Vega,Mon,9:00-10:00,K1,4-6
1B,Art,Ben Okoro,Tue,10:00-11:00,K2,odd
1A,Law,Ben Okoro,Tue,10:00-11:00,K2,even
1B,Latin,Ben Okoro,Wed,9:00-10:00,K2,
"""
HELD = {"1A Optics": ["1–3"], "1A Logic": ["4–6"], "1B Art": ["1, 3, 5"], "1A Law": ["2, 4, 6"], "1B Latin": ["1–6"]}


def over(content, term=TERM, timetable=TIMETABLE, name="t.csv"):
    content = content.encode() if isinstance(content, str) else content
    result = corrected(term, timetable, formats.read(name, io.BytesIO(content), term, timetable=timetable))
    return result.problem, result.timetable


@pytest.mark.parametrize("language", ["en", "es-mx"])
@pytest.mark.parametrize("ending", [".xlsx", ".zip"])
def test_a_round_trip_loses_nothing(ending, language):
    with translation.override(language):
        content = formats.WRITERS[ending](TERM, TIMETABLE)
    imported = read(f"t{ending}", content)
    assert (imported.problem, imported.timetable) == (TERM, TIMETABLE)
    assert "left out" not in notes(imported).replace("nobody takes this walk", "")


@pytest.mark.parametrize("ending", formats.WRITERS)
def test_an_export_laid_over_its_term_changes_nothing(ending):
    assert over(formats.WRITERS[ending](TERM, TIMETABLE), name=f"t{ending}") == (TERM, TIMETABLE)


def test_the_lectures_alone_fill_an_empty_timetable():
    _term, timetable = over(formats.WRITERS[".csv"](TERM, TIMETABLE), timetable=Timetable())
    assert set(timetable.lectures) == set(TIMETABLE.lectures)


@pytest.mark.parametrize(
    "name", ["2", "A / B", 'a "b"; c', "this or that", "(every week)", "Even", "Odd weeks", "1-3", "-", "A"]
)
def test_any_name_of_a_pattern_and_a_lecture_past_a_short_day_survive(name):
    first, second, *others = TERM.courses
    courses = replace(first, block_weeks=((name,), (name, "odd"))), replace(second, weeks=("even", name)), *others
    term = replace(TERM, courses=courses, weeks={**TERM.weeks, name: "000011"}, bells={**TERM.bells, "Mon": ()})
    timetable = Timetable((Lecture(first.id, 0, 1, weeks=name), Lecture(first.id, 1, 3)))
    imported = read("t.zip", formats.WRITERS[".zip"](term, timetable))
    assert (imported.problem, imported.timetable) == (term, timetable)


def test_weeks_are_written_in_words_and_only_for_a_term_that_has_them():
    tables = data_tables.tables(TERM, TIMETABLE, data_tables.unused(TERM))
    assert [row[1] for row in tables["patterns"][1:]] == ["odd weeks", "even weeks", "weeks 1–3", "weeks 1, 4–5"]
    assert tables["courses"][1][-4:] == ["MAT101", "lecture", None, "(every week); Odd weeks / Even weeks"]
    book = openpyxl.load_workbook(io.BytesIO(data_tables.write_workbook(ruled_term(), Timetable())))
    assert not {"Patterns", "Bells", "Walks"} & set(book.sheetnames)
    last = [book[name].cell(1, book[name].max_column).value for name in ("Term", "Courses", "Timetable")]
    assert last == ["Order of priorities", "Chosen teacher is held", "Locked"]


def test_the_template_has_weeks_only_once_they_are_filled_in():
    book = openpyxl.load_workbook(io.BytesIO(data_tables.template()))
    problem = read("t.xlsx", saved(book)).problem
    assert (problem.weeks, problem.bells, problem.walks) == ({}, {}, ())
    book["Courses"].cell(3, book["Courses"].max_column - 1).value = "Odd weeks / Even weeks"
    book["Term"].cell(2, book["Term"].max_column).value = 4
    book["Walks"].append(["North", "South", 5])
    problem = read("t.xlsx", saved(book)).problem
    assert (problem.weeks, problem.courses[1].weeks) == ({"odd": "1010", "even": "0101"}, ("odd", "even"))
    assert problem.walks == (Walk(("North", "South"), 5),)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (
            "Course,Weeks,Hours\nG2 Física,od,1\n",
            "cell B2: “od” is neither the name of a pattern nor weeks from 1 to 6",
        ),
        ("Course,Weeks,Hours\nG2 Física,1-70,1\n", "cell B2: “1-70” is neither"),
        ("Course,Hours,Weeks of each block\nG2 Física,1,odd; even\n", "cell C2: the course has 1 lectures"),
        ("Pattern of weeks,Weeks\nLate,5-2\n", "cell B2: “5-2” should be weeks from 1 to 6"),
        ("Pattern of weeks,Weeks\nLate,5\nLate,6\n", "cell A3: “Late” appears twice"),
        ("Term,Weeks in the term\nT,63\n", "cell B2: “63” should be a whole number from 1 to 62"),
        ("Day with its own bells,Start,End\nSun,8:00,9:00\n", "cell A2: “Sun” is not one of the term's days"),
        ("Day with its own bells,Start,End\nMon,9:00,8:00\n", "cell B2: the period ends at 08:00"),
        ("From building,To building,Minutes on foot\nN,N,5\n", "cell A2: a walk needs two different buildings"),
        ("From building,To building,Minutes on foot\nN,S,far\n", "cell C2: “far” is not a whole number"),
        ("Course,Day,Start,Weeks\nG2 Física,Tue,8:30,odd / even\n", "cell D2: “odd / even” is a choice"),
        ("Course,Day,Start\nG2 Física,Tue,8:00\n", "cell C2: Tue has its own bells"),
    ],
)
def test_a_bad_value_is_refused_with_its_cell(content, said):
    with pytest.raises(BadInput) as refusal:
        over(content)
    assert said in str(refusal.value)


def test_a_file_adds_to_the_patterns_bells_and_walks_and_the_difference_says_so():
    files = {
        "a.csv": "Pattern of weeks,Weeks\nLate,7-8\n",
        "b.csv": "Day with its own bells,Start,End\nMon,8:00,8:40\n,8:40,9:20\n",
        "c.csv": "From building,To building,Minutes on foot\n2,North,20\nNorth,South,5\n",
        "d.csv": "Course,Hours,Weeks\nG2 Física,1,odd / Late\n",
    }
    term, timetable = over(archives.pack({name: rows.encode() for name, rows in files.items()}), name="t.zip")
    assert [term.weeks[name] for name in ("even", "first half", "Late")] == ["01010101", "11100000", "00000011"]
    assert term.bells == {**TERM.bells, "Mon": (Period("08:00", "08:40"), Period("08:40", "09:20"))}
    assert term.walks == (Walk(("North", "2"), 20), Walk(("North", "South"), 5))
    assert timetable.lectures[-1] == TIMETABLE.lectures[-1]._replace(weeks="odd")
    pair = Pair(State(TERM), State(term), {})
    assert set(map(str, settings(pair))) == {
        "Weeks in the term: 6 → 8",
        "Pattern of weeks “Late”: – → weeks 7–8",
        "Bells on Mon: – → 08:00–08:40; 08:40–09:20",
        "Minutes on foot between 2 and North: 15 → 20",
        "Minutes on foot between North and South: – → 5",
    }
    assert str(next(lists(pair)).changed_lines[0][1][0]) == "Weeks: even weeks → odd weeks or weeks 7–8"


def test_a_term_file_without_weeks_keeps_the_terms():
    plain = replace(ruled_term(), courses=(), rules=())
    assert over(formats.WRITERS[".json"](plain, Timetable()), name="t.json") == (TERM, TIMETABLE)


def test_blocks_keep_their_weeks_when_the_hours_change():
    term, _timetable = over(f"Course,Hours\n{TERM.courses[0].id},4\n")
    assert term.courses[0].block_weeks == ((), ("odd", "even"), ())


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"Weeks": "Teaching weeks", "1-3": "wk1-wk3", "4-6": '"4,5,6"', "odd": "A", "even": "B"},
        {"Weeks": "Semanas", "1-3": "1 a 3", "4-6": "4 al 6", "odd": "impares", "even": "pares", "K2,\n": "K2,todas\n"},
        {"Weeks": "Course weeks", "odd": "1/3/5", "even": "2-6/2"},
        {"Weeks": "Sem.", "odd": "1-5/2", "even": "2-6/2"},
        {"1-3": "111000", "4-6": "000111", "odd": "101010", "even": "010101"},
        {"Weeks": "Week pattern", "odd": "1-6 odd", "even": "2-6 fortnightly"},
        {
            "Weeks": "Start week,End week,Frequency",
            "1-3": "1,3,weekly",
            "4-6": "4,6,weekly",
            "odd": "1,6,odd",
            "even": "2,6,fortnightly",
        },
    ],
)
def test_a_list_with_weeks_has_no_false_clash(changes):
    content = LIST
    for old, new in changes.items():
        content = content.replace(old, new)
    imported = read("list.csv", content)
    assert held(imported) == HELD
    assert score(imported.problem, imported.timetable).complete


def test_a_real_clash_stays():
    imported = read("list.csv", LIST.replace("4-6", "3-6"))
    assert score(imported.problem, imported.timetable).broken


def test_a_row_for_each_week_is_one_lecture():
    rows = "".join(f"1A,Optics,Rosa Vega,Mon,9:00-10:00,{week}\n" for week in (1, 2, 5))
    assert held(read("list.csv", f"Group,Subject,Teacher,Day,Time,Week\n{rows}")) == {"1A Optics": ["1–2, 5"]}


@pytest.mark.parametrize(
    "column", ["Weeks,16,8", "Weeks,16 weeks,8 weeks", "Frequency,2,1", "Week,2027-01-04,2027-01-11"]
)
def test_a_length_or_a_date_is_no_week(column):
    heading, one, other = column.split(",")
    rows = f"Subject,Teacher,Day,Time,{heading}\nArt,Vega,Mon,9:00-10:00,{one}\nLaw,Vega,Tue,9:00-10:00,{other}\n"
    imported = read("list.csv", rows)
    assert not imported.problem.weeks
    assert f"“{heading}” is not one of ours, and was left out" in notes(imported)


@pytest.mark.parametrize(
    "header",
    [
        "Module Code,Module Title,Activity Type,Staff,Day,Time",
        "Code,Course,Type,Teacher,Day,Time",
        "Course code,Course,Component,Instructor,Day,Time",
        "Subject's code,Name,Activity,Teacher,Day,Time",
        "Clave,Materia,Tipo,Docente,Día,Horario",
        "Código del módulo,Módulo,Tipo de clase,Profesor,Día,Hora",
    ],
)
def test_each_activity_of_a_module_is_a_course(header):
    rows = ["PHY101,Optics,Lecture,Rosa Vega,Mon,9:00-10:00", "PHY101,Optics,Lab,Rosa Vega,Tue,9:00-11:00"]
    problem = read("list.csv", "\n".join([header, *rows, "LAW200,Torts,Seminar,Ben Okoro,Mon,9:00-10:00"])).problem
    assert [(x.id, x.code, x.activity, x.hours) for x in problem.courses] == [
        ("Optics Lecture", "PHY101", "Lecture", 1),
        ("Optics Lab", "PHY101", "Lab", 2),
        ("Torts", "LAW200", "Seminar", 1),
    ]


def test_a_list_corrects_weeks_and_one_without_them_keeps_them():
    first = read("list.csv", LIST)
    state = first.problem, first.timetable
    assert over(LIST, *state) == state
    assert (
        over(
            "\n".join(row.rpartition(",")[0] for row in LIST.splitlines()).replace(
                "1A,Logic,Rosa Vega,Mon", "1A,Logic,Rosa Vega,Thu"
            ),
            *state,
        )[0]
        == first.problem
    )
    term, timetable = over(LIST.replace("1-3", "1-2"), *state)
    assert held(replace(first, problem=term, timetable=timetable)) == HELD | {"1A Optics": ["1–2"]}


def test_lectures_at_one_time_are_told_apart_by_their_weeks():
    header, rows = LIST.splitlines()[0], [f"1A,Optics,Rosa Vega,Mon,9:00-10:00,{x}" for x in ("K1,odd", "K2,even")]
    first = read("list.csv", "\n".join([header, *rows]))
    odd, even = first.timetable.lectures
    timetable = replace(first.timetable, lectures=(odd, even._replace(locked=True)))
    _term, after = over("\n".join([header, rows[1].replace("K2", "K3"), rows[0]]), first.problem, timetable)
    assert set(after.lectures) == {odd, even._replace(locked=True, room="K3")}


def test_62_different_weeks_fit_and_count_towards_the_size(monkeypatch):
    rows = [f"1A,S{n},Rosa Vega,Mon,9:00-10:00,K1,{n}-{n}" for n in range(1, 63)]
    imported = read("list.csv", content := "\n".join([LIST.splitlines()[0], *rows]))
    assert len(imported.problem.weeks) == 62
    assert score(imported.problem, imported.timetable).complete
    monkeypatch.setattr(limits, "GRID", 10_000)
    with pytest.raises(BadInput, match="with 62 different weeks, the term is too large"):
        read("list.csv", content)
