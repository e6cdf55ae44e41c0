import json
from dataclasses import replace

import openpyxl
import pytest

from puvtt_site.cli import main
from scheduling.exchange import term_file
from scheduling.exchange.reading import json_file
from solver.problem import Lecture, Rule, Timetable
from solver.rules.sentences import sentence
from tests.builders import course, term
from tests.solver.test_advice import APART

SMALL = term(course("G1 Maths", 3), course("G1 Law", 2))


@pytest.fixture
def solve(tmp_path):
    def run(problem, *flags, timetable=None):
        (tmp_path / "in.json").write_bytes(term_file.write(problem, timetable or Timetable()))
        return main(["solve", str(tmp_path / "in.json"), "--out", str(tmp_path / "out.json"), "--seconds", "5", *flags])

    return run


def test_a_solved_file_has_a_report_and_is_a_valid_input(solve, tmp_path, capsys):
    assert solve(SMALL, "--xlsx", str(tmp_path / "out.xlsx")) == 0
    report = json.loads((tmp_path / "out.json").read_text())["report"]
    assert (report["score"]["rooms"], report["score"]["broken"], report["optimal"]) == (1, [], True)
    assert report["bounds"] == {"rooms": 1, "group_idle": 0, "teacher_idle": 0, "wishes": 0}
    assert "G1" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames
    capsys.readouterr()
    assert main(["check", str(tmp_path / "out.json")]) == 0
    assert json.loads(capsys.readouterr().out)["score"] == report["score"]


def test_an_incomplete_timetable_is_written_and_exits_with_1(solve, tmp_path):
    assert solve(replace(SMALL, teachers=SMALL.teachers[:1])) == 1
    assert len(json.loads((tmp_path / "out.json").read_text())["timetable"]["lectures"]) == 3


@pytest.mark.parametrize(
    ("own", "flags", "used"),
    [(None, [], "GCT"), ("ALL", [], "ALL"), ("ALL", ["--order", "gct"], "GCT"), (None, ["--order", "CWGT"], "CWGT")],
)
def test_the_order_is_the_terms_own_unless_one_is_asked_for(solve, capsys, own, flags, used):
    assert solve(replace(SMALL, order=own), *flags) == 0
    assert json.loads(capsys.readouterr().out)["order"] == used


def test_a_bad_order_is_explained(solve, capsys):
    with pytest.raises(SystemExit, match="2"):
        solve(SMALL, "--order", "GW")
    assert "'GW' is not an order. Write ALL, or the letters" in capsys.readouterr().err


def test_a_broken_compulsory_rule_exits_with_1_and_is_said(solve, tmp_path, capsys):
    rules = (Rule("seats", active=False), Rule("hours", groups="all", max=3), Rule("hours", max=4, weight=7))
    problem = replace(SMALL, rules=rules)
    assert solve(problem) == 1
    score = json.loads(capsys.readouterr().out)["score"]
    assert [score[key] for key in ("unplaced", "over_rules", "wishes", "amounts")] == [0, 2, 7, [2, 1]]
    assert main(["check", str(tmp_path / "out.json")]) == 1
    report = json.loads(capsys.readouterr().out)
    assert report["score"] == score
    assert report["findings"][-2:] == [
        {"code": "over_rule", "message": f"“{sentence(problem, rules[1])}” is not kept for G1."},
        {"code": "wish", "message": f"“{sentence(problem, rules[2])}” is not kept. It costs 7."},
    ]


def test_contradictory_locks_exit_with_2(solve, tmp_path, capsys):
    locks = Timetable((Lecture("G1 Maths", 0, 1, locked=True), Lecture("G1 Law", 0, 1, locked=True)))
    assert solve(SMALL, timetable=locks) == 2
    assert "G1 is booked twice on Mon at 09:00" in capsys.readouterr().err
    assert not (tmp_path / "out.json").exists()


def test_a_malformed_term_names_the_place_and_writes_nothing(solve, tmp_path, capsys):
    assert solve(replace(SMALL, groups=())) == 2
    assert "in.json: courses[0] (“G1 Maths”).groups: there is no group named “G1”." in capsys.readouterr().err
    assert not (tmp_path / "out.json").exists()


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--seconds", "0"], "seconds"),
        (["--seconds", "nan"], "seconds"),
        (["--out", "/no/such/folder/x.json"], "cannot be written"),
    ],
)
def test_unusable_flags(solve, capsys, flags, said):
    assert solve(SMALL, *flags) == 2
    assert said in capsys.readouterr().err


def test_a_missing_file(tmp_path, capsys):
    assert main(["check", str(tmp_path / "absent.json")]) == 2
    assert "absent.json: The file cannot be read: No such file" in capsys.readouterr().err


def test_a_doubtful_table_exits_2_with_the_answers_that_settle_it(tmp_path, capsys):
    (tmp_path / "in.csv").write_text("Materia,Grupo,Profesor,Créditos\nArte,1A,Vega,5\nCoro,1A,Mora,4\n")
    command = ["convert", str(tmp_path / "in.csv"), str(tmp_path / "out.json")]
    assert main(command) == 2
    said = capsys.readouterr().err
    assert "looks like a list of sections" in said
    assert "“Grupo” - taken as: Group [--answer table-1-B=group]" in said
    assert not (tmp_path / "out.json").exists()
    assert main([*command, "--answer", "table-1-D=hours"]) == 0
    assert [course["hours"] for course in json.loads((tmp_path / "out.json").read_text())["courses"]] == [5, 4]


def test_advice_comes_with_a_solved_file_that_has_only_its_change(tmp_path, capsys):
    (tmp_path / "in.json").write_bytes(term_file.write(APART, Timetable()))
    assert main(["advise", str(tmp_path / "in.json"), "--out", str(tmp_path / "advice")]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [(piece["file"], piece["gain"]) for piece in printed["advice"]] == [
        (f"{n}.json", {"group_idle": 2}) for n in (1, 2)
    ]
    changed = json_file.read((tmp_path / "advice" / "1.json").read_bytes()).problem
    assert (replace(changed, teachers=APART.teachers), len(set(changed.teachers) - set(APART.teachers))) == (APART, 1)
    assert main(["check", str(tmp_path / "advice" / "1.json")]) == 0


def test_a_corrected_list_corrects_a_term_and_names_what_it_lacks(tmp_path, capsys):
    head, art = "Subject,Group,Teacher,Monday,Tuesday\n", "Art,1A,Rosa Vega,8:00-9:00,8:00-9:00\n"
    source, term, out = tmp_path / "list.csv", tmp_path / "term.json", tmp_path / "out.json"
    source.write_text(f"{head}{art}Law,1A,Ben Okoro,9:00-10:00,\n")
    assert main(["convert", str(source), str(term)]) == 0
    again = ["convert", str(source), str(out), "--into", str(term)]
    assert (main(again), out.read_bytes()) == (0, term.read_bytes())
    assert "Nothing changed." in capsys.readouterr().err
    source.write_text(head + art.replace(",8:00-9:00\n", ",\n"))
    assert (main(again), json_file.read(out.read_bytes()).problem.hours) == (0, 2)
    assert "not in the file, and were kept: 1A Law." in capsys.readouterr().err
    assert (main([*again, "--answer", "missing=remove"]), json_file.read(out.read_bytes()).problem.hours) == (0, 1)
    assert "Courses: 0 added, 1 changed, 1 removed." in capsys.readouterr().err
