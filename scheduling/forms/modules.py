"""One form for a module's lecture, seminars and labs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.forms import holding
from scheduling.forms.base import Picker, Suggesting, as_known, name_field
from scheduling.forms.curriculum import AudiencesForm
from scheduling.models import Group, Teacher, Term
from scheduling.presenting import patterns
from scheduling.presenting.wording import folded, listed
from scheduling.services.modules import Module, Part
from scheduling.services.rights import Rights

TOGETHER, EACH_GROUP, EACH_SECTION, DEALT = "together", "group", "section", "dealt"
MOST_SECTIONS = 100
SHARING = {
    TOGETHER: _("All the groups together"),
    EACH_GROUP: _("Each group apart"),
    EACH_SECTION: _("Each section apart"),
    DEALT: _("Several equal ones, with the students dealt out"),
}
LECTURE, SEMINAR, LAB = "lecture", "seminar", "lab"
ACTIVITIES = {
    LECTURE: (_("lecture"), 2, TOGETHER),
    SEMINAR: (_("seminar"), 1, EACH_GROUP),
    LAB: (_("lab"), 2, EACH_GROUP),
}


class ActivityForm(forms.Form):
    hours = forms.IntegerField(
        label=_("Hours a week"),
        required=False,
        min_value=0,
        max_value=limits.COURSE_HOURS,
        help_text=_("Empty for none."),
    )
    in_one_block = forms.BooleanField(label=_("In one block"), required=False, initial=True)
    sharing = forms.ChoiceField(label=_("Attended by"))
    sections = forms.IntegerField(label=_("How many"), required=False, min_value=2, max_value=MOST_SECTIONS)
    seats = forms.IntegerField(
        label=_("Seats in each"),
        required=False,
        min_value=1,
        max_value=limits.NUMBER,
        help_text=_("Empty for an equal share."),
    )
    teacher = forms.ModelChoiceField(
        Teacher.objects.none(), label=_("Teacher"), required=False, empty_label=_("Chosen by the solver")
    )
    room_kind = name_field(_("Kind of room"), required=False, widget=Suggesting)

    def __init__(self, term: Term, key: str, data: Any, *, has_sections: bool) -> None:
        activity, hours, sharing = ACTIVITIES[key]
        super().__init__(data, prefix=key, initial={"hours": hours, "sharing": sharing})
        self.term, self.activity, self.title = term, str(activity), capfirst(activity)
        self.kinds = list(term.rooms.values_list("kind", flat=True))
        fields: dict[str, Any] = self.fields
        fields["sharing"].choices = [pair for pair in SHARING.items() if has_sections or pair[0] != EACH_SECTION]
        fields["teacher"].queryset, fields["room_kind"].widget.suggestions = term.teachers.all(), self.kinds
        weeks = patterns.only_weeks(term.weeks)
        if term.weeks:
            fields["held"] = holding.held_field(weeks)
            self.order_fields(["hours", "in_one_block", "held"])
        if key == LAB:
            self.initial["held"] = holding.value_of(patterns.named_as(weeks, patterns.ODD, patterns.EVEN))
            self.initial["room_kind"] = next((kind for kind in self.kinds if folded(kind).startswith(LAB)), "")

    def clean_room_kind(self) -> str:
        return as_known("kinds", self.cleaned_data["room_kind"], self.kinds)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data["in_one_block"] and (data.get("hours") or 0) > len(self.term.periods):
            self.add_error(
                "in_one_block", gettext("A day has only %(count)d periods.") % {"count": len(self.term.periods)}
            )
        if data.get("sharing") != DEALT:
            data["sections"] = data["seats"] = None
        elif data.get("hours") and "sections" in data and not data["sections"]:
            self.add_error("sections", self.fields["sections"].error_messages["required"])
        return data


class ModuleForm(AudiencesForm):
    subject = name_field(_("Subject"), widget=Suggesting)
    code = name_field(_("Code"), required=False, help_text=_("Such as PHY101."))
    experts = forms.ModelMultipleChoiceField(
        Teacher.objects.none(),
        label=_("Who can teach it"),
        required=False,
        widget=Picker,
        help_text=_("The solver chooses among them, and among those who have the subject already."),
    )
    lecturers_seminar = forms.ModelChoiceField(
        Group.objects.none(), label=_("The lecturer also takes the seminar of"), required=False, empty_label="–"
    )
    several_courses = forms.BooleanField(
        label=_("Let a teacher give several courses to one group, in the whole term"), required=False
    )

    def __init__(self, term: Term, rights: Rights, data: Any = None) -> None:
        super().__init__(term, rights.own_groups(term), data)
        fields: dict[str, Any] = self.fields
        fields["subject"].widget.suggestions = self.subjects = list(term.subjects.values_list("name", flat=True))
        fields["experts"].queryset = term.teachers.all()
        fields["lecturers_seminar"].queryset = fields["groups"].queryset
        if self.divided:
            fields["wholes"].help_text = ""
        if not (term.one_course_per_group and rights.administers):
            del fields["several_courses"]
        self.activities = {key: ActivityForm(term, key, data, has_sections=bool(self.divided)) for key in ACTIVITIES}

    def clean_subject(self) -> str:
        return as_known("subjects", self.cleaned_data["subject"], self.subjects)

    def shared(self, sharing: str) -> list[dict[str, list[Group]]]:
        """The audience of each course. A group that is ticked beside its whole counts once."""
        ticked: dict[str, list[Group]] = {}
        for name, groups in self.audiences().items():
            if not any(set(groups) <= set(others) for others in ticked.values()):
                ticked[name] = groups
        if sharing == EACH_SECTION:
            ticked = {group.name: [group] for groups in ticked.values() for group in groups}
        return [ticked] if sharing in (TOGETHER, DEALT) else [{name: groups} for name, groups in ticked.items()]

    def parts(self) -> Iterator[Part]:
        lecturer, theirs = self.activities[LECTURE].cleaned_data["teacher"], self.cleaned_data["lecturers_seminar"]
        known = list(self.term.courses.order_by().values_list("activity", flat=True).distinct())
        for key, form in self.activities.items():
            data = form.cleaned_data
            activity = next((name for name in known if folded(name) == folded(form.activity)), form.activity)
            for audience in self.shared(data["sharing"]) if data["hours"] else ():
                is_lecturers = key == SEMINAR and any(theirs in groups for groups in audience.values())
                weeks, teacher = holding.names_of(data.get("held", "")), lecturer if is_lecturers else data["teacher"]
                part = Part(activity, audience, data["hours"], data["in_one_block"], weeks, data["room_kind"], teacher)
                yield replace(part, sections=data["sections"] or 0, seats=data["seats"])

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if [form for form in self.activities.values() if form.errors]:
            raise forms.ValidationError(gettext("Correct what is marked below."))
        if self.errors:
            return data
        self.module = Module(data["subject"], data["code"], list(data["experts"]), list(self.parts()))
        lecture, seminar = (self.activities[key].cleaned_data for key in (LECTURE, SEMINAR))
        if not self.module.parts:
            raise forms.ValidationError(gettext("Give hours to the lecture, the seminar or the lab."))
        if theirs := data["lecturers_seminar"]:
            if not (lecture["teacher"] and lecture["hours"]):
                self.add_error("lecturers_seminar", gettext("Choose the lecture's teacher first."))
            elif (
                not seminar["hours"]
                or seminar["sections"]
                or not any(theirs in part.groups for part in self.module.parts)
            ):
                self.add_error("lecturers_seminar", gettext("%(name)s has no seminar here.") % {"name": theirs})
        is_forbidden = self.term.one_course_per_group and not data.get("several_courses")
        if is_forbidden and (twice := list(self.module.taught_twice(self.term))):
            said = gettext("In this term no teacher gives two courses to one group, and these would: %(names)s.")
            way = (
                gettext("Allow it at the foot of this form, or choose another teacher.")
                if "several_courses" in self.fields
                else gettext("Ask an administrator to allow it, or choose another teacher for now.")
            )
            names = listed(dict.fromkeys(f"{teacher} ({group})" for teacher, group in twice))
            self.add_error(None, f"{said % {'names': names}} {way}")
        return data
