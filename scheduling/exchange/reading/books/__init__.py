"""Each kind of workbook, as sheets of cells."""
