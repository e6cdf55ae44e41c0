"""Files past a limit, read by a process that has too little memory to take them in."""

import io
import json
import resource
import zipfile

import openpyxl
import pytest

from scheduling import limits
from scheduling.exchange import term_file
from scheduling.exchange.reading import archives
from solver.problem import Timetable
from tests.examples import EVERYTHING
from tests.files import fet_file, saved, workbook
from tests.foreign import asc, ods
from tests.processes import puvtt

MEMORY = 500 * limits.MEGABYTE
TERM = term_file.write(EVERYTHING, Timetable())
ROOMS = workbook(Rooms=[["Room"], ["R1"]])
SHEET = "xl/worksheets/sheet1.xml"
ENTITIES = (
    '<!DOCTYPE a [<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10)) + "]>"
)


def gigabytes_of_sheet():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in archives.unpack(ROOMS).items():
            with archive.open(name, "w", force_zip64=True) as member:
                member.writelines([part, *[b" " * limits.MEGABYTE] * 2048 * (name == SHEET)])
    return content.getvalue()


def one_cell_far_down():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "Room", "R1"
    return saved(book)


def with_sheet(change):
    parts = archives.unpack(ROOMS)
    return archives.pack(parts | {SHEET: change(parts[SHEET])})


def with_cell(change):
    parts = archives.unpack(ods([["Room"], ["R1"]]))
    return archives.pack(parts | {"content.xml": change(parts["content.xml"])})


def repeated(times):
    def change(xml):
        xml = xml.replace(b"<table:table-row>", b'<table:table-row table:number-rows-repeated="%d">' % times)
        return xml.replace(b"<table:table-cell ", b'<table:table-cell table:number-columns-repeated="1999" ')

    return with_cell(change)


def many_sets():
    data = json.loads(TERM)
    data["teachers"] += [{"id": str(n)} for n in range(19_000)]
    return json.dumps(data | {"rules": [{"kind": "span", "teachers": "all", "max": 1}] * 40_000}).encode()


FILES = {
    "large.json": (lambda: b" " * (limits.FILE_BYTES + 1), "larger than 30 MB"),
    "packed.xlsx": (gigabytes_of_sheet, "unpacks to more than 150 MB"),
    "far.xlsx": (one_cell_far_down, "cell XFD1000000: this lies past the limit"),
    "entities.xlsx": (lambda: with_sheet(lambda xml: ENTITIES.encode() + xml.replace(b"R1", b"&e10;")), "XML entities"),
    "cells.xlsx": (lambda: with_sheet(lambda xml: xml.replace(b"</row>", b"<c/>" * 9**7 + b"</row>")), "values"),
    "entities.fet": (lambda: fet_file().replace("<fet>", ENTITIES + "<fet>&e10;").encode(), "XML entities"),
    "wide-entities.fet": (lambda: f"{ENTITIES}<fet>&e10;</fet>".encode("utf-16"), "XML entities"),
    "hours.fet": (lambda: fet_file().replace("Duration>2<", "Duration>1000000000<").encode(), "1000000000"),
    "deep.json": (lambda: b"[" * 10**6, "nested more than 20 deep"),
    "values.json": (lambda: b"[" + b"{}," * 9 * 10**6 + b"{}]", "more than 2000000 values"),
    "hours.json": (lambda: TERM.replace(b'"hours": 3', b'"hours": 1000000000'), "1000000000 is too large"),
    "rules.json": (many_sets, "judge more than 500000 sets"),
    "hours.csv": (lambda: b"Group,Subject,Hours\nG1,Maths,1000000000", "cell C2: 1000000000 is too large"),
    "far.ods": (lambda: repeated(10**9), "past the limit"),
    "area.ods": (lambda: repeated(40_000), "values"),
    "spaces.ods": (lambda: with_cell(lambda xml: xml.replace(b"R1", b'<text:s text:c="2000000000"/>')), "values"),
    "entities.ods": (lambda: with_cell(lambda xml: ENTITIES.encode() + xml), "XML entities"),
    "entities.xml": (lambda: f"{ENTITIES}<timetable>&e10;</timetable>".encode(), "XML entities"),
    "weeks.xml": (lambda: asc([], [], weeks=["1" * 10**6]), "1000000 weeks; the most is 62"),
    "GPU001.TXT": (lambda: b'1,"1A","T","S","R",1,1000000000', "cell G1: “1000000000” should be"),
    "rows.csv": (lambda: b"Room\n" + b"a\n" * 10**7, "past the limit"),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_the_refusal_names_the_limit(tmp_path, name):
    make, said = FILES[name]
    (tmp_path / name).write_bytes(make())
    done = puvtt(
        "check",
        tmp_path / name,
        status=2,
        env={"OPENBLAS_NUM_THREADS": "1"},  # Each of its threads reserves memory.
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY)),
    )
    assert said in done.stderr
