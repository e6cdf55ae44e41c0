"""Excel's old .xls. xlrd is the one reader that gives the fills, which availability grids are painted with."""

from __future__ import annotations

import io

import xlrd

from scheduling import limits
from scheduling.exchange.imported import BadInput, refuse
from scheduling.exchange.reading.cells import Sheet
from solver.messages import gettext_noop as _

SIGNATURE = b"\xd0\xcf\x11\xe0"
WHITE = (255, 255, 255)


def fills(book: xlrd.Book) -> list[str]:
    """RRGGBB for each style, or nothing for no fill or a white one."""
    grounds = (style.background for style in book.xf_list)
    found = (book.colour_map.get(x.pattern_colour_index) if x and x.fill_pattern else None for x in grounds)
    return [bytes(rgb).hex().upper() if rgb and rgb != WHITE else "" for rgb in found]


def read_sheet(book: xlrd.Book, source: xlrd.sheet.Sheet, colours: list[str]) -> Sheet:
    sheet = Sheet(source.name, hidden=bool(source.visibility))
    if sum(map(source.row_len, range(source.nrows))) > limits.XML_ELEMENTS:
        refuse(_("The file has more than %(most)d values, which no term needs."), most=limits.XML_ELEMENTS)
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            spot, value = (row + 1, column + 1), cell.value
            if cell.ctype == xlrd.XL_CELL_ERROR:
                sheet.faults.add(spot)
            elif cell.ctype == xlrd.XL_CELL_DATE:
                sheet.put_value(*spot, xlrd.xldate_as_datetime(float(value), book.datemode))
            else:
                sheet.put_value(*spot, bool(value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else value)
            if cell.xf_index is not None and colours[cell.xf_index]:
                sheet.colours[spot] = colours[cell.xf_index]
    for top, below, left, beyond in source.merged_cells:
        sheet.merge(top + 1, left + 1, below, beyond)
    rows, columns = source.rowinfo_map.values(), source.colinfo_map.values()
    sheet.has_hidden_cells = any(row.hidden for row in rows) or any(column.hidden for column in columns)
    return sheet


def read(content: bytes) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
        colours, found = fills(book), []
        for number in range(book.nsheets):
            found.append(read_sheet(book, book.sheet_by_index(number), colours))
            book.unload_sheet(number)
            if sum(len(sheet.texts) + len(sheet.colours) for sheet in found) > limits.XML_ELEMENTS:
                refuse(_("The file has more than %(most)d values, which no term needs."), most=limits.XML_ELEMENTS)
    except (BadInput, MemoryError):
        raise
    except Exception:  # xlrd raises nearly every kind for a damaged record.
        refuse(_("The workbook is damaged or has a password. Open it in Excel and save it as .xlsx, without one."))
    return found
