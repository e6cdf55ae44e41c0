"""Someone at a running server's pages, without a browser."""

from __future__ import annotations

import re
from http.cookiejar import CookieJar
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

PASSWORD = "a long test phrase"


class Reply(NamedTuple):
    path: str  # After any redirect.
    text: str

    def find(self, pattern: str) -> str:
        found: list[str] = re.findall(pattern, self.text)
        return found[0]


class Visitor:
    """Any status but 200 raises HTTPError."""

    def __init__(self, address: str) -> None:
        self.address, self.cookies = address, CookieJar()
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self.cookies))

    def get(self, path: str, body: bytes | None = None) -> Reply:
        with self.opener.open(self.address + path, body, timeout=120) as response:
            return Reply(urlsplit(response.url).path, response.read().decode())

    def post(self, path: str, /, **fields: object) -> Reply:
        token = next(cookie.value for cookie in self.cookies if cookie.name == "csrftoken")
        return self.get(path, urlencode({"csrfmiddlewaretoken": token, **fields}, doseq=True).encode())

    def set_up(self, printed: str) -> None:
        path = printed.removeprefix(self.address)
        self.get(path)
        self.post(path, username="administrator", password1=PASSWORD, password2=PASSWORD)

    def log_in(self, name: str) -> None:
        self.get("/login/")
        self.post("/login/", username=name, password=PASSWORD)

    def import_term(self, term_file: bytes) -> Reply:
        preview = self.post("/terms/upload/", pasted=term_file.decode())
        return self.post(preview.path, apply="", into="", fingerprint=preview.find(r'"fingerprint" value="(\w+)"'))

    def generate(self, term: Reply, seconds: int) -> Reply:
        return self.post(term.find(r"/versions/\d+/runs/"), order="GCT", seconds=seconds)
