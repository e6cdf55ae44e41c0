import csv
import html
import io
import re
from datetime import date, timedelta
from urllib.parse import parse_qs, urlsplit

import pytest
from django.utils import timezone
from django_q.models import OrmQ

from scheduling.exchange.writing import availability_forms
from scheduling.models import Invitation, Letter
from scheduling.services import invitations, mailing, terms
from solver.problem import Calendar
from tests.examples import EVERYTHING
from tests.mail import free_port, mail_server
from tests.scheduling.pages import publish

ADDRESSES = {"Núñez": "nunez@example.edu", "Ortiz": "ortiz@example.edu", "Vega": "not an address"}


@pytest.fixture(autouse=True)
def addressed(term):
    for name, address in ADDRESSES.items():
        term.teachers.filter(name=name).update(email=address)
    invitations.invite_everyone(term)


@pytest.fixture
def mailbox(settings):
    with mail_server() as box:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", box.port, False
        settings.DEFAULT_FROM_EMAIL = "director@example.edu"
        yield box


@pytest.fixture
def send(admin_client, term):
    """Press Send twice, as the page comes, and let the worker take the task twice. Returns the page afterwards."""

    def press(occasion, host="timetables.example"):
        path = f"/terms/{term.pk}/letters/{occasion}/"
        ticked = re.findall(r'name="to" value="([^"]+)" checked', admin_client.get(path, SERVER_NAME=host).text)
        for _ in range(2):
            admin_client.post(path, {"to": ticked}, SERVER_NAME=host)
        mailing.deliver()
        mailing.deliver()
        return admin_client.get(path, SERVER_NAME=host).text

    return press


@pytest.fixture(autouse=True)
def hosts(settings):
    settings.ALLOWED_HOSTS = ["*"]


def words(letter):
    return letter.get_body().get_content()


def test_an_invitation_has_its_own_link_and_form_and_goes_once(send, mailbox, term):
    assert "Correct the address" in send("invitation")
    send("invitation")
    assert mailbox.recipients() == ["nunez@example.edu", "ortiz@example.edu"]
    token = Invitation.objects.get(teacher__name="Ortiz").token
    assert f"http://timetables.example/a/{token}/" in words(mailbox.letters[1])
    assert token not in words(mailbox.letters[0])
    (form,) = mailbox.letters[1].iter_attachments()
    assert availability_forms.read("a.xlsx", form.get_content(), EVERYTHING).chart == ("111?", "0000")


def test_no_letter_has_a_link_that_opens_only_here(send, mailbox):
    send("invitation", "127.0.0.1")
    assert "http" not in words(mailbox.letters[0])
    assert "attached form" in words(mailbox.letters[0])


def test_a_retry_goes_only_to_those_who_certainly_got_nothing(send, mailbox):
    mailbox.refused, mailbox.cut_off = {"nunez@example.edu"}, {"ortiz@example.edu"}
    page = send("invitation")
    assert "Not sent: 550 No such mailbox" in page
    assert "It may have been sent" in page
    mailbox.refused = mailbox.cut_off = set()
    send("invitation")
    assert mailbox.recipients() == ["ortiz@example.edu", "nunez@example.edu"]


def test_a_server_that_is_down_fails_every_letter_with_the_reason(send, mailbox, settings):
    settings.EMAIL_PORT = free_port()
    assert send("invitation").count("Connection refused") == 2
    settings.EMAIL_PORT = mailbox.port
    assert "Sent: 2. Not sent: 0." in send("invitation")


def test_a_reminder_goes_once_a_day_to_those_who_have_not_answered(send, mailbox):
    Invitation.objects.filter(teacher__name="Núñez").update(answered=timezone.now())
    send("reminder")
    send("reminder")
    assert mailbox.recipients() == ["ortiz@example.edu"]
    Letter.objects.update(updated=timezone.now() - timedelta(days=1))
    send("reminder")
    send("reminder")
    assert mailbox.recipients() == ["ortiz@example.edu"] * 2


def test_schedules_and_then_changes_for_those_affected(send, mailbox, term, admin_client, edit):
    terms.set_dates(term, Calendar(date(2027, 1, 4), date(2027, 4, 30), "America/Monterrey"))
    publish(admin_client, term)
    assert "example.edu" not in str(term.publications.get().data)
    send("schedule")
    assert "Law" in words(mailbox.letters[1]) and "Maths" not in words(mailbox.letters[1])
    assert [part.get_filename() for part in mailbox.letters[0].iter_attachments()] == ["Núñez.xlsx", "Núñez.ics"]
    edit("move", day=1, period=0)
    publish(admin_client, term)
    send("changes")
    assert mailbox.recipients()[2:] == ["nunez@example.edu"]
    assert re.search(r"No longer:\s+\w+ 09:00.*Maths.*\s+Now:\s+\w+ 08:00.*Maths", words(mailbox.letters[2]))


def test_letters_outlive_their_worker_and_are_not_repeated(admin_client, mailbox, term):
    everyone = [f"{teacher.pk} 0 {teacher.email}" for teacher in term.teachers.all()]
    admin_client.post(f"/terms/{term.pk}/letters/invitation/", {"to": everyone})
    Letter.objects.update(updated=timezone.now() - timedelta(hours=1))
    Letter.objects.filter(teacher__name="Núñez").update(status="sending")
    mailing.wake_forgotten("another")
    assert [task.func() for task in OrmQ.objects.all()] == [mailing.TASK]
    mailing.deliver()
    assert [letter.status for letter in Letter.objects.all()] == ["unsure", "sent"]
    assert mailbox.recipients() == ["ortiz@example.edu"]


def test_without_a_mail_server_there_are_mailto_links_and_a_list(admin_client, term):
    term.teachers.filter(name="Núñez").update(name="=A & B?")
    path = f"/terms/{term.pk}/letters/invitation/"
    link = urlsplit(html.unescape(re.search('href="(mailto:[^"]+)', admin_client.get(path).text)[1]))
    assert link.path == "nunez@example.edu" and "+" not in link.query
    assert parse_qs(link.query)["body"][0].startswith("Hello, =A & B?:\r\n")
    rows = list(csv.reader(io.StringIO(admin_client.get(f"{path}?list").content.decode("utf-8-sig"))))
    assert rows[1][:3] == ["'=A & B?", link.path, f"http://testserver/a/{Invitation.objects.earliest('pk').token}/"]
    assert admin_client.post(path).status_code == 409
