"""Reading a workbook into sheets of cells.

openpyxl's own loaders fill in every cell up to the last one and every cell of a merged range, so a file of a few
kilobytes can take gigabytes. Its sheet parser yields only the cells that are there.
"""

from __future__ import annotations

import colorsys
import io
import re
import warnings
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import product
from typing import Any

from openpyxl import load_workbook
from openpyxl.styles.colors import COLOR_INDEX
from openpyxl.worksheet._reader import WorkSheetParser

from scheduling import limits
from scheduling.exchange.archives import check_xml
from scheduling.exchange.cells import Sheet, tidy
from scheduling.exchange.imported import BadInput, refuse
from scheduling.exchange.week import clock
from solver.messages import gettext_noop as _

THEME_ORDER = ("lt1", "dk1", "lt2", "dk2", *(f"accent{n}" for n in range(1, 7)), "hlink", "folHlink")
LARGEST_MERGE = 5_000

warnings.filterwarnings("ignore", module="openpyxl")  # About features that are not read.


def as_text(value: Any) -> str:
    if isinstance(value, datetime):
        value = value.time() if value.year < 1905 else value.date()
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return clock(round(value.total_seconds() / 60))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return tidy(str(value))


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


def read_sheet(book: Any, source: Any, xml: bytes) -> Sheet:
    sheet, colour_of = Sheet(source.title), cache(lambda style: fill_colour(book, style))

    def parser(*, results: bool) -> Any:
        formats = {"date_formats": book._date_formats, "timedelta_formats": book._timedelta_formats}
        return WorkSheetParser(io.BytesIO(xml), source._shared_strings, results, book.epoch, **formats)

    values, with_result = parser(results=True), set()
    for cell in (cell for _row, cells in values.parse() for cell in cells):
        spot, value = (cell["row"], cell["column"]), cell["value"]
        if value is not None and (words := as_text(value)):
            sheet.put(*spot, words)
        if value is not None or cell["data_type"] == "str":
            with_result.add(spot)
        if cell["data_type"] == "e":
            sheet.faults.add(spot)
        elif isinstance(value, date) and value.year >= 1905:
            sheet.dates.add(spot)
        if colour := colour_of(cell["style_id"]):
            sheet.colours[spot] = colour
    if re.search(rb"<(\w+:)?f[ >/]", xml):
        cells = (cell for _row, cells in parser(results=False).parse() for cell in cells)
        sheet.formulas = {(cell["row"], cell["column"]) for cell in cells if cell["data_type"] == "f"}
        sheet.faults |= sheet.formulas - with_result
    for area in values.merged_cells.mergeCell if values.merged_cells else ():
        left, top, right, bottom = area.bounds
        if (right - left + 1) * (bottom - top + 1) <= LARGEST_MERGE and len(sheet.merged) < limits.CELLS:
            sheet.merged.update(dict.fromkeys(product(range(top, bottom + 1), range(left, right + 1)), (top, left)))
    return sheet


def read(content: bytes, parts: dict[str, bytes]) -> list[Sheet]:
    """`parts` is the file unpacked. Hidden sheets are left out."""
    check_xml(*(part for name, part in parts.items() if "/media/" not in name))
    try:
        book: Any = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
        visible = {source._worksheet_path: source for source in book.worksheets if source.sheet_state == "visible"}
        return [read_sheet(book, source, parts[path]) for path, source in visible.items()]
    except (BadInput, MemoryError):
        raise
    except Exception:  # openpyxl raises nearly every kind for a damaged part.
        refuse(_("The workbook is damaged. Open it in Excel and save it again as .xlsx."))
