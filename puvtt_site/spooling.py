"""waitress puts a large request on the disk before Django sees it, and drops the connection if that fails."""

from __future__ import annotations

from contextlib import suppress

from django.conf import settings
from django.utils import translation
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import Error

from scheduling import disk


class DiskFull(Error):
    code, reason = 507, "Insufficient Storage"

    def __init__(self) -> None:
        said = []
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                said.append(translation.gettext(disk.FULL))
        super().__init__("\n".join(said))


class Spool(OverflowableBuffer):
    """It takes in the rest of a request that it cannot keep, since a browser reads no reply until all is sent."""

    lost = False

    def append(self, s: bytes) -> None:
        try:
            if not self.lost:
                super().append(s)
        except OSError as error:
            if not disk.is_full(error):
                raise
            self.lost = True
            with suppress(OSError):
                self.close()
            self.buf = None


class Parser(HTTPRequestParser):
    spool: Spool | None = None

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = self.spool = Spool(self.adj.inbuf_overflow)

    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        if self.completed and self.spool is not None and self.spool.lost:
            self.error = DiskFull()
        return consumed


class Channel(HTTPChannel):
    parser_class = Parser
