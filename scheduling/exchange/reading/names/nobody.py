"""What people write where there is nobody, or no room, yet."""

from __future__ import annotations

import re

from scheduling.presenting.wording import folded

UNDECIDED = (
    r"tb[acd]|to be \w+|(por|sin|a) (asignar|definir|confirmar|designar|contratar|determinar)|no asignad[oa]"
    r"|pendiente|unassigned|not assigned|n/[ad]|s/[an]|none|ningun[oa]|[-–—?¿ ]+"
)
PERSON = r"(profesora?|docente|maestr[oa]|teacher|instructor)"
NO_TEACHER = re.compile(
    rf"(the )?staff( tba)?|vacante?|nadie|nobody|(sin|no) {PERSON}( asignad[oa]| assigned)?|({PERSON} )?({UNDECIDED})"
)
NO_ROOM = re.compile(rf"on-?line|en linea|virtual|remot[eo]|arr|(sin|no) (aula|salon|room)|(aula |room )?({UNDECIDED})")
NO_TIME = re.compile(rf"arr(anged)?|async\w*|on-?line|sin horario|0?0:?00 ?- ?0?0:?00|({UNDECIDED})( ?- ?tba)?")


def bare(words: str) -> str:
    return folded(re.sub(r"[.,()\[\]*]", "", words[:60]))


def is_nobody(words: str) -> bool:
    return bool(NO_TEACHER.fullmatch(bare(words)))


def is_no_room(words: str) -> bool:
    return bool(NO_ROOM.fullmatch(bare(words)))


def is_no_time(words: str) -> bool:
    return not words or bool(NO_TIME.fullmatch(bare(words)))
