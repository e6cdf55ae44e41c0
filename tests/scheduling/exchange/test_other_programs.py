"""Files from aSc and Untis, and FET's tables and long names."""

import pytest

from scheduling.exchange.imported import BadInput
from scheduling.exchange.reading import archives
from solver.options import Options
from solver.pipeline import solve
from solver.problem import Rule
from solver.score import score
from tests.files import fet_file, notes, read
from tests.foreign import ASC, UNTIS, UNTIS_FILES, asc, held, lectures, untis_row


def overlap(problem, a, b):
    return bool(set(problem.course[a].groups) & set(problem.course[b].groups))


def test_asc_divides_a_class_only_as_its_lessons_do():
    imported = read("school.xml", ASC)
    problem = imported.problem
    assert lectures(imported) == [
        "5C Boys Sport | Úte 09:15 x1 | Gym | Vega",
        "5C X Art | Pon 07:15 x2 | Studio | Novák (N1)",
        "5C Y Sport | Pon 07:15 x1 | Gym | Novák (N2)",
    ]
    assert (len(problem.groups), problem.course["5C X Art"].blocks, problem.room["Studio"].capacity) == (4, (2, 1), 18)
    assert not overlap(problem, "5C X Art", "5C Y Sport")
    assert overlap(problem, "5C X Art", "5C Boys Sport")
    assert len(problem.course["5C Čeština"].groups) == 4
    assert problem.group["5C X + Boys"].part_of == ("5C X", "5C Boys", "5C")
    found = score(problem, imported.timetable)
    assert (found.broken, found.unplaced) == ((), 2)


def test_asc_alternate_weeks_make_no_clash_and_keep_their_weeks():
    content = asc(
        [
            ("a", "s1", "all", "t3", 1, 0.5, "10", "1"),
            ("b", "s2", "all", "t3", 1, 0.5, "10,01", "1"),
            ("c", "s3", "all", "t3", 1, 1, "11", "1"),
        ],
        [("a", "10", 0, "10", "1", ""), ("b", "10", 0, "01", "1", ""), ("c", "01", 0, "11", "1", "")],
        weeks=("10", "01", "11", "10,01"),
    )
    imported = read("school.xml", content)
    assert held(imported) == {"5C Art": ["1"], "5C Sport": ["2"], "5C Čeština": ["1–2"]}
    assert [(x.hours, x.weeks) for x in imported.problem.courses] == [
        (1, ("odd",)),
        (1, ("odd", "even")),
        (1, ()),
    ]
    assert score(imported.problem, imported.timetable).complete
    imported = read("school.xml", content, weeks="unfolded")
    assert read("school.xml", content, imported.problem).problem.days == imported.problem.days
    assert imported.problem.days == ("Pondělí A", "Úterý A", "Pondělí B", "Úterý B")
    assert score(imported.problem, imported.timetable).complete
    assert "unfolded into a cycle of 2" in notes(imported)
    again = solve(imported.problem, Options(seconds=5)).timetable.lectures
    assert [sorted(x.day // 2 for x in again if x.course == name) for name in ("5C Art", "5C Čeština")] == [[0], [0, 1]]


def test_asc_terms_are_parts_of_a_year_or_are_read_one_at_a_time():
    lessons = [("a", "s1", "all", "t3", 1, 1, "1", "10"), ("b", "s2", "all", "t3", 1, 1, "1", "01")]
    content = asc(lessons, [("a", "10", 0, "1", "10", ""), ("b", "10", 0, "1", "01", "")], terms=("10", "01"))
    assert [list(read("s.xml", content, term=n).problem.course) for n in "12"] == [["5C Art"], ["5C Sport"]]
    assert held(read("s.xml", content)) == {"5C Art": ["1–18"], "5C Sport": ["19–36"]}
    assert held(read("s.xml", content, week_count="10")) == {"5C Art": ["1–5"], "5C Sport": ["6–10"]}
    assert list(read("s.xml", content, weeks="unfolded").problem.course) == ["5C Art"]


@pytest.mark.parametrize(
    ("mask", "mean", "cards", "weeks", "hours"),
    [
        ("01", 0.5, ["11"], ["2"], 1),
        ("10,01", 0.5, ["11"], ["1"], 1),
        ("10,01", 1, ["10", "01"], ["1", "2"], 2),
        ("11", 1, ["10", "01"], ["1"], 1),
        ("01", 1.5, ["01"], ["2"], 3),
        ("1" * 14, 1, ["1" * 14], ["1"], 1),
        ("0" * 30 + "1" * 10, 0.25, ["0" * 30 + "1" * 10], ["31–40"], 1),
    ],
)
def test_an_asc_lessons_weeks_and_hours_hold_whatever_its_cards_say(mask, mean, cards, weeks, hours):
    lessons = [("a", "s1", "all", "t3", 1, mean, mask, "1")]
    imported = read("s.xml", asc(lessons, [("a", "10", 0, card, "1", "") for card in cards], weeks=[mask]))
    assert (held(imported), imported.problem.hours) == ({"5C Art": weeks}, hours)
    assert not score(imported.problem, imported.timetable).broken


def test_asc_names_what_it_cannot_find():
    with pytest.raises(BadInput, match="row a: “t9” is not in the file's table of teachers"):
        read("school.xml", ASC.replace(b'teacherids="t1"', b'teacherids="t9"'))


def test_untis_couplings_lists_and_requests():
    imported = read("untis.zip", UNTIS)
    problem = imported.problem
    assert lectures(imported) == [
        "9c (1) Französisch | Mon 08:00 x1 | R1 | Rosa Vega",
        "9c (2) Latein | Mon 08:00 x1 | R3 | Okoro",
        "9c Mathe | Tue 08:00 x2 | R1 | Okoro",
    ]
    assert problem.rules == (Rule("same_time", courses=("9c (1) Französisch", "9c (2) Latein"), note="Untis 7"),)
    assert [(group.size, group.max_daily_hours, group.availability[2][0]) for group in problem.groups] == [
        (13, 5, "0"),
        (12, 5, "0"),
    ]
    assert (problem.teacher["Rosa Vega"].availability[4], problem.teacher["Okoro"].max_daily_hours) == ("0?1111", 4)
    assert problem.course["9c Mathe"].availability[0] == "111110"
    for said in ("marked as ignored", "in favour of a period were left out: 1", "only R1 was kept"):
        assert said in notes(imported)
    assert solve(problem, Options(seconds=5), imported.timetable).score.complete


@pytest.mark.parametrize(("name", "hours", "placed"), [("gpu001.txt", 4, 4), ("gpu002.txt", 6, 0)])
def test_an_untis_file_alone(name, hours, placed):
    imported = read(name.upper(), UNTIS_FILES[name].replace(",", "\t"))
    assert (imported.problem.hours, sum(x.length for x in imported.timetable.lectures)) == (hours, placed)


def test_untis_a_and_b_weeks_and_named_student_groups():
    lessons = [(1, "Ve", "WA", ""), (2, "Ve", "WB", ""), (3, "Ve", "", "kath"), (4, "Ok", "", "ev")]
    files = {
        "GPU002.TXT": "\n".join(
            untis_row(f1=n, f2=1, f5="9c", f6=who, f7=f"S{n}", f12=weeks, f42=group) for n, who, weeks, group in lessons
        ),
        "GPU001.TXT": "\n".join(f'{n},"9c","{who}","S{n}",,1,{(n + 1) // 2}' for n, who, _weeks, _group in lessons),
    }
    content = archives.pack({name: words.encode() for name, words in files.items()})
    for answer, days in (("patterns", 5), ("unfolded", 10)):
        imported = read("untis.zip", content, weeks=answer)
        assert (len(imported.problem.days), list(imported.problem.group)) == (days, ["9c kath", "9c ev"])
        assert score(imported.problem, imported.timetable).complete
        assert read("untis.zip", content, imported.problem).problem.days == imported.problem.days


@pytest.mark.parametrize(
    ("one", "other", "weeks"),
    [
        ({"f15": "20260901", "f16": "20261001"}, {"f1": 2, "f15": "20261002", "f16": "20261030"}, ["1–5", "6–9"]),
        ({"f16": "20270131"}, {"f1": 2, "f15": "20270201"}, ["1–18", "19–36"]),
        ({"f12": "H1"}, {"f1": 2, "f12": "2.HJ"}, ["1–18", "19–36"]),
        ({"f45": "WA"}, {"f45": "WB"}, ["1", "2"]),
        ({"f45": "WA"}, {"f45": "WB", "f6": "Ok"}, ["1", "2"]),
        (
            {"f12": "WA", "f15": "20260901", "f16": "20260930"},
            {"f1": 2, "f12": "WB", "f15": "20260901", "f16": "20261009"},
            ["1, 3, 5", "2, 4, 6"],
        ),
    ],
)
def test_untis_lessons_that_take_turns_do_not_clash(one, other, weeks):
    rows = [
        {"f1": 1, "f2": 1, "f5": "9c", "f6": "Ve", "f7": x, "f8": "R"} | its
        for x, its in (("Art", one), ("Law", other))
    ]
    files = {
        "GPU002.TXT": "\n".join(untis_row(**row) for row in rows),
        "GPU001.TXT": "\n".join(f"{x['f1']},9c,{x['f6']},{x['f7']},R,1,1" for x in rows),
    }
    imported = read("untis.zip", archives.pack({name: words.encode() for name, words in files.items()}))
    assert held(imported) == {"9c Art": weeks[:1], "9c Law": weeks[1:]}
    assert score(imported.problem, imported.timetable).complete


def test_fets_tables_with_no_headers():
    files = {
        "s_students.csv": "Y1|40\n||1A|20\n||1B|20",
        "s_rooms_and_buildings.csv": "Lab|45|North",
        "s_activities.csv": "Y1|Choir|Vega+Okoro||1|1|||\n1A|Art|Vega||3|2+1|1|95|1",
        "s_timetable.csv": "1|Mon|08:00|Y1|Choir|Vega+Okoro||Lab|\n2|Tue|08:00|1A|Art|Vega||Lab|\n"
        "2|Tue|09:00|1A|Art|Vega||Lab|",
    }
    imported = read("fet.zip", archives.pack({name: words.encode() for name, words in files.items()}))
    problem = imported.problem
    assert lectures(imported) == ["1A Art | Tue 08:00 x2 | Lab | Vega", "Y1 Choir | Mon 08:00 x1 | Lab | Vega; Okoro"]
    assert (problem.course["Y1 Choir"].groups, problem.course["1A Art"].blocks) == (("1A", "1B"), (2, 1))
    assert [(rule.kind, rule.weight) for rule in problem.rules] == [("days_apart", 95), ("periods_apart", None)]
    assert (problem.room["Lab"].building, problem.group["1B"].part_of) == ("North", ("Y1",))


def test_fets_activities_under_a_title_and_in_another_order():
    rows = "Spring\n\nSubject,Split Duration,Teachers,Students Sets,Total Duration\nArt,2+1,Vega+Okoro,1A+1B,3\n"
    (course,) = read("mine.csv", rows).problem.courses
    assert (course.groups, course.teachers, course.blocks) == (("1A", "1B"), ("Vega", "Okoro"), (2, 1))
    with pytest.raises(BadInput, match="cell B4: the blocks add up to 3"):
        read("mine.csv", rows.replace(",3", ",4"))


def test_fets_long_names_reach_the_constraints():
    content = fet_file()
    for short, long in (("Ruiz", "Eva Ruiz"), ("Lunes", "Primer día"), ("1B", "Primero B"), ("Lab", "Laboratorio")):
        content = content.replace(f"<Name>{short}</Name>", f"<Name>{short}</Name><Long_Name>{long}</Long_Name>")
    problem, before = read("s.fet", content).problem, read("s.fet", fet_file()).problem
    assert problem.teacher["Eva Ruiz"].availability == before.teacher["Ruiz"].availability
    assert (problem.days, problem.course["1A Física"].rooms) == (("Primer día", "Martes"), ("Laboratorio",))
    assert "Primero B" in problem.course["1 Coro"].groups
    assert read("s.fet", content, names="short").problem == before
