import json
from dataclasses import replace

import openpyxl
import pytest

from puvtt_site.cli import main
from scheduling.exchange import term_file
from solver.problem import Lecture, Timetable
from tests.builders import course, term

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
    assert report["bounds"] == {"rooms": 1, "group_idle": 0, "teacher_idle": 0}
    assert "G1" in openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames
    capsys.readouterr()
    assert main(["check", str(tmp_path / "out.json")]) == 0
    assert json.loads(capsys.readouterr().out)["score"] == report["score"]


def test_an_incomplete_timetable_is_written_and_exits_with_1(solve, tmp_path):
    assert solve(replace(SMALL, teachers=SMALL.teachers[:1])) == 1
    assert len(json.loads((tmp_path / "out.json").read_text())["timetable"]["lectures"]) == 3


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
