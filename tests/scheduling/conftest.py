import pytest
from django.contrib.auth.models import User
from django.test import Client

from scheduling.services import terms
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE


@pytest.fixture
def term(db):
    return terms.create(EVERYTHING, EVERYTHING_TIMETABLE, None)


@pytest.fixture
def director_of(term):
    """A browser in which a new director of these programmes is logged in."""

    def log_in(*programmes):
        client = Client()
        client.user = User.objects.create_user(f"director of {programmes}")
        client.user.programmes.set(term.programmes.filter(name__in=programmes))
        client.force_login(client.user)
        return client

    return log_in


@pytest.fixture
def edit(admin_client, term):
    """Send an edit of the term's first version, as its page would from the week of G1."""

    def send(action, lecture=1, client=admin_client, **values):
        version = term.versions.last()
        pick = version.lectures.all()[lecture].pk
        address = f"/versions/{version.pk}/edit/?by=group&id={term.groups.first().pk}"
        return client.post(address, {"action": action, "pick": pick, "revision": version.revision, **values})

    return send
