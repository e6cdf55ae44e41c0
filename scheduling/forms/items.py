"""One form for each kind of item. Save them inside `store.changing`."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from itertools import chain
from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.forms.boundfield import BoundField
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.forms.base import Picker, Suggesting, as_known, name_field, namesakes
from scheduling.forms.holding import Holding
from scheduling.models import Course, Group, Programme, Room, Subject, Teacher, Term
from scheduling.presenting.divided_groups import DividedGroup, audience, divided_groups_of
from scheduling.services import items, naming, refitting
from scheduling.services.rights import Rights, groups_offered, needed_elsewhere
from solver.problem import AVAILABLE, UNAVAILABLE, Problem


def wholes_among(problem: Problem, groups: Collection[str]) -> dict[str, DividedGroup]:
    return {
        name: whole for name, whole in divided_groups_of(problem).items() if all(x in groups for x in whole.sections)
    }


class ItemForm(forms.ModelForm[Any]):
    rare: tuple[str, ...] = ()  # Folded away.

    def __init__(self, term: Term, rights: Rights, data: Any = None, instance: Any = None) -> None:
        assert self._meta.model is not None
        super().__init__(
            data, instance=instance or self._meta.model(term=term), auto_id=f"i{instance.pk if instance else ''}-%s"
        )
        self.term, self.rights = term, rights
        for field in self.fields.values():
            if (
                isinstance(field, forms.ModelChoiceField)
                and field.queryset is not None
                and field.queryset.model is not User
            ):
                field.queryset = field.queryset.filter(term=term)
        self.editable = rights.may_change(instance) if instance else rights.may_add(str(self.instance._meta.model_name))
        self.prepare()

    def keep_within(self, name: str, own: QuerySet[Any]) -> None:
        """A director can put nothing outside their programmes."""
        if self.editable and not self.rights.administers:
            field: Any = self.fields[name]
            field.queryset, field.required, field.empty_label = own, True, None

    def prepare(self) -> None:
        pass

    def moves_lectures(self) -> bool:
        """Whether saving it, once valid, changes a timetable."""
        return False

    def suggest(self, name: str, values: Any) -> None:
        self.fields[name].widget = Suggesting(self.fields[name].widget.attrs)
        self.fields[name].widget.suggestions = values

    def others(self) -> QuerySet[Any]:
        """Of the same kind."""
        rows: QuerySet[Any] = type(self.instance).objects.filter(term=self.term).exclude(pk=self.instance.pk)
        return rows

    def taken_names(self) -> list[str]:
        return list(self.others().values_list("name", flat=True))

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        old, kind = str(self.instance.name), f"{self.instance._meta.model_name}s"
        if name == old.strip():
            return old
        twins = namesakes(kind, name, self.taken_names()) if name else []
        # One that already differs from another only in its spelling may still be spelt better.
        if name in twins or (twins and not namesakes(kind, name, [old])):
            said = gettext("This term already has one named “%(name)s”.")
            raise forms.ValidationError(said, params={"name": twins[0]})
        if self.instance.pk and (others := self.rights.others_needing(self.instance)):
            raise forms.ValidationError(needed_elsewhere(self.instance, others))
        return name

    def spelt(self, field: str, kind: str, *in_use: Iterable[str]) -> str:
        """A field that names something, in the term's spelling. One that was left alone stays as it is."""
        typed, old = self.cleaned_data[field], str(self.initial.get(field, ""))
        return old if typed == old.strip() else as_known(kind, typed, chain(*in_use))

    def common_fields(self) -> list[BoundField]:
        return [field for field in self if field.name not in self.rare]

    def rare_fields(self) -> list[BoundField]:
        return [self[name] for name in self.rare]

    def rare_errors(self) -> bool:
        return any(name in self.errors for name in self.rare)


class RoomForm(ItemForm):
    class Meta:
        model = Room
        fields = ("name", "capacity", "kind", "building")
        help_texts = {
            "kind": _("Such as “lab”. Empty for an ordinary classroom."),
            "building": _("Only needed for rules about moving between buildings."),
        }

    def prepare(self) -> None:
        self.suggest("kind", self.term.rooms.values_list("kind", flat=True))
        self.suggest("building", self.term.rooms.values_list("building", flat=True))

    def clean_kind(self) -> str:
        needed = self.term.courses.values_list("room_kind", flat=True)
        return self.spelt("kind", "kinds", self.others().values_list("kind", flat=True), needed)

    def clean_building(self) -> str:
        return self.spelt("building", "buildings", self.others().values_list("building", flat=True))


class ProgrammeForm(ItemForm):
    class Meta:
        model = Programme
        fields = ("name", "directors")
        widgets = {"directors": Picker}


class SubjectForm(ItemForm):
    teachers = forms.ModelMultipleChoiceField(
        Teacher.objects.all(), label=_("Who can teach it"), required=False, widget=Picker
    )

    class Meta:
        model = Subject
        fields = ("name",)

    def prepare(self) -> None:
        self.initial["teachers"] = list(self.instance.teachers.all()) if self.instance.pk else []

    def save(self, commit: bool = True) -> Any:
        subject = super().save()
        changed = {*self.initial["teachers"]} ^ {*self.cleaned_data["teachers"]}
        items.touch(Teacher.objects.filter(pk__in=[teacher.pk for teacher in changed]))
        subject.teachers.set(self.cleaned_data["teachers"])
        return subject


class GroupForm(ItemForm):
    # Compared with what the page showed, since painting the chart beside the form also changes the shift.
    first = forms.TypedChoiceField(label=_("Shift from"), coerce=int, show_hidden_initial=True)
    last = forms.TypedChoiceField(label=_("Shift until"), coerce=int, show_hidden_initial=True)
    larger = forms.CharField(
        label=_("Part of"),
        required=False,
        help_text=_("Larger groups, one on each line: “1A” for “1A lab 1”. Rules can then choose them together."),
        widget=forms.Textarea({"rows": 2}),
        max_length=20_000,
    )
    rare = ("max_daily_hours", "larger")
    field_order = ("name", "programme", "size", "first", "last")

    class Meta:
        model = Group
        fields = ("name", "programme", "size", "max_daily_hours")

    def prepare(self) -> None:
        self.keep_within("programme", self.rights.own_programmes(self.term))
        self.initial["larger"] = "\n".join(self.instance.part_of)
        chart, periods = self.instance.availability, range(len(self.term.periods))
        used = [
            period for period in periods if not chart or any(row[period] != UNAVAILABLE for row in chart)
        ] or periods
        for name, end in (("first", 0), ("last", 1)):
            self.fields[name].choices = [(index, period[end]) for index, period in enumerate(self.term.periods)]  # type: ignore[attr-defined]
            self.initial[name] = used[-end]

    def taken_names(self) -> list[str]:
        """A group named like a divided one would stand beside its sections, and be free to clash with them."""
        return [*super().taken_names(), *divided_groups_of(naming.divisions(self.term.pk))]

    def clean_larger(self) -> list[str]:
        def lines(words: str) -> list[str]:
            return list(dict.fromkeys(line.strip() for line in re.split(r"[\r\n]", words) if line.strip()))

        names = [name_field("").clean(line) for line in lines(self.cleaned_data["larger"])]
        if names == lines(self.initial["larger"]):
            return list(self.instance.part_of)
        own, rows = self.cleaned_data.get("name", ""), self.others().values_list("name", "part_of")
        known = [own, *(name for group, larger in rows for name in (group, *larger))]
        for typed in names:
            known.append(as_known("groups", typed, known))
        names = list(dict.fromkeys(known[len(known) - len(names) :]))
        if own in names:
            raise forms.ValidationError(gettext("A group cannot be part of itself."))
        return names

    def save(self, commit: bool = True) -> Any:
        self.instance.part_of = self.cleaned_data["larger"]
        group = super().save()
        if self.initial.get("name") not in ("", None, group.name):
            items.rename_larger_group(self.term, self.initial["name"], group.name)
        return group

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "first" in data and "last" in data and {"first", "last"} & set(self.changed_data):
            if data["first"] > data["last"]:
                self.add_error("last", gettext("The shift ends before it starts."))
                return data
            # What was painted inside both the old shift and the new one stays.
            old, painted = range(self.initial["first"], self.initial["last"] + 1), self.instance.availability
            chart = [
                "".join(
                    UNAVAILABLE
                    if not data["first"] <= p <= data["last"]
                    else painted[day][p]
                    if painted and p in old
                    else AVAILABLE
                    for p in range(len(self.term.periods))
                )
                for day in range(len(self.term.days))
            ]
            self.instance.availability = items.stored_chart(chart)
        return data


class TeacherForm(ItemForm):
    rare = ("max_hours", "max_daily_hours", "max_days")

    class Meta:
        model = Teacher
        fields = ("name", "email", "max_courses", "subjects", "max_hours", "max_daily_hours", "max_days")
        widgets = {"subjects": Picker}
        help_texts = {"max_courses": _("Empty for no limit."), "email": _("Optional, and never published.")}

    def save(self, commit: bool = True) -> Any:
        changed = {*self.initial.get("subjects", ())} ^ {*self.cleaned_data["subjects"]}
        items.touch(Subject.objects.filter(pk__in=[subject.pk for subject in changed]))
        return super().save()


class CourseForm(ItemForm):
    subject_name = name_field(_("Subject"))
    wholes = forms.MultipleChoiceField(label=_("Divided groups, as a whole"), required=False, widget=Picker)
    outside = forms.BooleanField(label=_("Taught from outside, or vacant"), required=False)
    lengths = forms.RegexField(
        r"^[1-9][0-9]{0,2}([\s,;+]+[1-9][0-9]{0,2})*$",
        label=_("Blocks"),
        required=False,
        strip=True,
        max_length=4 * limits.COURSE_HOURS,
        help_text=_("Such as 2+2+1. Empty for single hours."),
    )
    rare: tuple[str, ...] = ("name", "lengths", "max_per_day", "students", "room_kind", "rooms", "needs_room")
    field_order = ("subject_name", "hours", "wholes", "groups", "teachers", "outside")

    class Meta:
        model = Course
        fields = (
            "name",
            "groups",
            "hours",
            "teachers",
            "max_per_day",
            "students",
            "room_kind",
            "rooms",
            "needs_room",
            "code",
            "activity",
        )
        widgets = {"groups": Picker, "teachers": Picker, "rooms": Picker}
        labels = {"teachers": _("Fixed teachers")}
        help_texts = {
            "name": _("Empty to name it after its groups and subject."),
            "groups": _("Several groups share the lectures."),
            "teachers": _("Tick none to let the solver choose."),
            "max_per_day": _("Empty for 2, or the longest block."),
            "students": _("Empty for the size of its groups."),
            "code": _("Such as PHY101."),
            "activity": _("Such as lecture, seminar or lab."),
        }

    def prepare(self) -> None:
        self.keep_within("groups", self.rights.own_groups(self.term))
        if self.instance.pk and groups_offered(self.instance):
            self.fields["groups"].required = False
            self.fields["groups"].help_text = gettext("None, since it is one of a set of options.")
        self.fields["name"].required = False
        self.offer_wholes()
        self.offer_weeks()
        self.offer_activities()
        self.suggest("subject_name", self.term.subjects.values_list("name", flat=True))
        self.suggest("room_kind", self.term.rooms.values_list("kind", flat=True))
        if self.instance.pk:
            self.initial["subject_name"], self.initial["lengths"] = (
                self.instance.subject.name,
                "+".join(map(str, self.instance.blocks)),
            )
            self.initial["outside"] = self.instance.teachers_fixed and not self.initial["teachers"]

    def clean_subject_name(self) -> str:
        return self.spelt("subject_name", "subjects", self.term.subjects.values_list("name", flat=True))

    def clean_room_kind(self) -> str:
        """A room's spelling comes first, since it is a room that the course must find."""
        offered = list(self.term.rooms.values_list("kind", flat=True))
        if namesakes("kinds", self.cleaned_data["room_kind"], offered):
            return self.spelt("room_kind", "kinds", offered)
        return self.spelt("room_kind", "kinds", self.others().values_list("room_kind", flat=True))

    def offer_weeks(self) -> None:
        self.holding, self.changes_weeks = Holding(self.term, self.instance) if self.term.weeks else None, False
        if self.holding:
            self.fields |= self.holding.fields()
            self.initial.update(self.holding.initial)
            self.order_fields(["subject_name", "hours", *self.holding.initial])

    def offer_activities(self) -> None:
        """They are folded away until the term uses them."""
        in_use = list(self.term.courses.order_by().values_list("activity", "code").distinct())
        self.activities = list(dict.fromkeys(activity for activity, _code in in_use if activity))
        self.suggest("activity", self.activities or [gettext("lecture"), gettext("seminar"), gettext("lab")])
        if any(chain(*in_use)):
            self.order_fields(["subject_name", "code", "activity"])
        else:
            self.rare = (*self.rare, "code", "activity")

    def left_alone(self, field: str) -> bool:
        """But for the spaces and line breaks that a browser and the form take out."""
        return "".join(self.cleaned_data[field].split()) == "".join(self.initial[field].split())

    def clean_code(self) -> str:
        is_plain = self.initial["code"] == " ".join(self.initial["code"].split())
        return str(self.initial["code"] if not is_plain and self.left_alone("code") else self.cleaned_data["code"])

    def clean_activity(self) -> str:
        if self.left_alone("activity"):
            return str(self.initial["activity"])
        return as_known(
            "kinds", self.cleaned_data["activity"], self.others().values_list("activity", flat=True).distinct()
        )

    def hold(self, holding: Holding) -> None:
        data = self.cleaned_data
        try:
            lengths = self.instance.blocks or [1] * data["hours"]
            self.changes_weeks = holding.apply(data["held"], data["weekly_hours"], lengths)
        except forms.ValidationError as error:
            self.add_error("held", error)

    def moves_lectures(self) -> bool:
        return bool(self.changes_weeks and self.instance.pk and self.instance.lectures.exists())

    def offer_wholes(self) -> None:
        """A whole is ticked in place of all its sections."""
        problem, field = naming.divisions(self.term.pk), self.fields["groups"]
        self.groups = {group.name: group for group in field.queryset}  # type: ignore[attr-defined]
        self.divided = wholes_among(problem, self.groups)
        if not self.divided:
            del self.fields["wholes"]
            return
        self.fields["wholes"].choices = [(name, name) for name in self.divided]  # type: ignore[attr-defined]
        self.needs_groups, field.required = field.required, False
        named = audience(
            problem, [group.name for group in self.initial.get("groups", ()) if group.name in problem.group]
        )
        self.initial["wholes"] = [name for name in named if name in self.divided]
        inside = {section for name in self.initial["wholes"] for section in self.divided[name].sections}
        self.initial["groups"] = [group for group in self.initial.get("groups", ()) if group.name not in inside]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        named = [*data.get("wholes", ()), *(group.name for group in data.get("groups", ()))]
        if self.divided and "groups" in data:
            sections = (self.groups[x] for name in data.get("wholes", ()) for x in self.divided[name].sections)
            data["groups"] = list(dict.fromkeys([*sections, *data["groups"]]))
            if self.needs_groups and not data["groups"]:
                self.add_error("groups", self.fields["groups"].error_messages["required"])
        blocks = self.instance.blocks = [int(length) for length in re.findall("[0-9]+", data.get("lengths", ""))]
        if blocks and "hours" in data and sum(blocks) != data["hours"]:
            message = gettext("The blocks add up to %(blocks)d, but the hours are %(hours)d.")
            self.add_error("lengths", message % {"blocks": sum(blocks), "hours": data["hours"]})
        if data.get("outside") and data.get("teachers"):
            self.add_error("outside", gettext("Untick this, or the fixed teachers."))
        self.instance.teachers_fixed = bool(data.get("outside") or data.get("teachers"))
        if self.holding and not self.errors:
            self.hold(self.holding)
        if data.get("name") == "" and not self.errors:
            data["name"] = naming.course_name(self.term, named, data["subject_name"], data["activity"])
        return data

    def save(self, commit: bool = True) -> Any:
        self.instance.subject = self.term.subjects.get_or_create(name=self.cleaned_data["subject_name"])[0]
        course = super().save()
        items.check_size(self.term)
        if self.moves_lectures():
            refitting.refit(self.term.pk, dict(self.term.weeks), [course.pk])
        return course


FORMS: dict[str, type[ItemForm]] = {
    "room": RoomForm,
    "programme": ProgrammeForm,
    "group": GroupForm,
    "subject": SubjectForm,
    "course": CourseForm,
    "teacher": TeacherForm,
}
