"""Opening ZIP and XML files without trusting the sizes that they claim."""

from __future__ import annotations

import io
import zipfile
import zlib

from scheduling import limits
from scheduling.exchange.imported import refuse
from solver.messages import gettext_noop as _

DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def unpack(content: bytes) -> dict[str, bytes]:
    """zipfile never yields more than a member's stated size, so the stated sizes can be checked first."""
    members: list[zipfile.ZipInfo] = []
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if sum(m.file_size for m in members) <= limits.UNPACKED_BYTES and len(members) <= limits.ARCHIVE_MEMBERS:
                if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
                    raise zipfile.BadZipFile
                return {m.filename: archive.open(m).read(m.file_size) for m in members if not m.is_dir()}
    except DAMAGED:
        refuse(_("The file is damaged or protected by a password, and cannot be opened."))
    template = _("The file unpacks to more than %(most)d MB or %(parts)d parts, which no term needs.")
    refuse(template, most=limits.UNPACKED_BYTES // limits.MEGABYTE, parts=limits.ARCHIVE_MEMBERS)


def pack(files: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def check_xml(*documents: bytes, most: int | None = None) -> None:
    """Each element costs far more memory than its bytes."""
    most = most or limits.XML_ELEMENTS
    if any(b"<!ENTITY" in document.replace(b"\0", b"") for document in documents):
        refuse(_("The file declares XML entities, which no term needs."))
    if sum(document.count(b"<") - document.count(b"</") for document in documents) > most:
        refuse(_("The file has more than %(most)d values, which no term needs."), most=most)
