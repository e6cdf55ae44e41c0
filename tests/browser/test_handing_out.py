"""A director on a laptop that nobody else can reach."""

import zipfile
from dataclasses import replace

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE
from tests.mail import mail_server


@pytest.fixture
def mailbox(monkeypatch):
    with mail_server() as box:
        for name, value in {"HOST": "127.0.0.1", "PORT": str(box.port), "SECURITY": "none"}.items():
            monkeypatch.setenv(f"PUVTT_SMTP_{name}", value)
        monkeypatch.setenv("PUVTT_MAIL_FROM", "director@example.edu")
        yield box


def test_forms_out_and_back_and_the_website_from_a_folder(mailbox, director, page, phone, tmp_path):
    teachers = (replace(EVERYTHING.teachers[0], email="nunez@example.edu"), *EVERYTHING.teachers[1:])
    director.upload(replace(EVERYTHING, teachers=teachers), EVERYTHING_TIMETABLE)
    director.follow("Ask teachers")
    expect(page.locator("#reach")).to_contain_text("only on this computer")
    director.check_accessibility()
    director.press("Invite teachers by e-mail")
    director.press("Send to those ticked")
    expect(page.locator("#letters")).to_contain_text("Sent: 1. Not sent: 0. Waiting: 0.")
    director.check_accessibility()

    (letter,) = mailbox.letters
    (answer := tmp_path / "answer.xlsx").write_bytes(next(letter.iter_attachments()).get_content())
    book = load_workbook(answer)
    book.active["B9"] = "I cannot"
    book.save(answer)
    director.follow("Ask teachers")
    page.get_by_label("Returned forms").set_input_files(answer)
    page.get_by_text("1 period changes").click()
    expect(page.locator("#missing")).to_contain_text("Ortiz · Vega")
    director.check_accessibility()
    director.press("Take in the ticked forms")
    expect(page.get_by_text("Answered: 1 of 3")).to_be_visible()

    director.follow("Publish")
    director.press("Publish Version 1")
    with page.expect_download() as download:
        director.press("Download the website")
    with zipfile.ZipFile(download.value.path()) as archive:
        archive.extractall(folder := tmp_path / "site")
    asked = []
    phone.on("request", lambda request: asked.append(request.url))
    phone.goto((folder / "index.html").as_uri())
    phone.get_by_role("searchbox").fill("nunez")
    expect(phone.get_by_role("link")).to_have_text(["Núñez"])
    phone.get_by_role("link").tap()
    expect(phone.locator(".agenda").get_by_text("Química")).to_be_visible()
    assert phone.evaluate("document.documentElement.scrollWidth") == 375
    assert all(url.startswith(folder.as_uri()) for url in asked)
