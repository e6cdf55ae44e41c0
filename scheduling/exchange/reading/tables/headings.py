"""The tables, their columns, and the headings by which they are known."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache, lru_cache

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
    "held": (_("Chosen teacher is held"), "mantener al docente elegido, mantener al profesor elegido"),
    "length": (_("Length"), "duration, duracion"),
    "locked": (_("Locked"), "bloqueada, bloqueado, fija, fijo"),
    "rule": (_("Rule"), "rules, kind of rule, regla, reglas, tipo de regla"),
    "ignored": (_("Ignored constraint"), "restriccion ignorada"),
    "order": (_("Order of priorities"), "order, priorities, orden, prioridades, orden de prioridades"),
    "building": (_("Building"), "edificio"),
    "email": (_("E-mail"), "email, e mail, mail, email address, e-mail address, correo, correo electronico"),
    "weekday": (_("Weekday in calendars"), "dia de la semana en calendarios"),
    "part_of": (_("Part of"), "parte de, pertenece a"),
    "sentence": (_("In words (not imported)"), "in words, sentence, en palabras"),
    "weight": (_("Must, or weight of the wish"), "weight, importance, peso, importancia"),
    "each": (_("Each course by itself"), "each, each course, cada curso, cada curso por separado"),
    "min": (_("At least"), "min, minimum, minimo, al menos, como minimo"),
    "max": (_("At most"), "max, maximum, maximo, a lo mas, como maximo"),
    "per": (_("Per"), "por"),
    "minutes": (_("Minutes of recess"), "minutes, minutos"),
    "times": (_("Days and hours"), "times, when, horario, horarios, cuando, dias y horas"),
    "active": (_("Active"), "activa, activo"),
    "note": (_("Note"), "notes, remark, comment, comments, nota, notas, comentario, comentarios, observaciones"),
    "count": (_("How many"), "count, cantidad, cuantas"),
    "compulsory": (_("Compulsory"), "obligatoria, obligatorio"),
    "weeks": (_("Weeks"), "semanas"),
    "block_weeks": (_("Weeks of each block"), "block weeks, semanas de cada bloque"),
    "activity": (_("Activity"), "actividad"),
    "code": (_("Subject's code"), "subject's code"),
    "week_count": (_("Weeks in the term"), "number of weeks, numero de semanas"),
    "pattern": (_("Pattern of weeks"), "patron de semanas"),
    "bell_day": (_("Day with its own bells"), "dia con horario propio"),
    "from_building": (_("From building"), "del edificio"),
    "to_building": (_("To building"), "al edificio"),
    "walk": (_("Minutes on foot"), "walking minutes, minutos a pie"),
}
# Headings that mean something only beside another, since people's own tables use such words for anything.
BESIDE = {
    "term": ("order", "week_count"),
    "course": ("weeks", "block_weeks", "activity", "code"),
    "pattern": ("weeks",),
    "room": ("building",),
    "group": ("part_of",),
    "teacher": ("email",),
    "rule": ("sentence", "weight", "each", "min", "max", "per", "minutes", "times", "active", "note"),
    "ignored": ("count", "compulsory"),
}
TITLES = {
    "term": (_("Term"), "cuatrimestre"),
    "week": (_("Week"), "semana, periods, periodos"),
    "patterns": (_("Patterns"), "patrones"),
    "bells": (_("Bells"), "timbres"),
    "rooms": (_("Rooms"), "aulas, salones"),
    "walks": (_("Walks"), "traslados"),
    "groups": (_("Groups"), "grupos"),
    "teachers": (_("Teachers"), "profesores, docentes, maestros"),
    "courses": (_("Courses"), "cursos"),
    "availability": (_("Availability"), "disponibilidad"),
    "rules": (_("Rules"), "reglas"),
    "ignored": (_("Ignored"), "ignorado"),
    "timetable": (_("Timetable"), "horario, lectures, clases"),
}
# For each table, its headings and the term file's field that each fills.
COLUMNS: dict[str, dict[str, str]] = {
    "term": {
        **{key: key for key in ("term", "one_course_per_group", "first_day", "last_day", "time_zone", "holidays")},
        **{key: key for key in ("version", "order", "week_count")},
    },
    "week": {"day": "day", "start": "start", "end": "end", "weekday": "weekday"},
    "patterns": {"pattern": "name", "weeks": "weeks"},
    "bells": {"bell_day": "day", "start": "start", "end": "end"},
    "walks": {"from_building": "from", "to_building": "to", "walk": "minutes"},
    "rooms": {"room": "id", "capacity": "capacity", "kind": "kind", "building": "building"},
    "groups": {
        "group": "id",
        "programme": "programme",
        "students": "size",
        "max_daily_hours": "max_daily_hours",
        "shift": "shift",
        "part_of": "part_of",
    },
    "teachers": {
        "teacher": "id",
        "subject": "subjects",
        **{key: key for key in ("max_courses", "max_hours", "max_daily_hours", "max_days", "email")},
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
        "held": "held",
        **{key: key for key in ("code", "activity", "weeks", "block_weeks")},
    },
    "availability": {key: key for key in ("role", "name", "start", "end")},
    "rules": {
        "sentence": "sentence",
        "rule": "kind",
        "weight": "weight",
        **{key: f"{key}s" for key in ("teacher", "group", "course", "subject")},
        **{key: key for key in ("each", "min", "max", "per", "times")},
        "room": "rooms",
        **{key: key for key in ("minutes", "active", "note")},
    },
    "ignored": {"ignored": "name", "count": "count", "compulsory": "compulsory"},
    "timetable": {
        "course": "course",
        "day": "day",
        "start": "period",
        "length": "length",
        "room": "room",
        "locked": "locked",
        "weeks": "weeks",
    },
}
# Columns that are written only for a term that has something to put in them.
OPTIONAL = ("code", "activity", "weeks", "block_weeks", "week_count")
KINDS_LIST = _("Kinds of rule (not imported)")  # Heads the sheet behind a drop-down.
LISTS = ("teachers", "groups", "courses", "subjects", "rooms", "part_of", "times", "block_weeks")  # Several in a cell.
# Headings that only one of our tables has.
OWN_TABLES = {"pattern": "patterns", "bell_day": "bells", "walk": "walks"}
NOBODY = _("(none)")  # An empty list, where an empty cell means something else.
YES = ("x", "si", "yes", "y", "s", "1", "true", "verdadero", "✓", "✔")
NO = ("no", "n", "0", "false", "falso", "-")


@lru_cache(20_000)
def plainly(words: str) -> str:
    return " ".join(re.sub(r"[_.:*]", " ", folded(words[:80])).split())


@cache
def in_every_language(template: str) -> frozenset[str]:
    found = set()
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            found.add(plainly(translation.gettext(template)))
    return frozenset(found)


def by_alias(words: Mapping[str, tuple[str, str]]) -> dict[str, str]:
    return {
        alias: key for key, (ours, others) in words.items() for alias in (*others.split(", "), *in_every_language(ours))
    }


@cache
def known_headings(beside: str | None) -> dict[str, str]:
    if beside:
        return known_headings(None) | by_alias({key: HEADINGS[key] for key in BESIDE.get(beside, ())})
    return by_alias({key: words for key, words in HEADINGS.items() if all(key not in its for its in BESIDE.values())})


@cache
def known_titles() -> dict[str, str]:
    return by_alias(TITLES)


def heading(words: str, beside: str | None = None) -> str | None:
    return known_headings(beside).get(plainly(words))


def title(name: str) -> str | None:
    """The table that a sheet or file is named after."""
    found = {known_titles().get(word) for word in re.findall("[a-z]+", plainly(name))} - {None}
    return found.pop() if len(found) == 1 else None
