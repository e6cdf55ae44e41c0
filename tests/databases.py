"""The database of a real process, seen from outside it."""

import json
import os
import sqlite3
import uuid
from contextlib import closing, contextmanager

import psycopg

POSTGRESQL = os.environ.get("DATABASE_URL")


class Database:
    def __init__(self, data, url=None):
        self.data, self.url = data, url
        self.env = {"PUVTT_DATA": str(data), "DATABASE_URL": url or ""}

    def rows(self, sql):
        connection = psycopg.connect(self.url) if self.url else sqlite3.connect(self.data / "puvtt.sqlite3", 30)
        with closing(connection):
            cursor = connection.execute(sql)
            found = cursor.fetchall() if cursor.description else []
            connection.commit()
            return found

    def value(self, sql):
        return self.rows(sql)[0][0]

    def json(self, sql):
        return self.value(sql) if self.url else json.loads(self.value(sql))


@contextmanager
def new_database(data, server=POSTGRESQL):
    if not server:
        yield Database(data)
        return
    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield Database(data, f"{server.rpartition('/')[0]}/{name}")
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
