"""Terms and timetables in the words and shapes that people read. It needs no database."""
