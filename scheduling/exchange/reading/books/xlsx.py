"""Excel's .xlsx.

openpyxl's own loaders fill in every cell up to the last one and every cell of a merged range, so a file of a few
kilobytes can take gigabytes. Its sheet parser yields only the cells that are there.
"""

from __future__ import annotations

import colorsys
import io
import re
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl import load_workbook
from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.worksheet.merge import MergeCells
from openpyxl.xml.constants import SHEET_MAIN_NS

from scheduling import limits
from scheduling.exchange.imported import BadInput, refuse
from scheduling.exchange.reading.archives import check_xml, pack
from scheduling.exchange.reading.cells import Sheet
from solver.messages import gettext_noop as _

MAIN = f"{{{SHEET_MAIN_NS}}}"
THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")
# Strict Open XML differs, as far as cells go, only in these names.
STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
    b"http://purl.oclc.org/ooxml/drawingml/": b"http://schemas.openxmlformats.org/drawingml/2006/",
}

warnings.filterwarnings("ignore", module="openpyxl")  # About features that are not read.


def fill_colour(book: Any, style: int) -> str:
    """RRGGBB, or nothing for no fill or a white one."""
    fill = book._fills[book._cell_styles[style].fillId]
    if not getattr(fill, "patternType", None):
        return ""
    colour, rgb = fill.fgColor, "FFFFFF"
    if colour.type == "rgb":
        rgb = colour.rgb[-6:]
    elif colour.type == "indexed" and colour.indexed < len(palette := book._colors or COLOR_INDEX):
        rgb = palette[colour.indexed][-6:]
    elif colour.type == "theme" and colour.theme < len(THEME_ORDER):
        pattern = rf':{THEME_ORDER[colour.theme]}>.{{0,200}}?(?:val|lastClr)="([0-9A-Fa-f]{{6}})"'
        found = re.search(pattern, (book.loaded_theme or b"").decode("utf-8", "ignore"), re.S)
        rgb = found[1] if found else rgb
    if colour.tint:
        hue, light, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(rgb)))
        light += colour.tint * (light if colour.tint < 0 else 1 - light)
        rgb = bytes(round(255 * part) for part in colorsys.hls_to_rgb(hue, light, saturation)).hex()
    return "" if rgb.upper() == "FFFFFF" else rgb.upper()


def cells_in(parser: Any) -> Iterator[dict[str, Any]]:
    """Its own loop goes through defusedxml, at a third of the speed. `check_xml` has already refused entities."""
    for _event, element in iterparse(parser.source):
        if element.tag == f"{MAIN}row":
            yield from parser.parse_row(element)[1]
            element.clear()
        elif element.tag == f"{MAIN}col":
            parser.parse_column_dimensions(element)
        elif element.tag == f"{MAIN}mergeCells":
            parser.merged_cells = MergeCells.from_tree(element)  # type: ignore[arg-type]


def read_sheet(book: Any, source: Any, xml: bytes) -> Sheet:
    check_xml(xml, most=limits.WORKBOOK_ELEMENTS)  # A sheet may lie among the pictures, which were not checked.
    sheet, colour_of = Sheet(source.title), cache(lambda style: fill_colour(book, style))

    def parser(*, results: bool) -> Any:
        formats = {"date_formats": book._date_formats, "timedelta_formats": book._timedelta_formats}
        return WorkSheetParser(io.BytesIO(xml), source._shared_strings, results, book.epoch, **formats)

    values, with_result = parser(results=True), set()
    for cell in cells_in(values):
        spot, value = (cell["row"], cell["column"]), cell["value"]
        sheet.put_value(*spot, value)
        if value is not None or cell["data_type"] == "str":
            with_result.add(spot)
        if cell["data_type"] == "e":
            sheet.faults.add(spot)
        if colour := colour_of(cell["style_id"]):
            sheet.colours[spot] = colour
    if re.search(rb"<(\w+:)?f[ >/]", xml):
        cells = cells_in(parser(results=False))
        sheet.formulas = {(cell["row"], cell["column"]) for cell in cells if cell["data_type"] == "f"}
        sheet.faults |= sheet.formulas - with_result
    for area in values.merged_cells.mergeCell if values.merged_cells else ():
        left, top, right, bottom = area.bounds
        sheet.merge(top, left, bottom, right)
    sheet.hidden = source.sheet_state != "visible"
    lines = (*values.row_dimensions.values(), *values.column_dimensions.values())
    sheet.has_hidden_cells = any(line.get("hidden") in ("1", "true") for line in lines)
    return sheet


def read(content: bytes, parts: dict[str, bytes]) -> list[Sheet]:
    """`parts` is the file unpacked."""
    check_xml(*(part for name, part in parts.items() if "/media/" not in name), most=limits.WORKBOOK_ELEMENTS)
    check_xml(*(part for name, part in parts.items() if "/media/" not in name and "/worksheets/" not in name))
    if any(name in parts.get("xl/workbook.xml", b"") for name in STRICT):
        for strict, usual in STRICT.items():
            parts = {name: part.replace(strict, usual) for name, part in parts.items()}
        content = pack(parts)
    try:
        book: Any = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
        sources = {source._worksheet_path: source for source in book.worksheets}
        return [read_sheet(book, source, parts[path]) for path, source in sources.items()]
    except (BadInput, MemoryError):
        raise
    except Exception:  # openpyxl raises nearly every kind for a damaged part.
        refuse(_("The workbook is damaged. Open it in Excel and save it again as .xlsx."))
