import re
from pathlib import Path

from solver.pipeline import solve
from tests.files import read

DOCS = Path(__file__).parents[2] / "docs"


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)[1]


def test_the_example_term_file_solves():
    imported = read("term.json", example("term-file.md", "json"))
    assert not imported.notes
    assert solve(imported.problem, start=imported.timetable).score.complete


def test_the_example_program_runs(capsys):
    exec(example("api.md", "python"), {})
    assert capsys.readouterr().out.startswith("True 1 (Lecture(course='1A Maths'")
