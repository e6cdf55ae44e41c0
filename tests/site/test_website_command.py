import json
from dataclasses import replace
from datetime import date

import pytest

from scheduling.exchange import term_file
from solver.problem import Calendar, Timetable
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE
from tests.processes import puvtt

pytestmark = pytest.mark.slow


def test_a_second_export_takes_away_the_teachers_and_nothing_of_anybody_elses(tmp_path):
    dates = Calendar(date(2027, 1, 4), date(2027, 4, 30), "America/Monterrey")
    source, folder = tmp_path / "in.json", tmp_path / "new" / "site"
    source.write_bytes(term_file.write(replace(EVERYTHING, days=("A", "B"), calendar=dates), EVERYTHING_TIMETABLE))
    assert "not known which weekdays" in puvtt("website", source, "--out", folder).stderr
    assert len(list(folder.glob("teacher-*"))) == 6
    (folder / "teacher-notes.html").touch()
    puvtt("website", source, "--out", folder, "--no-teachers", "--language", "es")
    assert [path.name for path in folder.glob("teacher-*")] == ["teacher-notes.html"]
    assert "Grupos" in (folder / "index.html").read_text()


def test_a_file_without_a_timetable_makes_no_website(tmp_path):
    (tmp_path / "in.json").write_bytes(term_file.write(EVERYTHING, Timetable()))
    assert "no timetable" in puvtt("website", tmp_path / "in.json", "--out", tmp_path / "site", status=2).stderr
    assert not (tmp_path / "site").exists()


def test_a_redirected_report_is_utf_8_whatever_the_code_page(tmp_path):
    (tmp_path / "in.json").write_bytes(term_file.write(EVERYTHING, EVERYTHING_TIMETABLE).replace(b'"Lab"}', b'"R1"}'))
    done = puvtt("check", tmp_path / "in.json", status=1, env={"PYTHONIOENCODING": "cp1252"}, encoding="utf-8")
    assert "Química" in json.loads(done.stdout)["score"]["broken"][0]
