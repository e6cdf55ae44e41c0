"""`puvtt advise`: what is worth asking for, with a term file that shows each gain."""

from __future__ import annotations

import json
import sys
from argparse import Namespace

from puvtt_site.files import COMPLETE, UNUSABLE, interruptible, make_folder, read, warn, write
from scheduling.exchange import term_file
from scheduling.presenting.wording import text
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.options import Options


def advise(arguments: Namespace) -> int:
    try:
        options = Options(
            **{key: x for key in ("order", "seconds", "seed") if (x := getattr(arguments, key)) is not None}
        )
    except ValueError as error:
        print(f"puvtt advise: {error}", file=sys.stderr)
        return UNUSABLE
    imported = read(arguments.input, arguments.answer)
    problem, options = imported.problem, options.for_term(imported.problem)
    make_folder(arguments.out)
    from solver.advice import adviser

    with interruptible() as interrupted:
        advice = adviser.advise(problem, options, imported.timetable, stop=interrupted)
    pieces = []
    for number, piece in enumerate(advice.pieces, start=1):
        said = {
            "file": f"{number}.json",
            "message": text(piece.sentence(problem, advice.usual)),
            "request": piece.request.to_json(),
            "gain": piece.gains(advice.usual),
        }
        report = term_file.report(piece.score, ()) | {"order": options.order, "advice": said}
        write(
            arguments.out / f"{number}.json", term_file.write(piece.request.granted(problem), piece.timetable, report)
        )
        pieces.append(said | {"score": report["score"]})
    if (older := arguments.out / f"{len(pieces) + 1}.json").exists():
        warn(older, [say(_("This file, and any with a higher number, is not part of this advice."))])
    unchanged = term_file.report(advice.usual, ())["score"]
    print(json.dumps({"order": options.order, "score": unchanged, "advice": pieces}, ensure_ascii=False, indent=1))
    return COMPLETE
