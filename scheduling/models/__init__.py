from scheduling.models.former_items import FormerItem
from scheduling.models.letters import Letter
from scheduling.models.rules import Rule
from scheduling.models.runs import Advice, Run, Worker
from scheduling.models.sharing import Invitation, Link, Publication, SavedReading, Upload
from scheduling.models.steps import Step
from scheduling.models.students import Cohort, OptionSet
from scheduling.models.submissions import Submission
from scheduling.models.terms import Course, Group, Item, Programme, Room, Subject, Teacher, Term
from scheduling.models.versions import Edit, FixedStaff, Lecture, Staffing, Version

__all__ = [
    "Advice",
    "Cohort",
    "Course",
    "Edit",
    "FixedStaff",
    "FormerItem",
    "Group",
    "Invitation",
    "Item",
    "Lecture",
    "Letter",
    "Link",
    "OptionSet",
    "Programme",
    "Publication",
    "Room",
    "Rule",
    "Run",
    "SavedReading",
    "Staffing",
    "Step",
    "Subject",
    "Submission",
    "Teacher",
    "Term",
    "Upload",
    "Version",
    "Worker",
]
