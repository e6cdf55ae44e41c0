"""Judging and proposing changes to a timetable by hand. It needs no database."""
