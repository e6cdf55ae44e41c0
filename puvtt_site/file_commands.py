"""The subcommands that work on files and need no database."""

from __future__ import annotations

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence

import django
from django.conf import settings
from django.utils import translation

from puvtt_site import guesses, language
from puvtt_site.advise_command import advise
from puvtt_site.corrections import KEEP, REMOVE, correct
from puvtt_site.files import (
    COMPLETE,
    INCOMPLETE,
    UNUSABLE,
    check_writable,
    interruptible,
    read,
    warn,
    warn_of_weekdays,
    write,
)
from puvtt_site.website_command import write_website
from scheduling.exchange import formats, term_file
from scheduling.exchange.imported import BadInput, Unsettled, refuse
from scheduling.exchange.writing import calendars
from scheduling.presenting.schedules import Schedules
from solver.messages import Contradiction, Finding, say
from solver.messages import gettext_noop as _
from solver.options import Cooling, Options
from solver.preparation import findings
from solver.rules import OVER_RULES, WISHES, Violation, violations
from solver.score import Score


def solve(arguments: Namespace) -> int:
    try:
        cooling = Cooling(
            arguments.initial_temperature, arguments.final_temperature, arguments.cooling_factor, arguments.chain_length
        )
        given = {key: getattr(arguments, key) for key in ("order", "seconds", "seed", "repair", "method")}
        options = Options(cooling=cooling, **{key: value for key, value in given.items() if value is not None})
    except ValueError as error:
        print(f"puvtt solve: {error}", file=sys.stderr)
        return UNUSABLE
    imported = read(arguments.input, arguments.answer)
    options = options.for_term(imported.problem)
    for path in filter(None, (arguments.out, arguments.xlsx)):
        check_writable(path)
    from solver import pipeline

    with interruptible() as interrupted:
        result = pipeline.solve(imported.problem, options, imported.timetable, stop=interrupted)
    report = term_file.report(result.score, result.findings)
    report |= {
        "bounds": dict(result.bounds),
        "optimal": result.optimal,
        "order": options.order,
        "seconds": round(result.seconds, 2),
    }
    write(arguments.out, term_file.write(imported.problem, result.timetable, report))
    if arguments.xlsx:
        from scheduling.exchange.writing import excel_schedules

        write(arguments.xlsx, excel_schedules.write(Schedules(imported.problem, result.timetable)))
    print(json.dumps(report, ensure_ascii=False, indent=1))
    return COMPLETE if result.score.complete else INCOMPLETE


def rules_not_kept(broken: Sequence[Violation]) -> Iterator[Finding]:
    yield from (Finding("over_rule", item.message) for item in broken if item.measure == OVER_RULES)
    for item in broken:
        if item.measure == WISHES:
            yield Finding("wish", say(_("%(fault)s It costs %(cost)d."), fault=item.message, cost=item.amount))


def check(arguments: Namespace) -> int:
    imported = read(arguments.input, arguments.answer)
    problem, timetable = imported.problem, imported.timetable
    broken = violations(problem, timetable)
    found = Score.of(problem, timetable, broken)
    told = [*findings.check(problem, timetable), *rules_not_kept(broken)]
    fatal = [finding for finding in told if finding.code == "contradiction"]
    print(json.dumps(term_file.report(found, told), ensure_ascii=False, indent=1))
    if fatal:
        raise Contradiction(fatal)
    return COMPLETE if found.complete else INCOMPLETE


def convert(arguments: Namespace) -> int:
    suffix = arguments.out.suffix.lower()
    if suffix not in (*formats.WRITERS, ".ics"):
        refuse(
            _("%(path)s should end in one of %(endings)s."),
            path=str(arguments.out),
            endings=", ".join([*formats.WRITERS, ".ics"]),
        )
    base = read(arguments.into) if arguments.into else None
    answers = [answer for answer in arguments.answer if not base or answer not in (KEEP, REMOVE)]
    imported = read(arguments.input, answers, base)
    problem, timetable = imported.problem, imported.timetable
    if base:
        result = correct(arguments.input, base, imported, remove_missing=REMOVE in arguments.answer)
        problem, timetable = result.problem, result.timetable
    if suffix == ".ics":
        warn_of_weekdays(arguments.input, problem)
        write(
            arguments.out,
            calendars.write(Schedules(problem, timetable), timetable.lectures, problem.name, problem.name),
        )
    else:
        write(arguments.out, formats.WRITERS[suffix](problem, timetable))
    return COMPLETE


def run(arguments: Namespace) -> int:
    if not settings.configured:
        os.environ.pop("DJANGO_SETTINGS_MODULE", None)
        settings.configure(**{name: value for name, value in vars(language).items() if name.isupper()})
        django.setup()
    with translation.override(translation.get_supported_language_variant(arguments.language)):
        return dispatch(arguments)


def dispatch(arguments: Namespace) -> int:
    commands = {"solve": solve, "check": check, "convert": convert, "advise": advise, "website": write_website}
    try:
        return commands[arguments.command](arguments)
    except BadInput as error:
        warn(arguments.input, error.messages)
        warn(arguments.input, guesses.ways_to_settle(error) if isinstance(error, Unsettled) else ())
    except Contradiction as error:
        warn(arguments.input, (finding.message for finding in error.findings))
    return UNUSABLE
