"""The sheets of a file, whichever kind of workbook, text table or ZIP of them it is."""

from __future__ import annotations

import re
from pathlib import PurePath

from scheduling.exchange.imported import refuse
from scheduling.exchange.reading import archives
from scheduling.exchange.reading.books import ods, xls, xlsx
from scheduling.exchange.reading.cells import Sheet, read_csv
from scheduling.exchange.reading.decoding import code_page
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.tables.headings import heading
from scheduling.exchange.reading.tables.roles import words_of
from scheduling.exchange.reading.tables.students.columns import STUDENT
from solver.messages import gettext_noop as _

TEXT_TABLES = (".csv", ".tsv", ".txt")


def sheets_of(name: str, content: bytes, interview: Interview) -> list[Sheet]:
    def from_csv(file: str, data: bytes) -> Sheet:
        return read_csv(
            PurePath(file).name,
            data,
            interview,
            lambda words: bool(heading(words) or STUDENT.fullmatch(words_of(words))),
        )

    if content.startswith(xls.SIGNATURE):
        return xls.read(content)
    if name.lower().endswith((".xlsx", ".ods")) and not content.startswith(b"PK"):
        refuse(_("The workbook is damaged. Open it in Excel and save it again as .xlsx."))
    if re.match(rb"\W*<(!doctype|html|table|meta)", content[:200], re.IGNORECASE):
        refuse(_("This is a web page. Open it in Excel and save it as .xlsx."))
    if not content.startswith(b"PK") or (name.lower().endswith(TEXT_TABLES) and content[2:3] != b"\x03"):
        return [from_csv(name, content)]
    parts = archives.unpack(content)
    if "[Content_Types].xml" in parts:
        return xlsx.read(content, parts)
    if parts.get("mimetype", b"").startswith(ods.MEDIA_TYPE):
        return ods.read(content, parts)
    files = {file: data for file, data in parts.items() if not PurePath(file).name.startswith(".")}
    if not files or not all(file.lower().endswith(TEXT_TABLES) for file in files):
        refuse(_("Only CSV files can be imported together or in a ZIP file. Save other spreadsheets as .xlsx."))
    # Programs write a file for each table, even one with no rows.
    filled = {file: data for file, data in files.items() if data.strip(b"\xef\xbb\xbf \r\n")} or files
    code_page(filled.values(), interview)
    return [from_csv(file, data) for file, data in filled.items()]
