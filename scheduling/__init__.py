"""The Django application: terms, timetables, files and pages."""
