"""One server for all the browser tests, which each find it as it was when its first account had just been made."""

import os
from contextlib import ExitStack

from tests.databases import new_database
from tests.processes import Server, until

LASTING_TABLES = {"django_migrations", "django_content_type", "auth_permission", "scheduling_worker"}


def variables():
    return {name: value for name, value in os.environ.items() if name.startswith("PUVTT_")}


class Site:
    def __init__(self, browser, migrated, folders, password):
        self.browser, self.migrated, self.folders, self.password = browser, migrated, folders, password
        self.running, self.server = ExitStack(), None

    def prepare(self):
        """A test that sets a variable gets a server that has read it."""
        if self.server and self.server.process.poll() is None and self.variables == variables():
            self.database.go_back_to(self.at_first)
        else:
            self.running.close()
            self.start()

    def start(self):
        self.database = self.running.enter_context(new_database(self.folders.mktemp("site")))
        self.database.start_from(self.migrated)
        self.variables = variables()
        self.server = self.running.enter_context(Server(self.database.data, env=self.database.env))
        self.login = self.create_the_first_account()
        self.at_first = self.database.contents(set(self.database.tables()) - LASTING_TABLES)

    def create_the_first_account(self):
        with self.browser.new_context(locale="en") as context:
            errors = errors_in(context)
            page = context.new_page()
            page.goto(self.server.printed)
            page.get_by_label("Username").fill("director")
            page.get_by_label("Password", exact=True).fill(self.password)
            page.get_by_label("Password confirmation").fill(self.password)
            page.get_by_role("button", name="Create account").click()
            page.wait_for_url(f"{self.server.address}/")
            assert errors == []
            return context.storage_state()

    def end_the_work(self):
        if self.server.process.poll() is None:
            self.database.rows("UPDATE scheduling_run SET status = 'stopped' WHERE status IN ('queued', 'running')")
            until(lambda: not self.database.value("SELECT count(*) FROM django_q_ormq"))


def errors_in(context):
    errors = []
    context.on("console", lambda message: message.type == "error" and errors.append(message.text))
    context.on("weberror", lambda error: errors.append(str(error.error)))
    return errors
