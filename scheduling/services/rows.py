"""A term's rows at one moment, and the way back to them from a later one.

It finds the tables by their foreign keys, so a new table or column can be undone with no word here.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache
from graphlib import TopologicalSorter
from typing import Any

from django.apps import apps
from django.db.models import F, ForeignKey
from django.utils.translation import gettext as _

from scheduling import models
from scheduling.services import store
from scheduling.services.refusal import Refusal

Table = type[Any]
Row = dict[str, Any]
Rows = dict[str, dict[int, Row]]  # By the table's name and the row's key. A many-to-many field is a list of keys.
WayBack = dict[str, dict[str, list[Any]]]

# What has happened is not undone, and a version is never deleted unasked.
UNTOUCHED = (models.Advice, models.Publication, models.Run, models.Step, models.Upload, models.Version)
BY_STUDENT = (models.Cohort,)  # `student_steps` has their way back.
UNSEEN = ("id", "revision", "stamp", "current_id")


def keys_of(table: Table) -> list[ForeignKey[Any, Any]]:
    return [field for field in table._meta.concrete_fields if isinstance(field, ForeignKey)]


def path_to_term(table: Table) -> str | None:
    """The shortest lookup."""
    if table is models.Term:
        return "pk"
    owners = ((key.name, path_to_term(key.related_model)) for key in keys_of(table) if not key.null)  # type: ignore[arg-type]
    return min((f"{name}__{path}" for name, path in owners if path), key=lambda x: x.count("__"), default=None)


@cache
def tables() -> dict[str, tuple[Table, str]]:
    """Each with its lookup of the term, after those that it refers to."""
    found: list[Table] = [
        table
        for table in apps.get_app_config("scheduling").get_models()
        if table not in (*UNTOUCHED, *BY_STUDENT) and path_to_term(table)
    ]
    order = TopologicalSorter({table: [key.related_model for key in keys_of(table)] for table in found}).static_order()
    return {table._meta.model_name: (table, str(path_to_term(table))) for table in list[Any](order) if table in found}


def link_columns(table: Table) -> Iterator[tuple[str, Table, str, str]]:
    """For each many-to-many field: its name, its table, and that table's owner and member."""
    for field in table._meta.many_to_many:
        yield field.name, field.remote_field.through, field.m2m_field_name(), field.m2m_reverse_field_name()


def read(term_id: int) -> Rows:
    found: Rows = {}
    for name, (table, path) in tables().items():
        rows = found[name] = {row["id"]: row for row in table.objects.filter(**{path: term_id}).values()}
        for field, links, owner, member in link_columns(table):
            for row in rows.values():
                row[field] = []
            for pk, key in (
                links.objects.filter(**{f"{owner}__{path}": term_id}).order_by("pk").values_list(owner, member)
            ):
                rows[pk][field].append(key)
    return found


def way_back(before: Rows, after: Rows, versions: set[int]) -> WayBack:
    """Rows of versions other than `versions` are those of new ones, which stay."""
    found: WayBack = {}
    for name, old in before.items():
        new = after[name]
        changed = (
            (pk, {field: value for field, value in row.items() if field not in UNSEEN and new[pk][field] != value})
            for pk, row in old.items()
            if new.get(pk, row) != row
        )
        entry: dict[str, list[Any]] = {
            "added": [pk for pk in new.keys() - old.keys() if new[pk].get("version_id") in {None, *versions}],
            "changed": [[pk, values] for pk, values in changed if values],
            "deleted": [row for pk, row in old.items() if pk not in new],
        }
        if any(entry.values()):
            found[name] = entry
    return found


def existing(table: Any, keys: set[int]) -> set[int]:
    return {
        pk
        for some in store.batches(list(keys))
        for pk in table.objects.filter(pk__in=some).values_list("pk", flat=True)
    }


def without_what_has_gone(table: Table, rows: list[Row]) -> list[Row]:
    """A key to something deleted since is emptied. A row that cannot do without it is left out."""
    for key in keys_of(table):
        gone = {row.get(key.attname) for row in rows} - {None}
        gone -= existing(key.related_model, gone)  # type: ignore[arg-type]
        kept = (row for row in rows if key.null or row.get(key.attname) not in gone)
        rows = [row | {key.attname: None} if row.get(key.attname) in gone else row for row in kept]
    return rows


def columns(table: Table, row: Row) -> Row:
    linked = {field.name for field in table._meta.many_to_many}
    return {field: value for field, value in row.items() if field not in linked}


def check_names(table: Table, term: models.Term, rows: list[Row]) -> None:
    if issubclass(table, models.Item | models.OptionSet):
        names = dict(table._default_manager.filter(term=term).values_list("pk", "name"))
        names |= {row["id"]: row["name"] for row in rows if "name" in row}
        holders: dict[str, int] = {}
        for pk, name in names.items():
            if holders.setdefault(name, pk) != pk:
                raise Refusal(
                    _("“%(name)s” cannot be brought back, because another has that name now.") % {"name": name}
                )


def put_back(table: Table, term: models.Term, entry: Mapping[str, list[Any]]) -> list[Row]:
    """Returns the rows that it wrote."""
    present = existing(table, {pk for pk, _values in entry["changed"]})
    changed = without_what_has_gone(table, [{**values, "id": pk} for pk, values in entry["changed"] if pk in present])
    deleted = without_what_has_gone(table, entry["deleted"])
    check_names(table, term, [*changed, *deleted])
    touched = {"revision": F("revision") + 1} if hasattr(table, "revision") else {}
    for some in store.batches([row["id"] for row in changed if "name" in row]):
        table.objects.filter(pk__in=some).update(name=store.NO_NAME)
    for row in changed:
        table.objects.filter(pk=row["id"]).update(**columns(table, row), **touched)
    # What has taken a row's place since, such as another teacher for the course, stays.
    table.objects.bulk_create([table(**columns(table, row)) for row in deleted], 500, ignore_conflicts=True)
    return [*changed, *deleted]


def put_links_back(table: Table, rows: list[Row]) -> None:
    for field, links, owner, member in link_columns(table):
        wanted = {row["id"]: row[field] for row in rows if field in row}
        members = existing(
            table._meta.get_field(field).related_model, {key for keys in wanted.values() for key in keys}
        )
        for some in store.batches(list(wanted)):
            links.objects.filter(**{f"{owner}__in": some}).delete()
        links.objects.bulk_create(
            links(**{f"{owner}_id": pk, f"{member}_id": key})
            for pk, keys in wanted.items()
            for key in keys
            if key in members
        )


def added_items(way: WayBack) -> dict[str, list[int]]:
    return {kind: way[kind]["added"] for kind in store.MODELS if kind in way}


def go_back(term: models.Term, way: WayBack) -> None:
    """Only the columns that had changed are put back, so later changes to the others stay.

    Items that were added give up their names, and are left for the caller to delete: by then, what goes back to
    another item no longer hangs on them.
    """
    entries = [(table, way[name]) for name, (table, _path) in tables().items() if name in way]
    for table, entry in entries:
        for some in store.batches(entry["added"]):
            added = table.objects.filter(pk__in=some)
            added.update(name=store.NO_NAME) if issubclass(table, models.Item) else added.delete()
    written = [(table, put_back(table, term, entry)) for table, entry in entries]
    for table, rows in written:
        put_links_back(table, rows)
