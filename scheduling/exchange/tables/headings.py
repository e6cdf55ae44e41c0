"""The tables, their columns, and the headings by which they are known."""

from __future__ import annotations

import re
from functools import cache

from django.conf import settings
from django.utils import translation

from scheduling.presenting.wording import folded
from solver.messages import gettext_noop as _

# Each heading as we write it, then other ways in which people do.
HEADINGS = {
    "term": (_("Term"), "cuatrimestre, periodo escolar, semestre, ciclo"),
    "one_course_per_group": (_("One course per teacher and group"), "one course per group"),
    "first_day": (_("First day"), "primer dia, fecha de inicio"),
    "last_day": (_("Last day"), "ultimo dia, fecha de fin"),
    "time_zone": (_("Time zone"), "zona horaria"),
    "holidays": (_("Holidays"), "dias festivos, festivos, dias inhabiles"),
    "version": (_("Format version"), "version del formato"),
    "day": (_("Day"), "days, dia, dias"),
    "start": (_("Start"), "time, from, period, inicio, hora, desde, horario, hora de inicio, start time"),
    "end": (_("End"), "until, to, fin, hasta, hora de fin, end time"),
    "name": (_("Name"), "id, nombre, clave"),
    "role": (_("Whose"), "de quien"),
    "room": (_("Room"), "rooms, classroom, classrooms, aula, aulas, salon, salones"),
    "group": (_("Group"), "groups, grupo, grupos"),
    "teacher": (
        _("Teacher"),
        "teachers, lecturer, profesor, profesores, profesora, docente, docentes, maestro, maestros",
    ),
    "course": (_("Course"), "courses, curso, cursos"),
    "subject": (_("Subject"), "subjects, expertise, materia, materias, asignatura, asignaturas"),
    "capacity": (_("Seats"), "capacity, capacidad, cupo, lugares, asientos"),
    "kind": (_("Kind of room"), "kind, type, room kind, tipo, tipo de aula, tipo de salon"),
    "programme": (_("Programme"), "program, programa, carrera"),
    "students": (_("Students"), "size, alumnos, estudiantes, tamano"),
    "shift": (_("Shift"), "turno"),
    "max_courses": (_("Most courses"), "max courses, max cursos, maximo de cursos"),
    "max_hours": (_("Most hours a week"), "max hours, max horas, maximo de horas, maximo de horas por semana"),
    "max_daily_hours": (
        _("Most hours a day"),
        "max daily hours, max per day, maximo de horas al dia, max horas al dia",
    ),
    "max_days": (_("Most days a week"), "max days, max dias, maximo de dias"),
    "hours": (_("Hours"), "hours a week, weekly hours, horas, horas por semana, horas semanales"),
    "blocks": (_("Blocks"), "bloques"),
    "needs_room": (_("Needs a room"), "needs room, necesita aula, requiere aula"),
    "chosen": (_("Chosen teacher"), "profesor elegido, docente elegido"),
    "length": (_("Length"), "duration, duracion"),
    "locked": (_("Locked"), "bloqueada, bloqueado, fija, fijo"),
}
TITLES = {
    "term": (_("Term"), "cuatrimestre"),
    "week": (_("Week"), "semana, periods, periodos"),
    "rooms": (_("Rooms"), "aulas, salones"),
    "groups": (_("Groups"), "grupos"),
    "teachers": (_("Teachers"), "profesores, docentes, maestros"),
    "courses": (_("Courses"), "cursos"),
    "availability": (_("Availability"), "disponibilidad"),
    "timetable": (_("Timetable"), "horario, lectures, clases"),
}
# For each table, its headings and the term file's field that each fills.
COLUMNS: dict[str, dict[str, str]] = {
    "term": {
        key: key
        for key in ("term", "one_course_per_group", "first_day", "last_day", "time_zone", "holidays", "version")
    },
    "week": {"day": "day", "start": "start", "end": "end"},
    "rooms": {"room": "id", "capacity": "capacity", "kind": "kind"},
    "groups": {
        "group": "id",
        "programme": "programme",
        "students": "size",
        "max_daily_hours": "max_daily_hours",
        "shift": "shift",
    },
    "teachers": {
        "teacher": "id",
        "subject": "subjects",
        **{key: key for key in ("max_courses", "max_hours", "max_daily_hours", "max_days")},
    },
    "courses": {
        "course": "id",
        "subject": "subject",
        "group": "groups",
        "hours": "hours",
        "teacher": "teachers",
        "blocks": "blocks",
        "max_daily_hours": "max_per_day",
        "students": "students",
        "kind": "room_kind",
        "room": "rooms",
        "needs_room": "needs_room",
        "chosen": "chosen",
    },
    "availability": {key: key for key in ("role", "name", "start", "end")},
    "timetable": {
        "course": "course",
        "day": "day",
        "start": "period",
        "length": "length",
        "room": "room",
        "locked": "locked",
    },
}
NOBODY = _("(none)")  # In the teachers of a course that is taught from outside.
YES = ("x", "si", "yes", "y", "s", "1", "true", "verdadero", "✓", "✔")
NO = ("no", "n", "0", "false", "falso", "-")


def plainly(words: str) -> str:
    return " ".join(re.sub(r"[_.:*]", " ", folded(words[:80])).split())


def in_every_language(template: str) -> set[str]:
    found = set()
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            found.add(plainly(translation.gettext(template)))
    return found


@cache
def known(titles: bool) -> dict[str, str]:
    words = TITLES if titles else HEADINGS
    return {
        alias: key for key, (ours, others) in words.items() for alias in (*others.split(", "), *in_every_language(ours))
    }


def heading(words: str) -> str | None:
    return known(False).get(plainly(words))


def title(name: str) -> str | None:
    """The table that a sheet or file is named after."""
    found = {known(True).get(word) for word in re.findall("[a-z]+", plainly(name))} - {None}
    return found.pop() if len(found) == 1 else None
