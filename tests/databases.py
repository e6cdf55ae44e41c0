"""The database of a real process, seen from outside it."""

import json
import os
import shutil
import sqlite3
import uuid
from contextlib import closing, contextmanager

import psycopg

POSTGRESQL = os.environ.get("DATABASE_URL")
COUNTED_COLUMNS = "SELECT table_name, column_name FROM information_schema.columns WHERE is_identity = 'YES'"


class Database:
    def __init__(self, data, name=None):
        self.data, self.name, self.file = data, name, data / "puvtt.sqlite3"
        self.url = name and f"{POSTGRESQL.rpartition('/')[0]}/{name}"
        self.env = {"PUVTT_DATA": str(data), "DATABASE_URL": self.url or ""}

    @contextmanager
    def transaction(self):
        with closing(psycopg.connect(self.url) if self.url else sqlite3.connect(self.file, 30)) as connection:
            yield connection
            connection.commit()

    def rows(self, sql):
        with self.transaction() as connection:
            cursor = connection.execute(sql)
            return cursor.fetchall() if cursor.description else []

    def value(self, sql):
        return self.rows(sql)[0][0]

    def json(self, sql):
        return self.value(sql) if self.url else json.loads(self.value(sql))

    def tables(self):
        if self.url:
            return [name for (name,) in self.rows("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")]
        found = self.rows("SELECT name FROM sqlite_master WHERE type = 'table'") if self.file.exists() else []
        return [name for (name,) in found if name != "sqlite_sequence"]

    def start_from(self, other):
        if self.url:
            administer(f"DROP DATABASE {self.name} WITH (FORCE)", f"CREATE DATABASE {self.name} TEMPLATE {other.name}")
        else:
            self.data.mkdir(exist_ok=True)
            shutil.copy(other.file, self.file)

    def contents(self, tables):
        return {table: self.rows(f"SELECT * FROM {table}") for table in tables}

    def go_back_to(self, contents):
        """Also while a server uses it. New rows get the keys that they would have got then."""
        with self.transaction() as connection:
            for table, rows in contents.items():
                connection.execute(f"DELETE FROM {table}")
                for row in rows:
                    marks = ", ".join(["%s" if self.url else "?"] * len(row))
                    connection.execute(f"INSERT INTO {table} VALUES ({marks})", row)
                if not self.url:
                    connection.execute("DELETE FROM sqlite_sequence WHERE name = ?", [table])
            for table, column in connection.execute(COUNTED_COLUMNS).fetchall() if self.url else ():
                if table in contents:
                    counter = f"pg_get_serial_sequence('{table}', '{column}')"
                    connection.execute(f"SELECT setval({counter}, coalesce(max({column}), 0) + 1, false) FROM {table}")


def administer(*statements):
    with psycopg.connect(POSTGRESQL, autocommit=True) as connection:
        for statement in statements:
            connection.execute(statement)


@contextmanager
def new_database(data, server=POSTGRESQL):
    if not server:
        yield Database(data)
        return
    name = f"test_{uuid.uuid4().hex}"
    administer(f"CREATE DATABASE {name}")
    try:
        yield Database(data, name)
    finally:
        administer(f"DROP DATABASE {name} WITH (FORCE)")
