"""A student, and a set of options."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.forms.base import Picker, name_field
from scheduling.forms.items import wholes_among
from scheduling.presenting.divided_groups import audience, number_of
from scheduling.presenting.students import dealt_sets_of
from scheduling.presenting.wording import folded, listed
from scheduling.services.option_sets import APART, FREE, TOGETHER, timing_of
from scheduling.services.rights import Rights
from scheduling.services.store import Stored
from solver.problem import OptionSet, Student

TIMINGS = {
    FREE: _("They may run at the same time"),
    TOGETHER: _("All at the same time"),
    APART: _("Never at the same time"),
}
WAYS = {"": _("Students choose"), "dealt": _("Students are dealt out")}


def picker(label: Any, **options: Any) -> forms.TypedMultipleChoiceField:
    return forms.TypedMultipleChoiceField(label=label, coerce=int, widget=Picker, **options)


class ChooserForm(forms.Form):
    """Its lists are of rows' keys, so that a page outlives a renaming."""

    def __init__(self, stored: Stored, data: Any, own_name: str, names: Iterable[str]) -> None:
        super().__init__(data)
        self.stored, self.problem, self.own_name, self.taken = stored, stored.problem, own_name, names

    def keys(self, kind: str, names: Iterable[str]) -> list[int]:
        return [self.stored.pks[kind][name] for name in names]

    def offer(self, kind: str, names: Iterable[str]) -> None:
        field: Any = self.fields[f"{kind}s"]
        wanted = set(names)
        field.choices = [(key, name) for key, name in self.stored.names[kind].items() if name in wanted]

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if "".join(name.split()) == "".join(self.own_name.split()):
            return self.own_name
        wanted = folded(name)
        if twin := next((other for other in self.taken if other != self.own_name and folded(other) == wanted), None):
            raise forms.ValidationError(gettext("This term already has one named “%(name)s”."), params={"name": twin})
        return name


class StudentForm(ChooserForm):
    name = name_field(_("Name or number"))
    groups = picker(_("Groups"), required=False)
    courses = picker(_("Chosen courses"), required=False, help_text=_("Besides those of their groups."))

    def __init__(self, stored: Stored, rights: Rights, data: Any = None, student: Student | None = None) -> None:
        self.old = old = student or Student("")
        super().__init__(stored, data, old.id, stored.problem.student)
        self.sets = {f"set-{self.keys('course', x.courses)[0]}": x for x in dealt_sets_of(self.problem, old)}
        sections = {name for options in self.sets.values() for name in options.courses}
        self.offer("group", rights.own_names(stored, "group"))
        self.offer("course", self.problem.course.keys() - sections)
        self.fields["groups"].required = not rights.administers
        self.initial = {"name": old.id, "groups": self.keys("group", old.groups)}
        self.initial["courses"] = self.keys("course", (name for name in old.courses if name not in sections))
        for key, options in self.sets.items():
            choices = [("", "–"), *((stored.pks["course"][name], self.with_load(name)) for name in options.courses)]
            self.fields[key] = forms.TypedChoiceField(label=options.id, choices=choices, coerce=int, required=False)
            had = next((name for name in options.courses if name in old.courses), "")
            self.initial[key] = stored.pks["course"].get(had, "")
            if had:
                label = gettext("Keep in %(name)s when dealing") % {"name": had}
                self.fields[f"{key}-held"] = forms.BooleanField(label=label, required=False)
                self.initial[f"{key}-held"] = had in old.held

    def with_load(self, name: str) -> str:
        seats, taken = self.problem.course[name].students, self.problem.enrolled[name]
        return f"{name} ({taken})" if seats is None else f"{name} ({taken}/{seats})"

    def places(self) -> list[list[forms.BoundField]]:
        return [[self[name] for name in (key, f"{key}-held") if name in self.fields] for key in self.sets]

    def student(self) -> Student:
        """A section that is given here is held."""
        data, names, old = self.cleaned_data, self.stored.names, self.old
        groups = [names["group"][key] for key in data["groups"]]
        courses = [names["course"][key] for key in (*data["courses"], *filter(None, map(data.get, self.sets)))]
        dealt = {name for options in self.problem.option_sets if options.dealt for name in options.courses}
        ticks = {names["course"][data[key]]: data.get(f"{key}-held") for key in self.sets if data[key]}
        held = [x for x in courses if (ticks.get(x, x in old.held) if x in old.courses else x in dealt)]

        def as_before(had: tuple[str, ...], wanted: list[str]) -> tuple[str, ...]:
            return tuple(dict.fromkeys([*(name for name in had if name in wanted), *wanted]))

        return Student(data["name"], *map(as_before, (old.groups, old.courses, old.held), (groups, courses, held)))


class OptionSetForm(ChooserForm):
    name = name_field(_("Name"), help_text=_("Such as “Third-year electives”."))
    groups = picker(_("Each student of these groups"))
    courses = picker(
        _("takes one of these courses"), help_text=_("They are kept clear of those groups' other courses.")
    )
    timing = forms.ChoiceField(label=_("Their times"), choices=list(TIMINGS.items()), initial=FREE)
    way = forms.ChoiceField(label=_("Who decides"), choices=list(WAYS.items()), required=False)
    seats = forms.IntegerField(
        label=_("Seats in each"),
        required=False,
        min_value=1,
        max_value=limits.NUMBER,
        help_text=_("If empty, a course keeps its size, or gets one that suits the groups."),
    )

    def __init__(self, stored: Stored, rights: Rights, data: Any = None, options: OptionSet | None = None) -> None:
        problem = stored.problem
        super().__init__(stored, data, options.id if options else "", [x.id for x in problem.option_sets])
        own, field = rights.own_names(stored, "group"), self.fields["groups"]
        self.wholes = {number_of(name): whole for name, whole in wholes_among(problem, own).items()}
        field.choices = [pair for pair in stored.choices("group").items() if pair[0] in self.wholes or pair[1] in own]  # type: ignore[attr-defined]
        elsewhere = {name for other in problem.option_sets if other != options for name in other.courses}
        self.offer("course", rights.own_courses(stored) - elsewhere | set(options.courses if options else ()))
        if options:
            field.required = bool(options.groups) or not rights.administers
            self.initial = {
                "name": options.id,
                "groups": [stored.pks["group"].get(x) or number_of(x) for x in audience(problem, options.groups)],
                "courses": self.keys("course", options.courses),
                "timing": timing_of(problem, options),
                "way": "dealt" if options.dealt else "",
            }

    def clean_groups(self) -> tuple[str, ...]:
        names, keys = self.stored.names["group"], self.cleaned_data["groups"]
        lists = (self.wholes[key].sections if key in self.wholes else [names[key]] for key in keys)
        return tuple(dict.fromkeys(name for its in lists for name in its))

    def clean_courses(self) -> tuple[str, ...]:
        if len(keys := set(self.cleaned_data["courses"])) < 2:
            raise forms.ValidationError(gettext("Tick at least two."))
        return tuple(name for key, name in self.stored.names["course"].items() if key in keys)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        theirs = (group for name in data.get("courses", ()) for group in self.problem.course[name].groups)
        if "groups" in data and (others := [name for name in dict.fromkeys(theirs) if name not in data["groups"]]):
            said = gettext("These groups have one of the courses too, and would lose it: %(names)s. Tick them as well.")
            self.add_error("groups", said % {"names": listed(others)})
        return data

    def options(self) -> OptionSet:
        data = self.cleaned_data
        return OptionSet(data["name"], data["courses"], data["groups"], data["timing"] == APART, bool(data["way"]))
