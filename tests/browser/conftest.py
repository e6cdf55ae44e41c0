import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.director import Director
from tests.browser.site import Site, errors_in

PASSWORD = "a long test phrase"
TIMEOUT = int(os.environ.get("PUVTT_BROWSER_TIMEOUT", 60_000))
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="package")
def browser(pytestconfig):
    Director.checks_accessibility = not pytestconfig.getoption("--database-only")
    expect.set_options(timeout=TIMEOUT)
    with sync_playwright() as playwright:
        path = os.environ.get("PUVTT_CHROMIUM") or shutil.which("chromium")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="package")
def site(browser, migrated, compiled_kernel, tmp_path_factory):
    site = Site(browser, migrated, tmp_path_factory, PASSWORD)
    with site.running:
        yield site


@pytest.fixture
def server(site):
    site.prepare()
    yield site.server
    site.end_the_work()
    said, site.server.output[:] = "".join(site.server.output), []
    print(said)
    assert "Traceback" not in said


@pytest.fixture
def database(site, server):
    return site.database


@pytest.fixture
def page(browser, site, server):
    """A page that has just created the first account. The test fails on any error in its console."""
    context = browser.new_context(
        viewport={"width": 1366, "height": 768}, base_url=server.address, locale="en", storage_state=site.login
    )
    context.set_default_timeout(TIMEOUT)
    errors = errors_in(context)
    page = context.new_page()
    page.goto("/")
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
