"""The solver's edge: what a django-q2 worker does."""

from __future__ import annotations

import logging
import os
import threading
import time
import uuid
from functools import partial

from django.db import DatabaseError, close_old_connections

from scheduling.services import advice, post, runs, workers
from solver import pipeline
from solver.advice.adviser import advise
from solver.annealing.warmup import compile_kernel
from solver.messages import Contradiction

NAME = os.environ.get("PUVTT_WORKER") or uuid.uuid4().hex

logger = logging.getLogger(__name__)


def start_worker() -> None:
    """Report for duty at once, so that the page can say why the first run waits, and compile the kernel."""
    ready = threading.Event()

    def beat() -> None:
        while True:
            try:
                workers.beat(NAME, ready=ready.is_set())
                runs.wake_forgotten(NAME)
                post.wake_forgotten(NAME)
            except DatabaseError:
                logger.exception("The worker cannot reach the database.")
                close_old_connections()
            time.sleep(workers.BEAT.total_seconds())

    threading.Thread(target=beat, daemon=True).start()
    compile_kernel()
    ready.set()


def generate(run_id: int) -> None:
    job = runs.claim(run_id, NAME)
    if job is None:
        return
    logger.info("Run %d has started.", run_id)
    try:
        problem, options, start = job.prepare()
        if job.run.advising:
            allowed = partial(advice.may_ask, job.stored, job.run.programmes)
            found = advise(problem, options, start, progress=job.report, stop=job.stopped, may_ask=allowed)
            advice.finish(job, found.usual, found.pieces, found.tried, found.leads)
        else:
            result = pipeline.solve(problem, options, start, progress=job.report, stop=job.stopped, checkpoint=job.keep)
            job.finish(result)
    except Contradiction as error:
        job.fail(error.findings)
    except BaseException:  # django-q2's timeout is a SystemExit.
        job.fail(())
        raise
