"""Every route, by everyone who might ask for it."""

import re
import uuid
from dataclasses import replace
from datetime import date

import pytest
from django.contrib.auth.models import User
from django.db import transaction
from django.test import Client
from django.urls import get_resolver, reverse

from puvtt_site.database import kept_models
from scheduling.models import Invitation, Term
from scheduling.services import imports, publishing, runs, store
from scheduling.views.patterns import key_of
from solver.advice.requests import Allowance
from solver.messages import say
from solver.problem import Calendar, Rule, Student
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE

# Each may do all that the ones before may.
STRANGER, LINK_HOLDER, READER, OTHER_DIRECTOR, OWN_DIRECTOR, ADMINISTRATOR = ROLES = range(6)
NO_ONE = None  # The route does not take this method.

# For each route: what its key is of, the least role that may GET it, and the least that may POST.
ROUTES = {
    "healthz": ("", STRANGER, STRANGER),
    "setup": ("", STRANGER, STRANGER),
    "login": ("", STRANGER, STRANGER),
    "language": ("", STRANGER, STRANGER),
    "logout": ("", NO_ONE, READER),
    "password": ("", READER, READER),
    "accounts": ("", ADMINISTRATOR, ADMINISTRATOR),
    "account": ("account", ADMINISTRATOR, ADMINISTRATOR),
    "invitation": ("invitation", LINK_HOLDER, LINK_HOLDER),
    "invitation-chart": ("invitation", NO_ONE, LINK_HOLDER),
    "published": ("link", LINK_HOLDER, NO_ONE),
    "published-schedule": ("link", LINK_HOLDER, NO_ONE),
    "published-calendar": ("link", LINK_HOLDER, NO_ONE),
    "terms": ("", READER, READER),
    "template": ("", READER, READER),
    "new-term": ("", NO_ONE, ADMINISTRATOR),
    "sample": ("", NO_ONE, ADMINISTRATOR),
    "upload": ("", NO_ONE, OTHER_DIRECTOR),
    "import-preview": ("upload", OWN_DIRECTOR, OWN_DIRECTOR),
    **dict.fromkeys(["import", "collection", "curriculum", "new-module"], ("term", OTHER_DIRECTOR, OTHER_DIRECTOR)),
    **dict.fromkeys(["forms", "letters"], ("term", OTHER_DIRECTOR, OTHER_DIRECTOR)),
    "returned-forms": ("term", NO_ONE, OTHER_DIRECTOR),
    "website": ("term", READER, OTHER_DIRECTOR),
    **dict.fromkeys(["week", "weeks", "bells", "walks", "publishing"], ("term", READER, ADMINISTRATOR)),
    **dict.fromkeys(["weeks-off", "pattern", "delete-pattern"], ("term", ADMINISTRATOR, ADMINISTRATOR)),
    **dict.fromkeys(["copy-term", "delete-term"], ("term", ADMINISTRATOR, ADMINISTRATOR)),
    **dict.fromkeys(["term", "items", "expertise", "versions", "compare"], ("term", READER, OTHER_DIRECTOR)),
    **dict.fromkeys(["students", "student-clashes", "option-sets"], ("term", READER, OTHER_DIRECTOR)),
    **dict.fromkeys(["new-student", "new-option-set", "deal"], ("term", OTHER_DIRECTOR, OTHER_DIRECTOR)),
    "student": ("term", READER, OWN_DIRECTOR),
    "delete-student": ("term", OWN_DIRECTOR, OWN_DIRECTOR),
    **dict.fromkeys(["option-set", "size-options", "delete-option-set"], ("options", OWN_DIRECTOR, OWN_DIRECTOR)),
    "advice": ("term", READER, OTHER_DIRECTOR),
    "advice-piece": ("advice", READER, OTHER_DIRECTOR),
    "accept-advice": ("advice", NO_ONE, OWN_DIRECTOR),
    "divide-group": ("group", NO_ONE, OWN_DIRECTOR),
    **dict.fromkeys(["join-sections", "merge-item"], ("group", OWN_DIRECTOR, OWN_DIRECTOR)),
    "search-longer": ("version", NO_ONE, OWN_DIRECTOR),
    "rules": ("term", READER, OTHER_DIRECTOR),
    "term-order": ("term", NO_ONE, ADMINISTRATOR),
    "new-rule": ("term", OTHER_DIRECTOR, OWN_DIRECTOR),
    "rule": ("rule", READER, OWN_DIRECTOR),
    "switch-rule": ("rule", NO_ONE, OWN_DIRECTOR),
    "delete-rule": ("rule", OWN_DIRECTOR, OWN_DIRECTOR),
    "loads": ("term", READER, OWN_DIRECTOR),
    "add-link": ("term", NO_ONE, OTHER_DIRECTOR),
    "revoke-link": ("link", NO_ONE, OWN_DIRECTOR),
    **dict.fromkeys(["item", "item-row"], ("item", READER, OWN_DIRECTOR)),
    "delete-item": ("item", OWN_DIRECTOR, OWN_DIRECTOR),
    "chart": ("item", NO_ONE, OWN_DIRECTOR),
    **dict.fromkeys(
        ["timetable", "preview", "alternatives", "version-figures", "export"], ("version", READER, OTHER_DIRECTOR)
    ),
    **dict.fromkeys(
        ["excel-schedules", "print", "lectures-csv", "calendar", "term-data"], ("version", READER, OTHER_DIRECTOR)
    ),
    **dict.fromkeys(["duplicate-version", "restore-version", "start-run"], ("version", NO_ONE, OTHER_DIRECTOR)),
    **dict.fromkeys(["edit", "rename-version"], ("version", NO_ONE, OWN_DIRECTOR)),
    "delete-version": ("version", OWN_DIRECTOR, OWN_DIRECTOR),
    "publish": ("version", NO_ONE, ADMINISTRATOR),
    "step": ("step", READER, OTHER_DIRECTOR),
    "undo-step": ("step", OWN_DIRECTOR, OWN_DIRECTOR),
    "run": ("run", READER, OWN_DIRECTOR),
    "stop-run": ("run", NO_ONE, OWN_DIRECTOR),
    "keep-searching": ("ended", NO_ONE, OWN_DIRECTOR),
    "best-so-far": ("ended", READER, OWN_DIRECTOR),
    "priorities": ("run", READER, OTHER_DIRECTOR),
}
PATTERNS = {pattern.name: pattern for included in get_resolver().url_patterns for pattern in included.url_patterns}


class Walk:
    """A term in which the own director's programme has the group G1, and they have made one of everything."""

    def __init__(self, term, admin_client, director_of):
        own = director_of("Engineering")
        self.clients = [Client(), Client(), director_of(), director_of("Science"), own, admin_client]
        calendar = Calendar(date(2027, 1, 4), date(2027, 4, 30), "America/Monterrey")
        rules, students = (Rule("idle", groups=("G1",), max=0, weight=1),), (Student("New", ("G1",)),)
        store.save_problem(term, replace(EVERYTHING, calendar=calendar, rules=rules, students=students))
        term.versions.update(author=own.user)
        publishing.publish(term.current, 0, own.user)
        group, teacher, course = term.groups.first(), term.teachers.first(), term.courses.first()
        term.groups.filter(pk=group.pk).update(part_of=["Year 1"])
        self.things = {
            "term": term,
            "account": own.user,
            "item": course,
            "group": group,
            "options": term.option_sets.create(name="Options", groups=[group.pk], courses=[course.pk]),
            "rule": term.rules.get(),
            "step": term.steps.create(author=own.user, summary=say("Nothing").to_json(), way_back={"rows": {}}),
            "version": term.current,
            "link": term.links.create(author=own.user),
            "invitation": Invitation.objects.create(teacher=teacher),
            "run": runs.request(term, own.user, None, order="GCT", seconds=1, comparison=uuid.uuid4()),
            "ended": term.runs.create(
                author=own.user,
                programmes=[group.programme_id],
                order="GCT",
                seconds=1,
                status="stopped",
                result=term.current,
            ),
        }
        self.things["advice"] = self.things["ended"].advice.create(
            stamp=term.stamp,
            request=Allowance("teacher", teacher.name, "max_days").to_json(),
            sentence=say("If").to_json(),
            figures={},
            lectures=EVERYTHING_TIMETABLE.lectures,
            teachers=EVERYTHING_TIMETABLE.teachers,
        )
        self.query = {"a": term.current_id, "b": term.current_id, "by": "group", "id": group.pk, "into": term.pk}
        self.query |= {"pick": course.lectures.last().pk, "revision": 0, "offer": "group-idle-1", "whole": "Year 1"}
        self.query |= {"name": "New"}
        rule = {"who": "groups", "groups": group.pk, "bound": "max", "number": 1, "per": "day", "strength": "must"}
        self.data = {
            "rule": rule,
            "new-rule": rule,
            "divide-group": {"sections": "a\nb"},
            "search-longer": {"action": "move", "day": 1, "period": 2},
            "edit": {"action": "unplace"},
            "loads": {"cell": f"{course.pk}:{teacher.pk}:0"},
            "expertise": {"cell": f"{course.subject_id}:{teacher.pk}:0"},
            "start-run": {"order": "GCT", "seconds": 1},
            "term-order": {"order": "CGT"},
            "new-term": {"preset": "days"},
        }

    def ask(self, name, method, role):
        if name == "import-preview":  # An upload is its author's alone.
            author = User.objects.get(pk=self.clients[max(role, OWN_DIRECTOR)].session["_auth_user_id"])
            self.things["upload"] = imports.receive("a.csv", b"Teacher,Subjects\nNew,Maths", author)
        thing = self.things.get(ROUTES[name][0])
        values = {key: getattr(thing, key, None) for key in ("pk", "token", "comparison")}
        values |= {"kind": "course", "role": "room", "extension": "json", "scope": f"group-{self.things['group'].pk}"}
        values |= {"occasion": "schedule", "pattern": key_of("odd")} | (
            {"kind": "group"} if name == "merge-item" else {}
        )
        values |= {"token": "a-guess"} if role == STRANGER else {}
        address = reverse(
            name, kwargs={key: values[key] for key in PATTERNS[name].pattern.converters}, query=self.query
        )
        if method == "get":
            return self.clients[role].get(address)
        data = {**self.query, "name": "New", "chart": ["0000", "1111"], **self.data.get(name, {})}
        return self.clients[role].post(address, data)


@pytest.fixture
def walk(term, admin_client, director_of, settings):
    settings.EMAIL_HOST = "127.0.0.1"  # Django's tests keep mail in memory.
    return Walk(term, admin_client, director_of)


def everything_stored():
    return [list(model.objects.order_by("pk").values()) for model in kept_models()]


def turned_away(name, response):
    to_login = response.status_code == 302 and response.url.startswith("/login/?next=")
    foreign = name == "edit" and "outside your programmes" in response.text
    return to_login or foreign or response.status_code in (403, 404, 405)


def test_every_route_is_known():
    assert ROUTES.keys() == PATTERNS.keys()


@pytest.mark.slow
@pytest.mark.parametrize("name", ROUTES)
def test_a_route_serves_just_those_whom_it_should(walk, name):
    if "pattern" in name:
        Term.objects.update(weeks=[["odd", "10"], ["even", "01"]])
    before = everything_stored()
    for method, least in zip(("post", "get"), ROUTES[name][:0:-1], strict=True):
        for role in ROLES:
            with transaction.atomic():
                response = walk.ask(name, method, role)
                refused = least is NO_ONE or role < least
                assert turned_away(name, response) == refused, (method, role, response.status_code)
                assert response.status_code in (200, 302, 403, 404, 405) or name in ("healthz", "delete-version")
                if refused or method == "get":
                    assert everything_stored() == before, (method, role)
                transaction.set_rollback(True)
            assert "default-src 'none'" in response["Content-Security-Policy"]
            assert "HX-Request" in response["Vary"]
            assert "unsafe" not in response["Content-Security-Policy"]
            if response["Content-Type"].startswith("text/html"):  # The policy would block these.
                assert not re.search(r"<[^>]* (style|on\w+)=|<style|<script(?![^>]* src=)", response.text)


def test_no_route_takes_a_post_without_its_csrf_token(walk):
    walk.clients[ADMINISTRATOR].handler.enforce_csrf_checks = True
    for name in ROUTES:
        response = walk.ask(name, "post", ADMINISTRATOR)
        assert (response.status_code, response.templates[0].name) == (403, "403_csrf.html"), name
