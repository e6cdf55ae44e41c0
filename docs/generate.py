"""Writes the parts of the docs that come from the code: `python docs/generate.py`."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from scheduling.exchange.term_file.schema import TermFile
from solver.problem import Period, Problem, Rule
from solver.rules.kind import Kind
from solver.rules.kinds import CATALOGUE
from solver.rules.sentences import sentence

DOCS = Path(__file__).parent
KINDS_TABLE = re.compile(r"^(## The kinds\n(?:[^|#\n].*\n|\n)*)(?:\|.*\n)+", re.MULTILINE)
WEEK = Problem("", ("Monday", "Tuesday"), tuple(Period(f"{hour:02}:00", f"{hour + 1:02}:00") for hour in range(8, 14)))
VALUES = {"max": 2, "min": 1, "times": ("110000",) * 2, "rooms": ("A1",), "minutes": 15}
LOWER_BOUNDS = ("rest", "free", "days_apart", "periods_apart", "travel")  # Kinds that are mostly given a `min`.


def example(kind: Kind) -> Rule:
    keys = {*kind.needs, "minutes", *(("min", "times") if kind.name in LOWER_BOUNDS else ("max",))}
    values: dict[str, Any] = {key: VALUES[key] for key in kind.takes if key in keys}
    if kind.says and kind.says.joint:
        return Rule(kind.name, courses=("Theory", "Lab"), **values)
    return Rule(kind.name, groups=("1A",), **values)


def row(kind: Kind) -> str:
    takes = ", ".join(f"**`{key}`**" if key in kind.needs else f"`{key}`" for key in kind.takes)
    return f"| `{kind.name}` | {kind.words} | {takes} | {sentence(WEEK, example(kind))} |\n"


def generated() -> dict[Path, str]:
    table = "| `kind` | in a Rules table | takes | example |\n| --- | --- | --- | --- |\n"
    table += "".join(map(row, CATALOGUE.values()))
    rules, found = KINDS_TABLE.subn(lambda old: old[1] + table, (DOCS / "rules.md").read_text("utf-8"))
    if found != 1:
        raise LookupError("rules.md should have one section called The kinds, with a table.")
    return {
        DOCS / "rules.md": rules,
        DOCS / "term-file.schema.json": json.dumps(TermFile.model_json_schema(), indent=1) + "\n",
    }


if __name__ == "__main__":
    for path, content in generated().items():
        path.write_text(content, "utf-8")
