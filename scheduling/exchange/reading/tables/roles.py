"""What a column of somebody else's table may hold, and the words in headings that tell."""

from __future__ import annotations

import re
from functools import lru_cache

from scheduling.exchange.reading.notation import WEEKDAYS, weekday_among
from scheduling.exchange.reading.tables.headings import HEADINGS, plainly
from scheduling.exchange.reading.tables.student_headings import LABELS as OF_STUDENTS
from scheduling.exchange.reading.times.spans import Span, spans_in, time_of
from scheduling.presenting.wording import folded
from solver.messages import gettext_noop as _

WEEK = WEEKDAYS["en"]
DAY_LABELS = (_("Monday"), _("Tuesday"), _("Wednesday"), _("Thursday"), _("Friday"), _("Saturday"), _("Sunday"))
LABELS = {key: ours for key, (ours, _others) in HEADINGS.items()} | {
    "": _("Leave it out"),
    "section": _("Section"),
    "key": _("Id that other sheets use"),
    "surname": _("Surname"),
    "when": _("Days and times together"),
    "slot": _("The time in its heading"),
    "lectures": _("Lectures of whoever heads it"),
    **dict(zip(WEEK, DAY_LABELS, strict=True)),
    **OF_STUDENTS,
}
OFFERED = (
    *("", "subject", "code", "section", "course", "group", "teacher", "surname", "room", "building", "hours"),
    *("students", "capacity", "day", "start", "end", "length", "when", *WEEK, "slot", "lectures", "term", "key"),
    *("programme", "weeks", "activity", "status", "student", "student_id", "choice", "mark"),
)
REPEATABLE = ("section", "code", "teacher", "when", "slot", "lectures", "weeks", *WEEK, "choice", "mark", "roll")
NUMERIC = ("hours", "students", "capacity", "length", "max_courses", "max_hours", "max_daily_hours", "max_days")
OF_A_SUBJECT = ("subject", "course", "code", "section")

SUBJECT = r"materias?|asignaturas?|subjects?|disciplinas?|matieres?|fach|unidad de aprendizaje|module|paper"
OWNER_WORDS = {
    "teacher": r"prof(es+ora?(es|s)?|esseurs?)?|docentes?|maestr[oa]s?|teachers?|instructor(s|es)?|lecturers?|faculty"
    r"|catedratico|enseignants?|lehrer|lehrkraft|dozent|staff|tutor|taught by|^imparte$",
    "group": r"grupos?|gpo|groups?|groupes?|gruppe|klasse|classe|turma|cohort|batch|students sets?",
    "room": r"aulas?|salon(es)?|salas?|salles?|rooms?|classrooms?|raum|venue|location|lugar|facility|espacio|where",
    "subject": rf"{SUBJECT}|courses?|cursos?|cours",
}
ID = r"id|clave|cve|codigo|code|cod|no|nbr|num|numero|number|matricula|nomina|sigla"
NAME = r"name|nombres?|nome|nom"
TITLE_WORDS = r"(?:horario|timetable|schedule|disponibilidad|availability|nombre)\b(?: (?:del?|of|for|la)\b)*[ :-]*"
AVAILABILITY = re.compile(r"disponib|availab|\bpuedes?\b(?! impartir)|\bcan you\b|\bfree\b|\blibres?\b|verfugbar")
NEGATED = re.compile(
    r"\bno (?:\w+ )?(?:puede|dispon)|indispon|unavailab|not (?:\w+ )?availab|can ?not|can.t\b|\bbusy\b"
)
# The first that a heading has decides.
KEYWORDS = [
    (role, re.compile(rf"\b(?:{words})\b"))
    for role, words in (
        ("", r"marca temporal|timestamp|correo|e ?mail|telefono|phone|com+ent\w+|observa\w+|remarks?|not[ae]s?|dates?"),
        ("", r"fechas?|credit\w*|load|completion time|finalizacion|modifi\w+|oficina|office|exam\w*|wait\w*"),
        ("max_daily_hours", r"max\w*\b.*\b(dia|diari[oa]s?|daily|day)"),
        ("max_hours", r"max\w*\b.*\b(horas|hours|hrs)|(horas|hours|hrs)\b.*\bmax\w*"),
        ("max_courses", r"max\w*\b.*\b(cursos|materias|grupos|courses)"),
        ("section", r"nrc|crn|seccion|secc?|sect(ion)?|paralelo|comision|class (nbr|no|num\w*)|component\w*"),
        ("capacity", r"capaci\w+|cap|cupos?|seats|aforo"),
        ("students", r"alumnos|estudiantes|students(?! sets?)|inscritos|enrol\w*|enrl|alunos|effectif"),
        ("kind", r"tipo (de )?(aula|salon)|room (type|kind)"),
        ("when", r"(days?|dias?) (and |y )?(times?|horas?|horarios?)|schedule|meeting patterns?|meetings|meets|when"),
        ("end", r"end|ends|fin|final|fim|termino|termina|salida|finish|ende|bis"),
        ("start", r"start|starts|begins?|inicio|inicial|inicia|entrada|debut|beginn|von"),
        ("day", r"days?|dias?|weekday|jours?|tag|wochentag|giorno"),
        ("hours", r"horas|hours|hrs|hs|hsm|heures|stunden|carga horaria|(periods|lessons|sesiones) (per|a|por) \w+"),
        ("length", r"duration|duracion|duree|dauer|length"),
        ("start", r"times?|hora|horario|heure|horaire|zeit|uhrzeit|stunde|period|periodo|modulo|bloque|slot|franja"),
        ("term", r"cuatrimestre|semestre|semester|trimestre|term|ciclo|grado|nivel|year"),
        ("surname", r"apellidos?|surname|last name|family name|sobrenome"),
        ("building", r"(edificio|edif|building|bldg)(?!.*(room|aula|salon))"),
        ("programme", r"carrera|programa|program(me)?"),
        ("shift", r"turno"),
        ("subject", r"^(materias|asignaturas|subjects)"),
        *OWNER_WORDS.items(),
        ("subject", r"title|titulo|descr\w*"),
        ("code", r"catalog\w*|crse"),
        ("class", r"class|clase"),
        ("name", NAME),
        ("key", ID),
    )
]


def words_of(heading: str) -> str:
    """`ID_Grupo` and `StartTime` as separate words."""
    return " ".join(re.findall(r"[^\W_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:300]))))


def is_id(heading: str) -> bool:
    return bool(re.search(rf"\b(?:{ID})\b", words := words_of(heading))) and not re.search(rf"\b(?:{NAME})\b", words)


def weekday_in(heading: str) -> int | None:
    """As in `Mon`, `When can you teach? [Monday]` or `Lunes 7-8`. One letter alone needs its neighbours."""
    words = words_of(heading).removesuffix(" feira").split()
    if len(words) == 1 and len(words[0]) > 2:
        return weekday_among(words[0], ())
    found = {names.index(word) for names in WEEKDAYS.values() for word in words if word in names}
    return found.pop() if len(found) == 1 else None


def slot_in(heading: str) -> Span | None:
    """The time that a heading names. A start alone lasts an hour."""
    if spans := spans_in(heading)[0]:
        plain = ":" in heading or "[" in heading or len(heading) < 8 or weekday_in(heading) is not None
        return spans[-1] if plain else None
    found = re.search(r"(?i)(?:^|[ \[])(\d\d?:\d\d(?: ?[ap]\.? ?m\.?)?)\]?$", heading[-40:])
    start = (
        time_of(found[1])
        if found and (found.start() == 0 or "[" in heading or weekday_in(heading) is not None)
        else None
    )
    return (start, start + 60) if start else None


@lru_cache(5_000)
def role_in(heading: str) -> str | None:
    """None if no word tells. An empty role is a column that no timetable needs."""
    if slot_in(heading):
        return "slot"
    words = words_of(heading)
    if (weekday := weekday_in(heading)) is not None:
        return "room" if re.search(rf"\b(?:{OWNER_WORDS['room']})\b", words) else WEEK[weekday]
    if AVAILABILITY.search(words) and not re.search(rf"\b(?:{SUBJECT}|cupos?|seats|lugares)\b", words):
        return "when"
    role = next((role for role, pattern in KEYWORDS if pattern.search(words)), None)
    if role in OWNER_WORDS and re.search(r"\b(?:numero|num|no|number|total) (?:de|of)\b.*s$", words):
        return ""
    return "code" if role == "subject" and is_id(heading) else role


def labelled(words: str) -> tuple[str, str] | None:
    """The role and the name in `Teacher: Vega` or `Horario del grupo 1A`. `Room 101` is a name as it stands."""
    found = re.fullmatch(
        rf"(?:{TITLE_WORDS})?([^\W\d]+)(?:\(a\))?(\s*[:.-]\s*|\s+)(.+)", words[:200], re.IGNORECASE | re.DOTALL
    )
    if not found:
        return None
    label, joint, name = plainly(found[1]), found[2], found[3].strip()
    owners = {"group": f"{OWNER_WORDS['group']}|class|clase", **{key: OWNER_WORDS[key] for key in ("teacher", "room")}}
    role = next((role for role, pattern in owners.items() if re.fullmatch(pattern, label)), None)
    if role is None:
        return ("", name) if ":" in joint and re.fullmatch(NAME, label) else None
    whole = ":" not in joint and (role == "room" or name.isdigit() or re.match(r"(?i)(de|of) ", name))
    return role, words[found.start(1) :] if whole else name
