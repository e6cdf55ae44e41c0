"""From the lessons of a finished timetable, in any format, to a term."""
