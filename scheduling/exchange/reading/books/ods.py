"""OpenDocument's .ods. calamine reads the values. It gives no fills or merges, and would unfold any repeated cell."""

from __future__ import annotations

import io
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from scheduling import limits
from scheduling.exchange.imported import BadInput, refuse
from scheduling.exchange.reading.archives import check_xml
from scheduling.exchange.reading.cells import Sheet
from solver.messages import gettext_noop as _

MEDIA_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
OFFICE, TABLE, STYLE, TEXT, FO = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "text", "xsl-fo-compatible")
)
CELLS = (f"{TABLE}table-cell", f"{TABLE}covered-table-cell")
MOST_PAINTED = 100  # Repeats of an empty cell or row whose fill is kept. A sheet's last ones repeat to its edge.
LARGEST_AREA = 2 * limits.CELLS  # calamine holds every cell up to the last.


def fills(*documents: Element) -> dict[str | None, str]:
    """RRGGBB for each style, or nothing for no fill or a white one. Parents come before their heirs."""
    found: dict[str | None, str] = {}
    for style in (style for document in documents for style in document.iter(f"{STYLE}style")):
        own = (x.get(f"{FO}background-color") for x in style.iter(f"{STYLE}table-cell-properties"))
        colour = next(own, None) or found.get(style.get(f"{STYLE}parent-style-name"), "")
        digits = colour.removeprefix("#").upper()
        if len(digits) == 6 and digits != "FFFFFF" and set(digits) <= set("0123456789ABCDEF"):
            found[style.get(f"{STYLE}name", "")] = digits
    return found


def count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(f"{TABLE}number-{attribute}", "1")))


def laid_out(elements: Iterator[Element], way: str) -> Iterator[tuple[int, int, Element]]:
    """Each with its first position and how often it repeats."""
    position = 1
    for element in elements:
        yield position, (repeats := count(element, f"{way}-repeated")), element
        position += repeats


def lay_out(table: Element, colours: dict[str | None, str]) -> tuple[Sheet, int]:
    """A sheet with all but its values, and the area that they take."""
    sheet, height, width, letters = Sheet(table.get(f"{TABLE}name", "")), 0, 0, 0
    usual = {
        column: line.get(f"{TABLE}default-cell-style-name")
        for first, repeats, line in laid_out(table.iter(f"{TABLE}table-column"), "columns")
        for column in range(first, min(first + repeats, limits.SHEET_COLUMNS))
    }
    for top, rows, line in laid_out(table.iter(f"{TABLE}table-row"), "rows"):
        for left, columns, cell in laid_out((cell for cell in line if cell.tag in CELLS), "columns"):
            if len(cell) or cell.get(f"{OFFICE}value-type"):
                height, width = top + rows - 1, max(width, left + columns - 1)
                spaces = sum(int(space.get(f"{TEXT}c", "1")) for space in cell.iter(f"{TEXT}s"))
                letters += rows * columns * (spaces + sum(map(len, cell.itertext())))
                sheet.check_size(height, width)
            if cell.get(f"{TABLE}formula"):
                sheet.formulas.add((top, left))
            if "error" in cell.attrib.values():
                sheet.faults.add((top, left))
            if (span := (count(cell, "rows-spanned"), count(cell, "columns-spanned"))) != (1, 1):
                sheet.merge(top, left, top + span[0] - 1, left + span[1] - 1)
            if max(rows, columns) <= MOST_PAINTED and colours and len(sheet.colours) < limits.CELLS:
                for spot in product(range(top, top + rows), range(left, left + columns)):
                    if colour := colours.get(cell.get(f"{TABLE}style-name") or usual.get(spot[1])):
                        sheet.colours[spot] = colour
    sheet.has_hidden_cells = any(x.get(f"{TABLE}visibility") in ("collapse", "filter") for x in table.iter())
    return sheet, max(height * width, letters * LARGEST_AREA // limits.UNPACKED_BYTES)


def read(content: bytes, parts: dict[str, bytes]) -> list[Sheet]:
    documents = [parts[name] for name in ("styles.xml", "content.xml") if name in parts]
    check_xml(*documents)
    try:
        roots = [ElementTree.fromstring(document) for document in documents]
        colours = fills(*roots)
        found = [lay_out(table, colours) for root in roots[-1:] for table in root.iter(f"{TABLE}table")]
        if sum(area for _sheet, area in found) > LARGEST_AREA:
            refuse(_("The file has more than %(most)d values, which no term needs."), most=LARGEST_AREA)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for (sheet, _area), about in zip(found, book.sheets_metadata, strict=True):
            sheet.hidden = about.visible != SheetVisibleEnum.Visible
            for row, values in enumerate(book.get_sheet_by_name(about.name).to_python(skip_empty_area=False), start=1):
                for column, value in enumerate(values, start=1):
                    sheet.put_value(row, column, None if value == "" else value)
    except BadInput:
        raise
    except (CalamineError, ParseError, DefusedXmlException, ValueError, LookupError, OSError):
        refuse(_("The workbook is damaged or has a password. Open it in Excel and save it as .xlsx, without one."))
    return [sheet for sheet, _area in found]
