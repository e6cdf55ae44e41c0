"""Our own tables of students and option sets, and the roles that only such tables have."""

from solver.messages import gettext_noop as _

STUDENTS, OPTION_SETS = "students", "option_sets"
TITLES = {STUDENTS: _("Students"), OPTION_SETS: _("Option sets")}
LABELS = {
    "student": _("Student"),
    "student_id": _("Student's number"),
    "choice": _("One of the student's courses"),
    "mark": _("A mark for the course in its heading"),
    "roll": _("Students of the course in its heading"),
    "by_hand": _("Given by hand"),
    "option_set": _("Option set"),
    "apart": _("Kept apart"),
    "dealt": _("Dealt out"),
    "status": _("Compulsory or elective"),
    "standing": _("Enrolled or withdrawn"),
}
# For each table, its columns and the field that each fills.
COLUMNS = {
    STUDENTS: {"student": "id", "group": "groups", "course": "courses", "by_hand": "held"},
    OPTION_SETS: {"option_set": "id", "course": "courses", "group": "groups", "apart": "apart", "dealt": "dealt"},
}
