"""Making one teacher, room, subject or group of two."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import F, ForeignObjectRel, UniqueConstraint
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from scheduling.models import Edit, FixedStaff, FormerItem, Group, Invitation, Item, Letter, Rule, Run, Teacher, Term
from scheduling.presenting.divided_groups import divided_groups_of, number_of
from scheduling.presenting.wording import listed
from scheduling.services import former_items, items, naming, store, students
from scheduling.services.refusal import Refusal
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE

# What the merged item takes from the other only where it has no value of its own.
VALUES = {
    "teacher": ("email", *store.NUMBERS["teacher"]),
    "room": ("capacity", "kind", "building"),
    "subject": (),
    "group": ("programme", *store.NUMBERS["group"]),
}
KINDS = tuple(VALUES)
ONCE_EACH = {FixedStaff: [("version", "course", "teacher")]}  # Though no constraint says so.
EMPTY = (None, "")


def kind_of(item: Item) -> str:
    return str(item._meta.model_name)


def stricter(one: Sequence[str], other: Sequence[str]) -> list[str]:
    strictness = (AVAILABLE, RATHER_NOT, UNAVAILABLE).index
    days = zip(one, other, strict=True)
    return ["".join(max(marks, key=strictness) for marks in zip(*day, strict=True)) for day in days]


def joint_chart(kept: list[str] | None, gone: list[str] | None) -> list[str] | None:
    """Open when both are. Two that have no time in common cannot both be true."""
    if not kept or not gone:
        return kept or gone
    both = stricter(kept, gone)
    return both if set("".join(both)) != {UNAVAILABLE} else kept


def relations(model: type[Item]) -> list[ForeignObjectRel]:
    """Every foreign key to it, with those in the tables of many-to-many fields."""
    fields = model._meta.get_fields(include_hidden=True)
    return [field for field in fields if isinstance(field, ForeignObjectRel) and not field.many_to_many]


def hand_over(relation: ForeignObjectRel, kept: Item, gone: Item) -> None:
    """A row of which the kept item already has the like is dropped."""
    model: Any = relation.related_model
    name = relation.field.name
    rows = model.objects.filter(**{name: gone})
    constraints = (x.fields for x in model._meta.constraints if isinstance(x, UniqueConstraint))
    for fields in (*model._meta.unique_together, *constraints, *ONCE_EACH.get(model, ())):
        if name in fields:
            rest = [field for field in fields if field != name]
            had = set(model.objects.filter(**{name: kept}).values_list(*rest))
            for batch in store.batches([pk for pk, *its in rows.values_list("pk", *rest) if tuple(its) in had]):
                model.objects.filter(pk__in=batch).delete()
    rows.update(**{name: kept})


def merge_invitations(kept: Teacher, gone: Teacher, former: FormerItem) -> None:
    ours, theirs = (Invitation.objects.filter(teacher=teacher).first() for teacher in (kept, gone))
    if not ours or not theirs:
        return
    theirs.delete()
    ours.answered = max(filter(None, [ours.answered, theirs.answered]), default=None)
    ours.token = ours.token or theirs.token
    ours.save()
    if theirs.token and ours.token and theirs.token != ours.token:
        former.token, former.successor_token = theirs.token, ours.token
        former.save()
        former.term.former_items.filter(successor_token=theirs.token).update(successor_token=ours.token)


def merge_letters(kept: Teacher, gone: Teacher) -> None:
    """Of two letters for one occasion and address, the one that went out counts, so that it is not sent again."""
    for occasion, address in gone.letters.filter(status=Letter.Status.SENT).values_list("occasion", "address"):
        kept.letters.filter(occasion=occasion, address=address).exclude(status=Letter.Status.SENT).delete()


def merge_in_rules(kept: Item, gone: Item) -> None:
    """A rule that comes to repeat another would count twice, so it goes."""
    field, rows = f"{kind_of(kept)}s", Rule.objects.filter(term=kept.term_id)

    def demand(row: Any) -> str:
        return repr([row[name] for name in store.RULE_FIELDS if name != "note"])

    every: list[Any] = list(rows.values())
    changed = {row["id"]: row for row in every if isinstance(row[field], list) and gone.pk in row[field]}
    seen = {demand(row): row for row in every if row["id"] not in changed}
    for pk, row in changed.items():
        keys = list(dict.fromkeys(kept.pk if key == gone.pk else key for key in row[field]))
        row = {**row, field: keys}
        if (same := seen.setdefault(demand(row), row)) is row:
            rows.filter(pk=pk).update(revision=F("revision") + 1, **{field: keys})
            continue
        rows.filter(pk=pk).delete()
        if row["note"] not in same["note"]:
            same["note"] = "\n".join(filter(None, [same["note"], row["note"]]))
            rows.filter(pk=same["id"]).update(revision=F("revision") + 1, note=same["note"])


def merge_in_edits(kept: Item, gone: Item) -> None:
    """So that undoing an edit of the timetable gives back the merged room or teacher."""
    if place := {"room": ("lectures", 4), "teacher": ("teachers", 1)}.get(kind_of(kept)):
        part, column = place
        for edit in Edit.objects.filter(version__term=kept.term_id):
            if rows := [row for side in (edit.before, edit.after) for row in side[part] if row[column] == gone.pk]:
                for row in rows:
                    row[column] = kept.pk
                edit.save()


def absorb(kept: Any, gone: Any) -> None:
    """Give `kept` all that refers to `gone`, and the values that it lacks, and delete `gone`."""
    kind = kind_of(kept)
    former = former_items.record(kept.term, kind, gone.pk, gone.name, kept.pk)
    for relation in gone._meta.get_fields():  # Their open forms list it.
        if (relation.many_to_many or relation.one_to_many) and issubclass(relation.related_model, Item):
            items.touch(relation.related_model.objects.filter(**{relation.remote_field.name: gone}))
    if isinstance(kept, Teacher):
        merge_invitations(kept, gone, former)
        merge_letters(kept, gone)
    for relation in relations(type(kept)):
        hand_over(relation, kept, gone)
    merge_in_rules(kept, gone)
    merge_in_edits(kept, gone)
    for name in VALUES[kind]:
        if getattr(kept, name) in EMPTY:
            setattr(kept, name, getattr(gone, name))
    if kind != "subject":
        kept.availability = joint_chart(kept.availability, gone.availability)
    if isinstance(kept, Group):
        students.merge_groups(kept, gone)
        kept.part_of = [x for x in dict.fromkeys([*kept.part_of, *gone.part_of]) if x not in (kept.name, gone.name)]
    kept.revision += 1
    kept.save()
    type(gone).objects.filter(pk=gone.pk).delete()
    if isinstance(kept, Group):
        items.rename_larger_group(kept.term, gone.name, kept.name)


def wholes(term: Term) -> set[str]:
    return set(divided_groups_of(naming.divisions(term.pk)))


def record_vanished(term: Term, before: set[str], successor: Item) -> None:
    """A whole that is down to one section has no page of its own any longer."""
    for name in sorted(before - wholes(term)):
        former_items.record(term, "group", number_of(name), name, successor.pk)


def require_no_run(term: Term) -> None:
    """Its result would come without whatever was merged away meanwhile."""
    if term.runs.filter(status=Run.Status.RUNNING).exists():
        raise Refusal(_("A run is using the present data. Stop it, or wait for it, and try again."))


def merge(term: Term, kind: str, kept_pk: int, gone_pk: int) -> None:
    """Call it inside `store.changing`."""
    require_no_run(term)
    kept, gone = (store.MODELS[kind].objects.get(term=term, pk=pk) for pk in (kept_pk, gone_pk))
    with naming.following(term.pk):
        divided = wholes(term)
        absorb(kept, gone)
        record_vanished(term, divided, kept)
    items.touch(term.versions.all())


def differing(kept: Any, gone: Any, fields: Sequence[str]) -> Iterator[str]:
    """Which value stays where the two differ."""
    for name in fields:
        ours, theirs = getattr(kept, name), getattr(gone, name)
        values = {"field": capfirst(kept._meta.get_field(name).verbose_name), "kept": ours, "lost": theirs}
        if ours not in EMPTY and theirs not in EMPTY and ours != theirs:
            yield _("%(field)s: %(kept)s is kept, and not the %(lost)s of %(name)s.") % {**values, "name": gone}
    ours, theirs = (getattr(item, "availability", None) for item in (kept, gone))
    values = {"kept": kept, "name": gone}
    if ours and theirs and joint_chart(ours, theirs) != stricter(ours, theirs):
        yield _("Availability: %(kept)s and %(name)s have no time in common, so the first chart is kept.") % values
    elif ours and theirs and ours != theirs:
        yield _("Availability: where %(kept)s and %(name)s differ, the stricter mark is kept.") % values


def repeated_courses(kept: Any, gone: Any) -> list[str]:
    """Those that will give one activity of a subject to one group twice."""
    if (kind := kind_of(kept)) not in ("group", "subject"):
        return []
    other = "subject" if kind == "group" else "groups"
    ours, theirs = (a.courses.exclude(pk__in=b.courses.all()) for a, b in ((kept, gone), (gone, kept)))
    rows = [list(courses.values_list("name", other, "activity")) for courses in (ours, theirs)]
    one, another = ({row[1:] for row in its if row[1] is not None} for its in rows)
    both = one & another
    return list(dict.fromkeys(row[0] for its in rows for row in its if row[1:] in both))


def takes_place(name: str, others: str) -> str:
    said = _("%(name)s takes the place of %(others)s in all courses, versions and rules.")
    return said % {"name": name, "others": others}


def notes(kept: Item, gone: Item) -> Iterator[str]:
    names = {"kept": kept, "gone": gone}
    yield takes_place(kept.name, gone.name)
    yield from differing(kept, gone, VALUES[kind_of(kept)])
    if twice := repeated_courses(kept, gone):
        said = _("These courses repeat a subject for a group. All stay, so delete those that are copies: %(what)s.")
        yield said % {"what": listed(twice)}
    if isinstance(gone, Teacher) and Invitation.objects.filter(teacher=gone, token__isnull=False).exists():
        yield _("The availability link of %(gone)s goes on working, for %(kept)s.") % names
    yield from published_note(kept.term)


def published_note(term: Term) -> Iterator[str]:
    if term.publications.exists():
        yield _("Links and calendars keep their addresses, and show this change when you next publish.")
