"""Whatever is done to a file, it is either refused with a message or stored just as the preview showed it."""

import os
import random
import re

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduling.exchange import formats
from scheduling.exchange.reading import archives
from scheduling.models import Term
from scheduling.services import store
from tests import foreign
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE
from tests.files import fet_file, planning_workbook
from tests.scheduling.exchange.test_ctt import TOY
from tests.scheduling.pages import confirm, upload

SOUND = {
    **{f"data{end}": formats.WRITERS[end](EVERYTHING, EVERYTHING_TIMETABLE) for end in (".json", ".xlsx", ".zip")},
    "planning.xlsx": planning_workbook(),
    "courses.csv": "Grupo;Materia;Horas;Docente;Bloques\n1A;Física;3;Peña;2+1\n1B;Coro;2;;\n".encode(),
    "school.fet": fet_file().encode(),
    "toy.ctt": TOY.encode(),
    "sections.csv": foreign.SECTIONS.encode(),
    "grids.xlsx": foreign.GRIDS,
    "replies.csv": b"Name,Mon,Tue,Availability\nVega,8-10,x,Wed 9-11 except Wed 10-11\nRuiz,9:00-12:00,,Fri mornings\n",
    "school.xml": foreign.ASC,
    "untis.zip": foreign.UNTIS,
    "s_activities.csv": b"1A+1B,Choir,Vega+Okoro,,1,1,,,\n1A,Art,Vega,,3,2+1,1,95,1\n",
    **{f"rooms.{write.__name__}": write([["Room", "Seats"], ["R1", 30]]) for write in (foreign.xls, foreign.ods)},
}
VALUES = ["", "0", "-1", "1.5", "99999", "9" * 40, "²", "null", "[]", "{}", '"', "\0", "25:61", "x" * 400, "=A1", "<"]


def damaged(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.9:
        parts = archives.unpack(content)
        name = rng.choice(
            [name for name in parts for _ in range(9 if re.search("(sheet.*|content.)xml$|csv$|txt$", name) else 1)]
        )
        return archives.pack(parts | {name: damaged(parts[name], rng)})
    # Mostly a whole value or line, since a file that no longer parses tests little.
    patterns = [rb"(?<=>)[^<>]+(?=<)", rb'"[^"]*"', rb"\d+", rb"[^,;\s]+", rb".+\n", rb"<(\w+)[ >].*?</\1>"]
    spans = [found.span() for found in re.finditer(rng.choice(patterns), content)] or [(0, len(content))]
    (start, end), (first, last) = rng.choice(spans), rng.choice(spans)
    new = rng.choice([rng.choice(VALUES).encode(), content[first:last], content[start:end] * 2, b""] * 3 + [b"\xff"])
    return content[:start] + new + (content[end:] if rng.random() < 0.95 else b"")


@pytest.mark.slow
@pytest.mark.parametrize("name", SOUND)
@settings(max_examples=int(os.environ.get("PUVTT_EXAMPLES", 40)))
@given(seed=st.integers())
def test_a_damaged_file(admin_client, name, seed):
    with transaction.atomic():
        preview = upload(admin_client, name, damaged(SOUND[name], random.Random(seed)))
        assert not Term.objects.exists()
        if errors := preview.context.get("errors"):
            assert all(str(error) for error in errors)
        else:
            confirm(admin_client, preview)
            term = Term.objects.get()
            assert store.read(term.pk)[0].problem == preview.context["shown"].problem
            for page in (term, term.current):
                assert admin_client.get(page.get_absolute_url()).status_code == 200
        transaction.set_rollback(True)
