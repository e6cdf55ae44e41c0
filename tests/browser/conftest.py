import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.director import Director
from tests.processes import Server

PASSWORD = "a long test phrase"
TIMEOUT = int(os.environ.get("PUVTT_BROWSER_TIMEOUT", 60_000))
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=TIMEOUT)
    with sync_playwright() as playwright:
        path = os.environ.get("PUVTT_CHROMIUM") or shutil.which("chromium")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def server(tmp_path, database):
    with Server(tmp_path / "data") as running:
        yield running
        assert "Traceback" not in "".join(running.output)


@pytest.fixture
def page(browser, server):
    """A page that has just created the first account. The test fails on any error in its console."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, base_url=server.address, locale="en")
    context.set_default_timeout(TIMEOUT)
    errors = []
    context.on("console", lambda message: message.type == "error" and errors.append(message.text))
    context.on("weberror", lambda error: errors.append(str(error.error)))
    page = context.new_page()
    page.goto(server.printed)
    page.get_by_label("Username").fill("director")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password confirmation").fill(PASSWORD)
    page.get_by_role("button", name="Create account").click()
    yield page
    context.close()
    assert errors == []


@pytest.fixture
def director(page):
    return Director(page)


@pytest.fixture
def phone(browser):
    """In Spanish, and with no account."""
    with browser.new_context(viewport={"width": 375, "height": 720}, has_touch=True, locale="es-MX") as context:
        context.set_default_timeout(TIMEOUT)
        yield context.new_page()
