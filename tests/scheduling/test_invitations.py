import pytest

from scheduling.models import Invitation

CHART = {"chart": ["0011", "1?11"], "revision": 0}


@pytest.fixture
def manage(admin_client, term):
    return lambda action: admin_client.post(f"/terms/{term.pk}/collection/", {"action": action}, follow=True)


@pytest.fixture
def link(manage):
    assert "Answered: 0 of 3" in manage("invite").text
    return Invitation.objects.get(teacher__name="Vega").get_absolute_url()


def chart(term):
    return term.teachers.get(name="Vega").availability


def test_a_teacher_paints_their_own_chart_and_sees_nobody_elses(client, term, manage, link):
    page = client.get(link).text
    assert "Vega" in page
    assert "Ortiz" not in page
    client.post(f"{link}chart/", CHART)
    assert chart(term) == CHART["chart"]
    assert "Answered: 1 of 3" in manage("").text


def test_a_closed_collection_takes_no_change(client, term, manage, link):
    manage("close")
    assert "The collection is closed" in client.get(link).text
    assert client.post(f"{link}chart/", CHART).status_code == 403
    assert chart(term) is None
    manage("open")
    assert client.post(f"{link}chart/", CHART).json() == {"revision": 1}


@pytest.mark.parametrize("action", ["revoke", "renew"])
def test_an_old_link_stays_dead(client, term, manage, link, action):
    manage(f"{action}:{term.teachers.get(name='Vega').pk}")
    manage("invite")
    assert [client.get(link).status_code, client.post(f"{link}chart/", CHART).status_code] == [404, 404]


def test_undoing_everything_gives_back_the_date_of_the_answer_before(client, link):
    client.post(link)
    vega = Invitation.objects.filter(teacher__name="Vega")
    first, receipt = vega.get().answered, client.get(link).context["receipt"]
    client.post(f"{link}chart/", CHART)
    assert vega.get().answered > first
    undone = {"chart": ["1111", "1111"], "revision": 1}
    assert client.post(f"{link}chart/", undone | {"receipt": receipt[1:]}).status_code == 409
    client.post(f"{link}chart/", undone | {"receipt": receipt})
    assert vega.get().answered == first


def test_a_chart_from_a_stale_page_is_no_answer(client, manage, link):
    assert "refused" in client.post(f"{link}chart/", CHART | {"revision": 7}).json()
    assert "Answered: 0 of 3" in manage("").text
