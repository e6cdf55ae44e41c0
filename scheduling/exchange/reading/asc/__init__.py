"""Exports of aSc Timetables."""
