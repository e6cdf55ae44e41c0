"""The `puvtt` command. Each subcommand imports what it needs, so that the quick ones start quickly."""

from __future__ import annotations

import argparse
import io
import os
import sys
from importlib.metadata import version
from pathlib import Path

from scheduling import disk
from solver.options import ADVICE_SECONDS, METHODS, Cooling, Options
from solver.score import DEFAULT_ORDER, EVERY_ORDER

SETTINGS = "puvtt_site.settings"


def port(text: str) -> int:
    if not 0 <= int(text) <= 65535:
        raise ValueError(text)
    return int(text)


def order(text: str) -> str:
    if text.upper() not in EVERY_ORDER:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not an order. Write ALL, or the letters G, C, T and optionally W in any order,"
            " such as WGCT, or PEOPLE"
        )
    return text.upper()


def parser() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(prog="puvtt", description="University timetabling.")
    main.add_argument("--version", action="version", version=f"puvtt {version('puvtt')}")
    commands = main.add_subparsers(dest="command", required=True)

    serve = commands.add_parser("serve", help="run the web application and its worker")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    serve.add_argument("--port", type=port, default=8000)
    serve.add_argument("--url", help="the public address, for the links that are handed out")
    serve.add_argument("--open", action="store_true", help="open it in the browser")
    serve.add_argument("--no-worker", action="store_true", help="leave the runs to `puvtt worker`")
    worker = commands.add_parser("worker", help="run a worker alone")
    backup = commands.add_parser("backup", help="save all the data to a new file, also while puvtt runs")
    restore = commands.add_parser("restore", help="replace all the data with a backup's")
    for stored in (backup, restore):
        stored.add_argument("file", type=Path, metavar="FILE")
    for stored in (serve, worker, backup, restore):
        stored.add_argument("--data", type=Path, help="the folder for the database and the secret key")

    solve = commands.add_parser("solve", help="make a timetable from a file, without a database")
    solve.add_argument("input", type=Path, metavar="IN")
    solve.add_argument("--out", type=Path, required=True, metavar="OUT.json")
    advise = commands.add_parser("advise", help="find the small changes to a file's data that would gain the most")
    advise.add_argument("input", type=Path, metavar="IN")
    advise.add_argument(
        "--out", type=Path, required=True, metavar="FOLDER", help="for a solved term file of each piece"
    )
    for searching, seconds in ((solve, Options.seconds), (advise, ADVICE_SECONDS)):
        searching.add_argument(
            "--order",
            type=order,
            help="PEOPLE (best for people: the sum of gaps and wishes), ALL (balanced: rooms too), CGT (fewest rooms),"
            " or any aims, most important first: G groups' gaps, C rooms, T teachers' gaps and, last unless given,"
            f" W wishes, as in WGCT (default: the term's own order, or else {DEFAULT_ORDER})",
        )
        searching.add_argument("--seconds", type=float, default=seconds, help="the time limit (default: %(default)s)")
        searching.add_argument("--seed", type=int, default=Options.seed)
    solve.add_argument("--repair", action="store_true", help="mend IN's timetable with the fewest moves")
    solve.add_argument("--xlsx", type=Path, metavar="FILE", help="also write the Excel schedules")
    solve.add_argument("--method", choices=METHODS, default=Options.method)
    paper = solve.add_argument_group("the schedule of --method paper")
    paper.add_argument("--initial-temperature", type=float, default=Cooling.initial_temperature)
    paper.add_argument("--final-temperature", type=float, default=Cooling.final_temperature)
    paper.add_argument("--cooling-factor", type=float, default=Cooling.cooling_factor)
    paper.add_argument("--chain-length", type=int, default=Cooling.chain_length)

    check = commands.add_parser("check", help="print a file's score and findings")
    check.add_argument("input", type=Path, metavar="IN")

    convert = commands.add_parser("convert", help="convert a term to another format, by OUT's extension")
    convert.add_argument("input", type=Path, metavar="IN")
    convert.add_argument(
        "out", type=Path, metavar="OUT", help=".json, .xlsx (data workbook), .zip (CSV tables), .csv (lectures) or .ics"
    )
    convert.add_argument("--into", type=Path, metavar="TERM", help="a term for IN's tables to add to and change")

    website = commands.add_parser("website", help="write a file's timetable as web pages that need no server")
    website.add_argument("input", type=Path, metavar="IN")
    website.add_argument("--out", type=Path, required=True, metavar="FOLDER", help="for index.html and the rest")
    website.add_argument("--no-teachers", action="store_true", help="leave out the teachers' pages and calendars")

    for reading in (solve, check, convert, advise, website):
        reading.add_argument("--language", choices=("en", "es"), default="en", help="of messages and exported files")
        reading.add_argument(
            "--answer",
            action="append",
            default=[],
            metavar="KEY=VALUE",
            help="replace a guess that a warning names, such as rules=competition for a .ctt file",
        )

    commands.add_parser("manage", help="run one of Django's management commands")
    return main


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file in its code page. A name that a console cannot show is no reason to fail.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    if argv[:1] == ["manage"]:
        from django.core.management import execute_from_command_line

        os.environ["DJANGO_SETTINGS_MODULE"] = SETTINGS
        execute_from_command_line(["puvtt manage", *argv[1:]])
        return 0
    arguments = parser().parse_args(argv)
    if "data" in arguments:
        os.environ["DJANGO_SETTINGS_MODULE"] = SETTINGS
        if arguments.data:
            os.environ["PUVTT_DATA"] = str(arguments.data)
        from puvtt_site import server

        return server.run(arguments)
    from puvtt_site import file_commands

    try:
        return file_commands.run(arguments)
    except OSError as error:  # Workbooks are put together in temporary files, too.
        if not disk.is_full(error):
            raise
        from django.utils import translation

        with translation.override(translation.get_supported_language_variant(arguments.language)):
            print(f"puvtt {arguments.command}: {translation.gettext(disk.FULL)}", file=sys.stderr)
        return 2
