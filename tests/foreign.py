"""Small files of our own, laid out as other people and programs lay theirs out."""

import io
from xml.sax.saxutils import quoteattr

import xlwt
from odf import opendocument, style, table, text

from scheduling.exchange.reading import archives
from solver.occupancy import weeks_of
from solver.week_words import as_ranges
from tests.files import workbook

SECTIONS = """Term;Subj;Crse;Sec;Title;Cr;Days;Time;Primary Instructor;Bldg;Rm No;Room;Enrolled
2027 Spring;HIS;101;A;World History;3;MWF;8:00 am-8:50 am;Vega, Rosa;North;;12;31
2027 Spring;HIS;101;B;World History;3;TTh;12:00 pm-1:50 pm;Staff;North;;12;28
2027 Spring;LAW;200;A;Torts;3;MTTHF;9:00 am-9:50 am;Okoro, Ben;South;;4;40
2027 Spring;LAW;490;A;Thesis;3;TBA;TBA;Okoro, Ben;;;TBA;2
2026 Fall;LAW;200;A;Torts;3;MW;9:00 am-9:50 am;Okoro, Ben;South;;4;38
"""
GRIDS = workbook(
    Profes=[
        ["Docente:", "Rosa Vega"],
        [None, "Lun", "Mar", "Mié"],
        ["8:00", "Historia (2B) Aula 4", None, "Arte (2A) Aula 5"],
        ["9:00", None, None, None],
        ["10:00", "RECESO"],
        ["10:30", None, "Arte (2A) Aula 5"],
        [],
        ["Docente:", "Ben Okoro"],
        [None, "Lun", "Mar", "Mié"],
        ["8:00", None, "Derecho (2B) Aula 4"],
        ["9:00", None, None, None],
        ["10:00", "RECESO"],
        ["10:30", None, None, None],
    ],
    merges=[("Profes", "B3:B4"), ("Profes", "B5:D5"), ("Profes", "B12:D12")],
)


def asc(lessons, cards, weeks=("1",), terms=("1",), encoding="UTF-8"):
    def rows(tag, keys, *values):
        written = (" ".join(f"{k}={quoteattr(str(v))}" for k, v in zip(keys.split(), x, strict=True)) for x in values)
        return f"<{tag}>{''.join(f'<row {row}/>' for row in written)}</{tag}>"

    tables = [
        rows("periods", "period starttime endtime", *((n, f"{7 + n}:15", f"{8 + n}:00") for n in range(3))),
        rows("daysdefs", "id days name", ("d1", "10", "Pondělí"), ("d2", "01", "Úterý"), ("any", "10,01", "Any")),
        rows("weeksdefs", "id weeks", *((mask, mask) for mask in weeks)),
        rows("termsdefs", "id terms name", *((mask, mask, f"Term {mask}") for mask in terms)),
        rows("subjects", "id name", ("s1", "Art"), ("s2", "Sport"), ("s3", "Čeština")),
        rows("teachers", "id name short", ("t1", "Novák", "N1"), ("t2", "Novák", "N2"), ("t3", "Vega", "V")),
        rows("classrooms", "id name capacity", ("r1", "Gym", "*"), ("r2", "Studio", "18")),
        rows("classes", "id name", ("c", "5C")),
        rows(
            "groups",
            "id classid name entireclass divisiontag",
            ("all", "c", "All", 1, 0),
            *((name, "c", name, 0, tag) for name, tag in (("X", 1), ("Y", 1), ("Boys", 2), ("Girls", 2), ("Z", 3))),
        ),
        rows(
            "lessons",
            "id subjectid groupids teacherids periodspercard periodsperweek weeksdefid termsdefid",
            *lessons,
        ),
        rows("cards", "lessonid days period weeks terms classroomids", *cards),
    ]
    return f'<?xml version="1.0" encoding="{encoding}"?><timetable>{"".join(tables)}</timetable>'.encode(encoding)


ASC = asc(
    [
        ("a", "s1", "X", "t1", 2, "3,0", "1", "1"),
        ("b", "s2", "Y", "t2", 1, "1.0", "1", "1"),
        ("c", "s2", "Boys", "t3", 1, "1.0", "1", "1"),
        ("d", "s3", "all", "", 1, "1.0", "1", "1"),
    ],
    [
        ("a", "10", 0, "1", "1", "r2"),
        ("a", "10", 1, "1", "1", "r2"),
        ("b", "10", 0, "1", "1", "r1"),
        ("c", "01", 2, "1", "1", "r1"),
    ],
    encoding="windows-1250",
)


def untis_row(**fields):
    """By field number, as in f1=7."""
    return ",".join(f'"{x}"' if isinstance(x := fields.get(f"f{n}", 0), str) else str(x or "") for n in range(1, 47))


UNTIS_FILES = {
    "gpu001.txt": '7,"9c","Ve","F","~R1~R2",1,1\n7,"9c","Ok","L","R3",1,1\n8,"9c","Ok","M","R1",2,1\n'
    '8,"9c","Ok","M","R1",2,2',
    "gpu002.txt": "\n".join(
        [
            untis_row(f1=7, f2=2, f5="9c", f6="Ve", f7="F", f8="R1"),
            untis_row(f1=7, f2=2, f5="9c", f6="Ok", f7="L", f8="R3"),
            untis_row(f1=8, f2=2, f5="9c", f6="Ok", f7="M", f8="R1", f28=1),
            untis_row(f1=9, f2=1, f5="9c", f6="?", f7="M", f24="i"),
        ]
    ),
    "gpu003.txt": untis_row(f1="9c", f2="Ninth", f8=5, f17=12, f18=13),
    "gpu004.txt": untis_row(f1="Ve", f2="Vega", f29="Rosa") + "\n" + untis_row(f1="Ok", f2="Okoro", f9=4),
    "gpu006.txt": '"F","Französisch"\n"L","Latein"\n"M","Mathe"',
    "gpu016.txt": '"L","Ve",5,1,-3\n"L","Ve",5,2,-1\n"K","9c",3,1,-3\n"F","M",1,6,-3\n"L","Ok",1,1,2',
}
UNTIS = archives.pack({name: words.encode("cp1252") for name, words in UNTIS_FILES.items()})


def xls(rows, merges=(), green=()):
    book = xlwt.Workbook()
    sheet, paint = (
        book.add_sheet("Hoja1", cell_overwrite_ok=True),
        xlwt.easyxf("pattern: pattern solid, fore_colour green"),
    )
    for top, bottom, left, right in merges:
        sheet.merge(top, bottom, left, right)
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            if value is not None or (row, column) in green:
                sheet.write(row, column, value, *[paint] * ((row, column) in green))
    book.save(content := io.BytesIO())
    return content.getvalue()


def ods(rows, merges=(), green=()):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Hoja1")
    paint = style.Style(name="green", family="table-cell")
    paint.addElement(style.TableCellProperties(backgroundcolor="#008000"))
    book.automaticstyles.addElement(paint)
    spans = {(top, left): (bottom - top + 1, right - left + 1) for top, bottom, left, right in merges}
    for row, values in enumerate(rows):
        sheet.addElement(line := table.TableRow())
        for column, value in enumerate(values):
            keys = dict(zip(("numberrowsspanned", "numbercolumnsspanned"), spans.get((row, column), ()), strict=False))
            keys |= {"stylename": paint} if (row, column) in green else {}
            if value is not None:
                keys |= {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            line.addElement(cell := table.TableCell(**keys))
            for words in str(value).splitlines() if value is not None else ():
                cell.addElement(text.P(text=words))
    book.spreadsheet.addElement(sheet)
    book.write(content := io.BytesIO())
    return content.getvalue()


def lectures(imported):
    """As people would write them, in order."""
    problem, timetable = imported.problem, imported.timetable
    return sorted(
        f"{x.course} | {problem.days[x.day][:3]} {problem.periods[x.period].start} x{x.length} | {x.room or '-'}"
        f" | {'; '.join(timetable.staff(problem.course[x.course])) or '-'}"
        for x in timetable.lectures
    )


def held(imported):
    """The weeks of each course's lectures."""
    found = {}
    for x in imported.timetable.lectures:
        found.setdefault(x.course, []).append(as_ranges(weeks_of(imported.problem)[x.weeks]))
    return found
