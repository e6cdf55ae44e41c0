"""The same form, sent again. tests/browser/test_double_clicks.py sends both at once."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from scheduling.models import Submission, Term, Upload
from tests.scheduling.filling import Controls


@pytest.fixture
def token(admin_client):
    """Of a page that has just been opened."""
    return lambda client=admin_client: {"csrfmiddlewaretoken": form_of(client.get("/login/"))["csrfmiddlewaretoken"]}


def form_of(page):
    return Controls(page.text).forms[-1]


@pytest.mark.parametrize("first_answer_arrives", [True, False])
def test_the_second_click_gets_the_first_ones_answer(admin_client, term, token, first_answer_arrives):
    address, form = f"/terms/{term.pk}/rooms/", token() | {"name": "R2"}
    admin_client.post(address, form)
    if not first_answer_arrives:
        del admin_client.cookies["messages"]
    page = admin_client.post(address, form, follow=True).text
    assert page.count("R2 was added.") == 1 and "already has" not in page


def test_what_is_meant_goes_through(admin_client, token):
    def terms_after(form):
        assert admin_client.post("/terms/new/", form).status_code == 302
        return Term.objects.count()

    bare = {"name": "Spring", "preset": "days"}
    form = token() | bare
    assert [terms_after(form), terms_after(form)] == [1, 1]
    assert [terms_after(form | {"name": "Autumn"}), terms_after(form)] == [2, 3]
    Submission.objects.update(expires=timezone.now())
    assert [terms_after(form), terms_after(token() | bare), terms_after(bare), terms_after(bare)] == [4, 5, 6, 7]
    form = token() | bare
    terms_after(form)
    Submission.objects.update(location="", expires=timezone.now())  # The server was stopped before it answered.
    assert terms_after(form) == 9


def test_files_are_told_apart_by_what_is_in_them(admin_client, token):
    form, tables = token(), [b"Room\nA", b"Room\nA", b"Room\nB"]
    for table in tables:
        admin_client.post("/terms/upload/", form | {"file": SimpleUploadedFile("rooms.csv", table)})
    assert [bytes(upload.content) for upload in Upload.objects.order_by("pk")] == tables[1:]


def test_a_refusal_and_a_login_are_not_repeated_from_memory(admin_client, admin_user, term, token):
    address, form = f"/terms/{term.pk}/rooms/", token() | {"name": "R1"}
    assert admin_client.post(address, form).status_code == 200
    term.rooms.filter(name="R1").delete()
    assert admin_client.post(address, form).status_code == 302
    stranger = Client()
    form = token(stranger) | {"username": admin_user.username, "password": "password"}
    cookies = stranger.cookies["csrftoken"].value
    stranger.post("/login/", form)
    stranger.cookies.clear()  # The browser never read that answer.
    stranger.cookies["csrftoken"] = cookies
    stranger.post("/login/", form)
    assert stranger.get("/").status_code == 200
