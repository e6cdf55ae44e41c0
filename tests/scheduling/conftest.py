import pytest

from scheduling.services import terms
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE


@pytest.fixture
def term(db):
    return terms.create(EVERYTHING, EVERYTHING_TIMETABLE, None)


@pytest.fixture
def edit(admin_client, term):
    """Send an edit of the term's first version, as its page would from the week of G1."""

    def send(action, lecture=1, **values):
        version = term.versions.last()
        pick = version.lectures.all()[lecture].pk
        address = f"/versions/{version.pk}/edit/?by=group&id={term.groups.first().pk}"
        return admin_client.post(address, {"action": action, "pick": pick, "revision": version.revision, **values})

    return send
