import http.client
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode, urlsplit

from playwright.sync_api import expect

from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE

FORM = "button => [button.form.getAttribute('action') ?? location.pathname, [...new FormData(button.form, button)]]"


def sent_twice_at_once(page, button):
    """Where each of the two is sent on to."""
    path, values = page.get_by_role("button", name=button, exact=True).first.evaluate(FORM)
    cookies = "; ".join(f"{cookie['name']}={cookie['value']}" for cookie in page.context.cookies())
    headers = {"Cookie": cookies, "Content-Type": "application/x-www-form-urlencoded"}
    host, together = urlsplit(page.url).netloc, threading.Barrier(2)

    def send(_):
        connection = http.client.HTTPConnection(host, timeout=120)
        together.wait()
        connection.request("POST", path, urlencode([tuple(pair) for pair in values]), headers)
        location = connection.getresponse().getheader("Location")
        connection.close()
        return location

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(send, range(2)))


def test_two_requests_at_once_create_one_thing(page, director, database):
    director.upload(EVERYTHING, EVERYTHING_TIMETABLE)
    page.wait_for_url("**/terms/*/")
    term, password = urlsplit(page.url).path, "another long phrase"
    for address, button, table, typed in (
        ("/", "Create term", "scheduling_term", {"name": "Spring"}),
        ("/", "Open a sample term", "scheduling_term", {}),
        (f"{term}copy/", "Create term", "scheduling_term", {"name": "Next"}),
        (f"{term}import/", "Preview", "scheduling_upload", {"pasted": "Room\nA1"}),
        (f"{term}courses/?add", "Add", "scheduling_course", {"subject_name": "Art", "hours": "1"}),
        (f"{term}rules/new/?offer=group-idle-1", "Save", "scheduling_rule", {}),
        (f"{term}versions/", "Copy", "scheduling_version", {}),
        ("/accounts/", "Add", "auth_user", {"username": "eva", "password1": password, "password2": password}),
    ):
        page.goto(address)
        for name, value in typed.items():
            page.locator(f"main [name={name}]").fill(value)
        before = database.value(f"SELECT count(*) FROM {table}")
        first, second = sent_twice_at_once(page, button)
        assert first and first == second, address
        assert database.value(f"SELECT count(*) FROM {table}") == before + 1, address


def test_an_impatient_click_and_going_back(page, director, database):
    def never_shown(route):
        route.fetch(max_redirects=0)
        route.fulfill(status=204)

    page.route("**/terms/new/", never_shown, times=1)
    page.get_by_label("Name of the term").fill("Spring")
    with page.expect_response("**/terms/new/"):
        director.press("Create term")
    director.press("Create term")
    expect(page.locator(".where")).to_have_text("Spring")
    page.go_back()
    page.get_by_label("Name of the term").fill("Autumn")
    director.press("Create term")
    expect(page.locator(".where")).to_have_text("Autumn")
    assert database.rows("SELECT name FROM scheduling_term ORDER BY id") == [("Spring",), ("Autumn",)]
