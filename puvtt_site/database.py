"""Bringing the database up to date, backing it up and restoring it.

A backup is a SQLite file whichever database it came from, so the migrations bring an old one up to date too.
"""

from __future__ import annotations

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from scheduling import disk
from scheduling.models import Letter, Submission, Upload, Worker
from scheduling.services import store, workers

BATCH = 2000
MIGRATION_LOCK = 0x70757674


def kept_models() -> list[type[Model]]:
    """Sessions, the queue and half-done uploads are not worth keeping."""
    ours = apps.get_app_config("scheduling").get_models(include_auto_created=True)
    return [User, *(model for model in ours if model not in (Worker, Upload, Submission))]


def is_new(alias: str = DEFAULT_DB_ALIAS) -> bool:
    return not any(
        app == "scheduling" for app, _name in MigrationExecutor(connections[alias]).loader.applied_migrations
    )


def is_behind(alias: str = DEFAULT_DB_ALIAS) -> bool:
    executor = MigrationExecutor(connections[alias])
    if any(key[0] == "scheduling" and key not in executor.loader.graph for key in executor.loader.applied_migrations):
        raise CommandError("the data was written by a later puvtt. Update puvtt.")
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def safety_backup(occasion: str) -> None:
    path = settings.DATA_DIR / "backups" / f"before-{occasion}-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.sqlite3"
    path.parent.mkdir(exist_ok=True)
    back_up(path)
    print(f"The data as it was is kept in {path}", flush=True)


def migrate() -> None:
    if connection.vendor == "postgresql":  # Web servers that start together take turns. Closing lets go.
        connection.cursor().execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    try:
        if is_behind():
            if connection.vendor == "sqlite" and not is_new():
                safety_backup("migrating")
            call_command("migrate", verbosity=0)
    finally:
        connection.close()


@contextmanager
def opened(path: Path) -> Iterator[str]:
    """Yields the alias by which Django knows a SQLite file meanwhile."""
    alias = str(path)
    file = {DEFAULT_DB_ALIAS: {"ENGINE": "django.db.backends.sqlite3", "NAME": path}}
    connections.settings[alias] = connections.configure_settings(file)[DEFAULT_DB_ALIAS]
    try:
        yield alias
    finally:
        connections[alias].close()
        del connections[alias], connections.settings[alias]


def copy_rows(source: str, target: str) -> None:
    """In place of all that the target has. By SQL, since saving a model would set its dates anew."""
    database = connections[target]
    quoted, spent = database.ops.quote_name, ("django_session", "django_q_ormq", Upload._meta.db_table)
    tables = [*(model._meta.db_table for model in kept_models()), *spent]
    with transaction.atomic(target), database.cursor() as cursor:
        for statement in database.ops.sql_flush(no_style(), tables, allow_cascade=True):
            cursor.execute(statement)
        for model in kept_models():
            fields = model._meta.concrete_fields
            columns, marks = ", ".join(quoted(str(field.column)) for field in fields), ", ".join(["%s"] * len(fields))
            found = model._base_manager.using(source).order_by("pk").values_list(*(f.attname for f in fields))
            rows = ([f.get_db_prep_save(v, database) for f, v in zip(fields, row, strict=True)] for row in found)
            while batch := list(islice(rows, BATCH)):
                cursor.executemany(f"INSERT INTO {quoted(model._meta.db_table)} ({columns}) VALUES ({marks})", batch)
        for statement in database.ops.sequence_reset_sql(no_style(), kept_models()):
            cursor.execute(statement)


def copy_file(source: Path, target: Path) -> None:
    """SQLite's own backup sees one moment, whatever is being written."""
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new)
        new.execute("PRAGMA journal_mode=DELETE")


def back_up(path: Path) -> None:
    if path.exists():
        raise CommandError(f"{path} already exists. Choose another name.")
    if is_new():
        raise CommandError("there is no data to back up. Check --data or DATABASE_URL.")
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, "draft")
        draft.touch(0o600)
        if connection.vendor == "sqlite":
            copy_file(connection.settings_dict["NAME"], draft)
        elif is_behind():
            raise CommandError("the database is of an earlier puvtt. Back it up with that one, or with pg_dump.")
        else:
            with opened(draft) as backup:
                call_command("migrate", database=backup, verbosity=0)
                with store.snapshot():
                    copy_rows(DEFAULT_DB_ALIAS, backup)
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(path)


def restore(path: Path) -> None:
    if not path.is_file():
        raise CommandError(f"{path} is not a file.")
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as folder, opened(copy := Path(folder, "copy")) as backup:
        try:
            copy_file(path, copy)
            sound = connections[backup].cursor().execute("PRAGMA integrity_check").fetchone() == ("ok",)
        except (sqlite3.Error, DatabaseError) as error:
            if disk.is_full(error, settings.DATA_DIR):
                raise
            sound = False
        if not sound or is_new(backup):
            raise CommandError(f"{path} is damaged, or is not a backup of puvtt.")
        if is_behind(backup):
            call_command("migrate", database=backup, verbosity=0)
        if not is_new() and workers.alive().exists():  # An earlier release's worker holds no lock.
            raise CommandError("puvtt is running on this database. Stop it, and try again in 20 seconds.")
        migrate()
        if User.objects.exists():
            safety_backup("restoring")
        # They may well have gone out after the backup was made.
        waiting = Letter.objects.using(backup).exclude(status=Letter.Status.SENT)
        waiting.update(status=Letter.Status.UNSURE)
        copy_rows(backup, DEFAULT_DB_ALIAS)
