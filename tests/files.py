"""Small files of our own, in the formats that directors bring."""

import io

import openpyxl
from openpyxl.styles import PatternFill

from scheduling.exchange import formats


def read(name, content, base=None, **answers):
    content = content.encode() if isinstance(content, str) else content
    return formats.read(name, io.BytesIO(content), base, {k.replace("_", "-"): v for k, v in answers.items()})


def notes(imported):
    return "\n".join(str(note.message) for note in imported.notes)


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def workbook(merges=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for title, area in merges:
        book[title].merge_cells(area)
    return saved(book)


MATRIX = [
    [
        "Materia",
        "No. de grupos",
        "Horas por materia",
        "Total",
        "Dra. Ana María Ruiz Soto",
        "Ing. Luis Peña Gil",
        "Eva Mora",
    ],
    ["Matutino (MEC 1-1, MEC 1-2)"],
    ["Álgebra", 2, 3, "=1+5", 6],
    ["Dibujo", 2, 2, None, None, 2, 2],
    ["Inglés", 0, 4],
    ["Vespertino (MEC 1-3)"],
    ["Álgebra", 1, 3, None, None, None, 3],
    [None, 1, 2, None, None, 2],
]
TIMES = ["7:00 A 7:55", "7:55 A 8:50", "8:50 A 9 45", "2:00 - 2:55", "14:55-15:50"]
GRIDS = {
    "Ana Ruiz": ["ggg", "ggg", "gg ", "rrr", "rrr"],
    "Luis Pena": ["ggr", "ggg", "ggg", "ggg", "ggg"],
    "Sala": ["   "] * 5,
}


def planning_workbook(down=0, right=0, green="92D050", red="FF0000", matrix=MATRIX, by_hand=()):
    book = openpyxl.Workbook()
    loads, charts = book.active, book.create_sheet("Tiempos")
    loads.title = "Cargas"
    for row in by_hand:
        (book["Horario"] if "Horario" in book else book.create_sheet("Horario")).append(row)
    loads.cell(1, 1, "Planeación")
    for row, values in enumerate(matrix, start=2 + down):
        for column, value in enumerate(values, start=1 + right):
            loads.cell(row, column, value)
    for number, (name, rows) in enumerate(GRIDS.items()):
        top, left = 1 + down, 1 + right + 5 * number
        charts.cell(top, left + 1, name)
        charts.merge_cells(start_row=top, end_row=top, start_column=left + 1, end_column=left + 3)
        for day, heading in enumerate(["L", "M", "Mi"], start=1):
            charts.cell(top + 1, left + day, heading)
        for row, (time, marks) in enumerate(zip(TIMES, rows, strict=True), start=top + 2):
            charts.cell(row, left, time)
            for day, mark in enumerate(marks, start=1):
                if mark != " ":
                    charts.cell(row, left + day).fill = PatternFill("solid", fgColor=green if mark == "g" else red)
    return saved(book)


def xml(tag, *children, **fields):
    inner = "".join(f"<{name}>{value}</{name}>" for name, value in fields.items())
    return f"<{tag}>{inner}{''.join(children)}</{tag}>"


def rule(kind, *children, weight=100, **fields):
    return xml(f"Constraint{kind}", *children, Weight_Percentage=weight, **fields)


def activity(number, subject, students, duration=1, family=0, teacher="Peña", **fields):
    return xml(
        "Activity",
        Id=number,
        Activity_Group_Id=family,
        Teacher=teacher,
        Subject=subject,
        Students=students,
        Duration=duration,
        **fields,
    )


def fet_file(*more_rules):
    halves = [xml("Subgroup", Name=name, Number_of_Students=10) for name in ("1A i", "1A ii")]
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + xml(
        "fet",
        xml("Days_List", *(xml("Day", Name=day) for day in ("Lunes", "Martes"))),
        xml("Hours_List", *(xml("Hour", Name=hour) for hour in ("08:00", "09:00", "10:00", "11:00"))),
        xml("Teachers_List", xml("Teacher", Name="Peña"), xml("Teacher", Name="Ruiz")),
        xml(
            "Students_List",
            xml(
                "Year",
                xml("Group", *halves, Name="1A", Number_of_Students=20),
                xml("Group", Name="1B", Number_of_Students=15),
                Name="1",
                Number_of_Students=35,
            ),
        ),
        xml(
            "Activities_List",
            activity(1, "Física", "1A", 2, family=1),
            activity(2, "Física", "1A", 1, family=1),
            activity(3, "Coro", "1", teacher="Ruiz"),
            activity(4, "Latín", "1B", Active="false"),
        ),
        xml(
            "Rooms_List",
            xml("Room", Name="Lab", Capacity=24),
            xml("Room", xml("Set_of_Real_Rooms", Real_Room="Lab"), Name="Labs", Virtual="true"),
        ),
        xml(
            "Time_Constraints_List",
            rule("BreakTimes", xml("Break_Time", Day="Lunes", Hour="11:00")),
            rule("TeacherNotAvailableTimes", xml("Not_Available_Time", Day="Martes", Hour="08:00"), Teacher="Ruiz"),
            rule("TeacherMaxDaysPerWeek", Teacher_Name="Ruiz", Max_Days_Per_Week=1),
            rule("ActivityPreferredStartingTime", Activity_Id=3, Preferred_Day="Martes", Preferred_Hour="10:00"),
            rule("TeachersMaxGapsPerWeek", Max_Gaps=1),
            rule("TeachersMaxGapsPerWeek", Max_Gaps=2),
            *more_rules,
        ),
        xml("Space_Constraints_List", rule("SubjectPreferredRoom", Subject="Física", Room="Lab")),
    )
