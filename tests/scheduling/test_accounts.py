import pytest
from django.contrib.auth.models import User

from scheduling.services import accounts

pytestmark = pytest.mark.django_db
NEW = {"username": "first", "password1": "a long test phrase", "password2": "a long test phrase"}


def test_the_set_up_page_needs_its_token_and_works_once(client):
    assert client.post("/setup/?token=guess", NEW).status_code == 403
    assert not User.objects.exists()
    address = f"/setup/?token={accounts.setup_token()}"
    client.post(address, NEW)
    client.logout()
    client.post(address, NEW | {"username": "second"})
    assert [(user.username, user.is_superuser) for user in User.objects.all()] == [("first", True)]
    assert client.get("/").url == "/login/?next=/"
