import json
import re
import runpy
import tomllib
from pathlib import Path

from scheduling.exchange.term_file.schema import Rule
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


def keys_under(heading):
    """What the first column of a section's first table names, in the page of rules."""
    section = (DOCS / "rules.md").read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = re.search(r"^\| ---.*\n((?:\|.*\n)+)", section, re.MULTILINE)[1].splitlines()
    return [key for row in rows for key in re.findall(r"`(\w+)`", row.split("|")[1])]


def test_the_page_of_rules_explains_each_key_and_each_kind_once():
    assert sorted(keys_under("Whose lectures") + keys_under("What it asks")) == sorted(Rule.model_fields)
    assert keys_under("The kinds") == list(CATALOGUE)


def test_the_docs_name_the_pythons_that_the_package_takes():
    needed = tomllib.loads((DOCS.parent / "pyproject.toml").read_text())["project"]["requires-python"]
    first, past = map(int, re.fullmatch(r">=3\.(\d+),<3\.(\d+)", needed).groups())
    for page in (DOCS.parent / "README.md", DOCS / "deployment.md"):
        words = page.read_text("utf-8")
        assert f"Python 3.{first} to 3.{past - 1}" in words
        assert first <= int(re.search(r"uvx --python 3\.(\d+) ", words)[1]) < past


def test_the_example_program_runs(capsys):
    exec(example("api.md", "python"), {})
    assert capsys.readouterr().out.startswith("True 1 (Lecture(course='1A Maths'")
