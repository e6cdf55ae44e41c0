import json
import re
import runpy
from pathlib import Path

from solver.pipeline import solve
from solver.rules.kinds import CATALOGUE
from tests.files import read

DOCS = Path(__file__).parents[2] / "docs"


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)[1]


def test_the_example_term_file_solves():
    imported = read("term.json", example("term-file.md", "json"))
    assert not imported.notes
    assert solve(imported.problem, start=imported.timetable).score.complete


def test_the_example_rules_fit_the_example_term():
    data = json.loads(example("term-file.md", "json")) | {"rules": json.loads(example("rules.md", "json"))}
    imported = read("term.json", json.dumps(data))
    assert (len(imported.problem.rules), imported.notes) == (3, ())


def test_the_schema_and_the_table_of_kinds_are_current():
    for path, content in runpy.run_path(str(DOCS / "generate.py"))["generated"]().items():
        assert path.read_text("utf-8") == content, "run `python docs/generate.py`"
        assert all(name in content for name in CATALOGUE)


def test_the_example_program_runs(capsys):
    exec(example("api.md", "python"), {})
    assert capsys.readouterr().out.startswith("True 1 (Lecture(course='1A Maths'")
