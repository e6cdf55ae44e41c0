"""The planning workbook as directors keep it: a load matrix, and a coloured grid for each teacher."""
