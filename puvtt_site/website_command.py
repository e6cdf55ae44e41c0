"""`puvtt website`: a file's timetable as static pages in a folder."""

from __future__ import annotations

from argparse import Namespace

from puvtt_site.files import COMPLETE, make_folder, read, remove, warn, warn_of_weekdays, write
from scheduling.exchange.imported import plain, refuse
from scheduling.exchange.term_file import frozen
from scheduling.exchange.writing import calendars, website
from scheduling.presenting.schedules import Schedules
from solver.messages import gettext_noop as _
from solver.messages import say


def write_website(arguments: Namespace) -> int:
    imported = read(arguments.input, arguments.answer)
    problem, timetable = imported.problem, imported.timetable
    if not timetable.lectures:
        refuse(_("The file has no timetable. Make one with puvtt solve first."))
    if warning := Schedules(problem, timetable).warning:
        warn(arguments.input, [plain(warning)])
    if not calendars.possible(problem):
        warn(arguments.input, [say(_("Calendars are left out: they need the term's dates, and at most seven days."))])
    warn_of_weekdays(arguments.input, problem)
    schedules = frozen.schedules_in(frozen.frozen_data(problem, timetable))
    files = website.files(schedules, problem.name, teachers=not arguments.no_teachers)
    make_folder(arguments.out)
    for name, content in files.items():
        write(arguments.out / name, content)
    # An earlier export's page of a teacher must not stay on show.
    for path in list(arguments.out.iterdir()):
        if website.SCHEDULE_FILE.fullmatch(path.name) and path.name not in files:
            remove(path)
    return COMPLETE
