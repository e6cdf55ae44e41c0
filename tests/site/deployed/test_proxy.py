from contextlib import closing
from http.client import HTTPConnection

import pytest

from tests.processes import Command, puvtt

pytestmark = pytest.mark.slow

BEHIND_A_PROXY = {"PUVTT_URL": "https://timetables.example.edu"}


def test_the_deployment_check_is_clean(database):
    assert "no issues (0 silenced)" in puvtt("manage", "check", "--deploy", env=BEHIND_A_PROXY).stdout


def test_only_https_and_our_own_name_are_served(database):
    with Command("serve", "--no-worker", "--port", 0, env=BEHIND_A_PROXY) as server:
        server.wait_for("Open https://timetables.example.edu/setup/")
        [listening] = [c.laddr for c in server.family()[0].net_connections() if c.status == "LISTEN"]
        assert listening.ip == "127.0.0.1"

        def ask(scheme, host="timetables.example.edu"):
            with closing(HTTPConnection(*listening)) as connection:
                connection.request("GET", "/login/", headers={"Host": host, "X-Forwarded-Proto": scheme})
                return connection.getresponse()

        assert ask("http").headers["Location"] == "https://timetables.example.edu/login/"
        assert (secure := ask("https")).status == 200
        assert "Secure" in secure.headers["Set-Cookie"]
        assert "max-age" in secure.headers["Strict-Transport-Security"]
        assert ask("https", host="other.example.edu").status == 400
