"""The timetable solver. It knows nothing of Django, except in `solver.tasks`. docs/api.md lists what is public."""
