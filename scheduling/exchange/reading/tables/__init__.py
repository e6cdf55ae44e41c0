"""Our own tables: the sheets of the data workbook, CSV files, and cells pasted from a spreadsheet."""
