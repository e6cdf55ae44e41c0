"""One form for every kind of rule. Its kind's entry in the catalogue says which blanks it has."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.exchange.term_file.validation import rule_size_faults
from scheduling.presenting.wording import text
from scheduling.services.rules import meaning, twin_of
from scheduling.services.store import NAMED, Stored
from solver.problem import ALL, AVAILABLE, Rule
from solver.rules.faults import WEIGHTS, faults
from solver.rules.kind import RANGE
from solver.rules.kinds import CATALOGUE
from solver.rules.narrowing import is_void
from solver.rules.sentences import PER, phrase_of, sentence

WHO = {
    "all-teachers": _("All teachers"),
    "teachers": _("The teachers ticked below"),
    "all-groups": _("All groups"),
    "groups": _("The groups ticked below"),
    "people": _("The teachers and groups ticked below"),
    "every-course": _("Every course"),
    "each-course": _("Each course ticked below"),
    "all-courses": _("All courses, taken together,"),
    "courses": _("The courses ticked below, taken together,"),
}
BOUNDS = {"max": _("at most"), "min": _("at least"), "exactly": _("exactly"), "between": _("between")}
IMPORTANCE = {
    "low": (1, _("A wish of low importance")),
    "medium": (3, _("A wish of medium importance")),
    "high": (10, _("A wish of high importance")),
}
STRENGTHS = {
    "must": _("A must"),
    **{key: label for key, (_weight, label) in IMPORTANCE.items()},
    "other": _("A wish with a weight of my own"),
}
PAINTED = _("at the times painted below")
LISTS = {
    "teachers": _("Teachers"),
    "groups": _("Groups"),
    "courses": _("Courses"),
    "subjects": _("Subjects"),
    "rooms": _("Rooms"),
}
BLANKS = {"who": ("who",), "range": ("bound", "number", "upper"), "per": ("per",), "minutes": ("minutes",)}


def who_of(rule: Rule) -> str:
    if rule.teachers is not None and rule.groups is not None:
        return "people"
    for key in ("teachers", "groups"):
        if (choice := getattr(rule, key)) is not None:
            return f"all-{key}" if choice == ALL else key
    if rule.each:
        return "every-course" if rule.courses == ALL else "each-course"
    return "all-courses" if rule.courses == ALL else "courses"


def strength_of(weight: int | None) -> str:
    return next((key for key, (its, _label) in IMPORTANCE.items() if its == weight), "other" if weight else "must")


def range_of(rule: Rule) -> dict[str, Any]:
    if rule.min is None or rule.max is None:
        return {"bound": "max", "number": rule.max} if rule.min is None else {"bound": "min", "number": rule.min}
    return {"bound": "exactly" if rule.min == rule.max else "between", "number": rule.min, "upper": rule.max}


def choice(label: Any, choices: Mapping[str, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list(choices.items()), widget=forms.Select({"aria-label": label}))


def count(label: Any, *, required: bool = False, least: int = 0, most: int = limits.NUMBER) -> forms.IntegerField:
    widget = forms.NumberInput({"aria-label": label})
    return forms.IntegerField(label=label, min_value=least, max_value=most, required=required, widget=widget)


class Ticked(forms.CharField):
    """Names, sent as their rows' keys in the order in which they were ticked."""

    widget = forms.HiddenInput

    def __init__(self, label: Any, names: Mapping[int, str]) -> None:
        super().__init__(label=label, required=False)
        self.names = {str(pk): name for pk, name in names.items()}

    def clean(self, value: Any) -> tuple[str, ...]:
        keys = super().clean(value).split()
        if not self.names.keys() >= set(keys):
            raise forms.ValidationError(gettext("One of those ticked has been deleted in the meantime. Look again."))
        return tuple(self.names[key] for key in keys)


class RuleForm(forms.Form):
    """`number` is the place of `start` in the term's list, if it is saved. A valid form has the outcome as `rule`."""

    strength = forms.ChoiceField(
        label=_("How much it matters"), choices=list(STRENGTHS.items()), widget=forms.RadioSelect
    )
    weight = count(_("Weight"), least=WEIGHTS[0], most=WEIGHTS[-1])
    all_teachers = forms.BooleanField(label=_("All teachers"), required=False)
    all_groups = forms.BooleanField(label=_("All groups"), required=False)
    only_courses = forms.BooleanField(label=_("Count only some courses"), required=False)
    only_subjects = forms.BooleanField(label=_("Count only some subjects"), required=False)
    active = forms.BooleanField(label=_("Switched on"), required=False)
    note = forms.CharField(
        label=_("Your note"),
        required=False,
        strip=False,
        max_length=2 * limits.NOTE_LENGTH,  # A browser sends a line break as two characters.
        widget=forms.Textarea({"rows": 2}),
    )

    def __init__(self, stored: Stored, start: Rule, number: int | None = None, data: Any = None) -> None:
        super().__init__(data)
        self.stored, self.start, self.rule, self.number = stored, start, start, number
        self.kind = CATALOGUE[start.kind]
        self.phrase = phrase_of(self.kind)
        self.add_blanks()
        self.fields["note"].widget.attrs["maxlength"] = limits.NOTE_LENGTH
        self.initial = self.values_of(start)

    def add_blanks(self) -> None:
        takes, fields = self.kind.takes, self.fields
        senseless = {"every-course", "each-course"} - {who_of(self.start)} if self.phrase.joint else set()
        fields["who"] = choice(_("To whom it applies"), {k: v for k, v in WHO.items() if k not in senseless})
        for kind in NAMED:
            if kind != "room" or "rooms" in takes:
                fields[f"{kind}s"] = Ticked(LISTS[f"{kind}s"], self.stored.names[kind])
        if ends := [end for end in RANGE if end in takes]:
            fields["bound"] = choice(_("Limit"), BOUNDS if len(ends) > 1 else {ends[0]: BOUNDS[ends[0]]})
            fields["number"], fields["upper"] = count(_("How many"), required=True), count(_("Up to how many"))
        if "per" in takes:
            fields["per"] = choice(_("By day or by week"), {k: _(v) for k, v in (self.phrase.per or PER).items()})
        if "minutes" in takes:
            fields["minutes"] = count(_("Minutes"), required="minutes" in self.kind.needs)
        if "times" in takes:
            fields["times"] = forms.CharField(label=_("Times"), required=False, widget=forms.HiddenInput)
        if "times" in takes and "times" not in self.kind.needs:
            fields["when"] = choice(_("When it counts"), {"always": _("counting all times"), "painted": PAINTED})

    def values_of(self, rule: Rule) -> dict[str, Any]:
        values = {key: getattr(rule, key) for key in ("per", "minutes", "weight", "active", "note")}
        for kind in NAMED:
            names = getattr(rule, f"{kind}s")
            values[f"{kind}s"] = " ".join(str(self.stored.pks[kind][x]) for x in (names if names != ALL else ()) or ())
        personal = rule.teachers is not None or rule.groups is not None
        return values | {
            **range_of(rule),
            "who": who_of(rule),
            "strength": strength_of(rule.weight),
            "all_teachers": personal and who_of(rule) == "people" and rule.teachers == ALL,
            "all_groups": personal and who_of(rule) == "people" and rule.groups == ALL,
            "only_courses": personal and rule.courses != ALL,
            "only_subjects": rule.subjects is not None,
            "when": "always" if rule.times is None else "painted",
            "times": " ".join(rule.times or ()),
        }

    def chosen(self, data: Mapping[str, Any]) -> dict[str, Any]:
        """The keys that choose the lectures."""
        who, found = data["who"], dict[str, Any]()
        for key in ("teachers", "groups"):
            everyone = who == f"all-{key}" or (who == "people" and data[f"all_{key}"])
            found[key] = ALL if everyone else data[key] if who in (key, "people") else None
        personal = found["teachers"] is not None or found["groups"] is not None
        listed = data["only_courses"] if personal else who in ("each-course", "courses")
        return found | {
            "courses": data["courses"] if listed else ALL,
            "subjects": data["subjects"] if data["only_subjects"] else None,
            "each": self.start.each and who == who_of(self.start)
            if personal
            else who in ("every-course", "each-course"),
        }

    def parameters(self, data: Mapping[str, Any]) -> dict[str, Any]:
        found = {key: data[key] for key in ("per", "minutes", "rooms") if key in data}
        if bound := data.get("bound"):
            found["min"] = None if bound == "max" else data["number"]
            found["max"] = None if bound == "min" else data["upper"] if bound == "between" else data["number"]
        if "times" in data:
            found["times"] = None if data.get("when") == "always" else tuple(data["times"].split())
        return found

    def clean_note(self) -> str:
        def lines(note: str) -> str:
            return re.sub(r"\r\n?", "\n", note)

        note = lines(self.cleaned_data["note"])
        if len(note) > limits.NOTE_LENGTH:
            raise forms.ValidationError(gettext("There can be at most %(most)d."), params={"most": limits.NOTE_LENGTH})
        return self.start.note if note == lines(self.start.note) else note.strip()

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for key, wanted in (("upper", data.get("bound") == "between"), ("weight", data.get("strength") == "other")):
            if not wanted:
                self.errors.pop(key, None)
            elif key in data and data[key] is None:
                self.add_error(key, self.fields[key].error_messages["required"])
        if self.errors:
            return data
        weights = {"must": None, "other": data.get("weight"), **{k: its for k, (its, _label) in IMPORTANCE.items()}}
        rest = {"weight": weights[data["strength"]], "active": data["active"], "note": data["note"]}
        self.rule = replace(self.start, **self.chosen(data), **self.parameters(data), **rest)
        for key, cause in list(self.mistakes()):
            self.add_error(key if key in self.fields else None, cause)
        return data

    def mistakes(self) -> Iterator[tuple[str, str]]:
        rule, problem = self.rule, self.stored.problem
        if rule.active and is_void(rule) and (self.number is None or rule != self.start):
            yield from self.gaps()
        elif found := list(faults(problem, rule)):
            yield from ((key, capfirst(text(cause))) for key, cause in found)
        elif (self.number is None or meaning(rule) != meaning(self.start)) and (twin := twin_of(problem, rule)):
            off = gettext("The term already has this rule, switched off. Switch that one on instead.")
            yield "", gettext("The term already has this rule.") if twin.active else off
        else:
            others = (other for number, other in enumerate(problem.rules) if number != self.number)
            too_much = rule_size_faults(replace(problem, rules=(*others, rule)))
            yield from (("", capfirst(text(cause))) for cause in too_much)

    def gaps(self) -> Iterator[tuple[str, str]]:
        rule = self.rule
        for key in LISTS:
            if getattr(rule, key) == () and not (key in ("teachers", "groups") and (rule.teachers or rule.groups)):
                yield key, gettext("Tick at least one.")
        if rule.times is not None and AVAILABLE not in "".join(rule.times):
            yield "times", gettext("Paint at least one period.")

    def problems(self) -> list[str]:
        fields = (f"{field.label}: {error}" for field in self for error in field.errors)
        return [*map(str, self.non_field_errors()), *fields]

    def pieces(self) -> list[dict[str, Any]]:
        """The sentence as words and blanks, in the reader's language. There are as many whatever is filled in."""
        blanks = {key: names for key, names in BLANKS.items() if names[0] in self.fields}
        blanks |= {"times": ("when",)} if "when" in self.fields else {}
        words: dict[str, str] = {key: f"\0{key}\0" for key in blanks}
        words |= {"times": str(PAINTED)} if "times" in self.kind.needs else {}
        words |= {"rooms": gettext("the rooms ticked below")} if "rooms" in self.fields else {}
        self.is_valid()  # Which brings `rule` up to date.
        rule = self.rule
        bare = replace(
            rule,
            teachers=None if rule.teachers is None else ALL,
            groups=None if rule.groups is None else ALL,
            courses=ALL,
            subjects=None,
        )
        parts = text(sentence(self.stored.problem, bare, words)).split("\0")
        return [
            {"fields": [self[name] for name in blanks[part]]} if index % 2 else {"words": part}
            for index, part in enumerate(parts)
        ]

    def options(self, key: str, offered: Collection[str]) -> list[tuple[str, str, bool]]:
        """A list's keys and names, with whether each is ticked. Those come first, in their order."""
        names = {str(pk): name for pk, name in self.stored.names[key.removesuffix("s")].items()}
        ticked = {pk: names[pk] for pk in (self[key].value() or "").split() if pk in names}
        rest = {pk: name for pk, name in names.items() if pk not in ticked and name in offered}
        return [(pk, name, pk in ticked) for pk, name in (ticked | rest).items()]
