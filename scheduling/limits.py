"""How large things may be. docs/limits.md repeats these for users."""

from solver.problem import MAX_PERIODS, MAX_WEEKS

MEGABYTE = 1024 * 1024

FILE_BYTES = 30 * MEGABYTE
PASTED_BYTES = 10 * MEGABYTE
UNPACKED_BYTES = 150 * MEGABYTE
FILES_AT_ONCE = 500
FORM_VALUES = 25_000  # A course may be shared by thousands of groups.
NESTING = 20
SHEET_ROWS = 500_000  # An enrolment list has one for each student and course.
SHEET_COLUMNS = 2_000
CELLS = 2_000_000
LISTED = 2_000_000  # Names in all the lists of one sheet.
XML_ELEMENTS = 2_000_000
WORKBOOK_ELEMENTS = 4_000_000  # Its sheets are read a row at a time, and a cell takes two or three.
ARCHIVE_MEMBERS = 2_000
HOLIDAYS = 1_000

NAME_LENGTH = 300
DAYS = 64
PERIODS = MAX_PERIODS
WEEKS = MAX_WEEKS
PATTERNS = 2_000  # Of weeks.
ITEMS = 20_000  # Of each of rooms, groups, teachers and courses.
STUDENTS = 100_000
COURSE_HOURS = 1_000
TERM_HOURS = 100_000
NUMBER = 1_000_000  # Any seat count, size or limit.
BOOKINGS = 5_000_000  # Hours, each counted once for every group and teacher that it keeps busy.
GRID = 40_000_000  # Periods in the week, times the rooms, groups, teachers and courses.

RULES = 50_000
NOTE_LENGTH = 2_000
RULE_SETS = 500_000  # One rule about all teachers has a set for each.
RULE_LECTURES = 10_000_000  # Lectures, each counted once for every set that it may belong to.
RULE_PAIRS = 50_000_000  # Pairs of lectures within a set, under the kinds that compare them two by two.

RUN_SECONDS = 3600
QUEUED_RUNS = 30
