"""From FET 6 on, a name may be a code, with the name that people know beside it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from scheduling.exchange.imported import Question
from scheduling.exchange.reading.interview import Interview
from solver.messages import gettext_noop as _
from solver.messages import say

WHICH = Question(
    "names",
    _("The file has short and long names. Which should be shown?"),
    say(_("Names")),
    "long",
    (("long", say(_("The long ones"))), ("short", say(_("The short ones")))),
)
# Each list, and the tags that refer to its members.
REFERENCES = {
    "Teachers_List": ("Teacher", "Teacher_Name"),
    "Subjects_List": ("Subject", "Subject_Name", "Qualified_Subject"),
    "Students_List": ("Students", "Students_Name"),
    "Rooms_List": ("Room", "Preferred_Room", "Real_Room"),
    "Buildings_List": ("Building",),
}


def long_names(holders: Iterable[Element]) -> dict[str, str]:
    """By short name. One that is empty, or would make two of them alike, is passed over."""
    found = {
        x.findtext("Name") or "": (x.findtext("Long_Name") or "").strip() for x in holders if x.find("Name") is not None
    }
    times = Counter(found.values())
    return {short: long for short, long in found.items() if long and times[long] == 1 and long not in found}


def use_long_names(root: Element, interview: Interview) -> bool:
    """Renames in place. Days and hours keep their keys, since tags that hold numbers end in Day and Hour too."""
    lists = (*REFERENCES, "Days_List", "Hours_List")
    found = {tag: long_names(x for holder in root.findall(tag) for x in holder.iter()) for tag in lists}
    if not any(found.values()) or interview.ask(WHICH) != "long":
        return False
    for tag, references in REFERENCES.items():
        own = (name for holder in root.findall(tag) for name in holder.iter("Name"))
        for element in [*own, *(x for reference in references for x in root.iter(reference) if not len(x))]:
            element.text = found[tag].get(element.text or "", element.text)
    return True
