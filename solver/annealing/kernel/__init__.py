"""The compiled code. The timetable in hand never breaks a hard rule: a lecture that does not fit waits."""
