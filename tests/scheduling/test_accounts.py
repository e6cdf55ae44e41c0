import pytest
from django.contrib.auth.models import User
from django.test import Client

from scheduling.services import accounts

pytestmark = pytest.mark.django_db
NEW = {"username": "first", "password1": "a long test phrase", "password2": "a long test phrase"}
OTHER = {"new_password1": "another long phrase", "new_password2": "another long phrase"}


def test_the_set_up_page_needs_its_token_and_works_once(client):
    assert client.post("/setup/?token=guess", NEW).status_code == 403
    assert not User.objects.exists()
    address = f"/setup/?token={accounts.setup_token()}"
    client.post(address, NEW)
    client.logout()
    client.post(address, NEW | {"username": "second"})
    assert [(user.username, user.is_superuser) for user in User.objects.all()] == [("first", True)]
    assert client.get("/").url == "/login/?next=/"


def logs_in(client, password, name="first", **source):
    return client.post("/login/", {"username": name, "password": password}, **source).status_code


def test_guessing_is_throttled_without_locking_the_owner_out_elsewhere(client):
    User.objects.create_user("first", password="right")
    assert [logs_in(client, "wrong") for _ in range(5)] == [200, 200, 200, 200, 429]
    assert logs_in(client, "right") == 429
    assert logs_in(client, "right", REMOTE_ADDR="127.0.0.2") == 302


def test_an_administrator_adds_a_director_and_resets_their_password(client, admin_client, term):
    programme = term.programmes.first()
    admin_client.post("/accounts/", NEW | {"programmes": [programme.pk]})
    account = programme.directors.get()
    assert not account.is_superuser
    assert logs_in(client, NEW["password1"]) == 302
    for _ in range(5):
        logs_in(Client(), "forgotten")
    admin_client.post(f"/accounts/{account.pk}/", OTHER)
    assert client.get("/").status_code == 302  # The old session has ended.
    assert logs_in(client, OTHER["new_password1"]) == 302
    admin_client.post(f"/accounts/{account.pk}/", {"is_active": ""})
    assert client.get("/").status_code == 302  # It can no longer log in.


def test_a_password_is_changed_by_whoever_knows_it(admin_client, admin_user):
    for old, changed in (("wrong", False), ("password", True)):
        admin_client.post("/password/", OTHER | {"old_password": old})
        admin_user.refresh_from_db()
        assert admin_user.check_password(OTHER["new_password1"]) == changed
    assert admin_client.get("/").status_code == 200


def test_an_administrator_cannot_shut_themselves_out(admin_client, admin_user):
    admin_client.post(f"/accounts/{admin_user.pk}/", {"is_active": "", "is_superuser": ""})
    assert admin_client.get("/accounts/").status_code == 200
