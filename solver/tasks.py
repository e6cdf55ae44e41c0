"""The solver's edge: what a django-q2 worker does."""

from __future__ import annotations

import logging
import os
import threading
import time
import uuid
from collections.abc import Sequence
from functools import partial
from itertools import count

from django.conf import settings
from django.db import DatabaseError, InterfaceError, OperationalError, close_old_connections

from scheduling import disk
from scheduling.services import advice, mailing, runs, workers
from scheduling.services.jobs import Job
from solver import pipeline
from solver.advice.adviser import advise
from solver.annealing.warmup import compile_kernel
from solver.messages import Contradiction, Finding, say

NAME = os.environ.get("PUVTT_WORKER") or uuid.uuid4().hex

logger = logging.getLogger(__name__)


def log(trouble: str, error: BaseException) -> None:
    if disk.is_full(error, settings.DATA_DIR):
        logger.error("%s %s", trouble, disk.FULL)
    else:
        logger.error(trouble, exc_info=error)


def start_worker() -> None:
    """Report for duty at once, so that the page can say why the first run waits, and compile the kernel."""
    ready = threading.Event()

    def beat() -> None:
        while True:
            try:
                workers.beat(NAME, ready=ready.is_set())
                runs.wake_forgotten(NAME)
                mailing.wake_forgotten(NAME)
            except DatabaseError as error:
                log("The worker cannot reach the database.", error)
                close_old_connections()
            time.sleep(workers.BEAT.total_seconds())

    threading.Thread(target=beat, daemon=True).start()
    compile_kernel()
    ready.set()


def fail(job: Job, findings: Sequence[Finding]) -> None:
    """However long the database takes to accept it: the run of a living worker would stay running for ever."""
    for attempt in count():
        try:
            return job.fail(findings)
        except (OperationalError, InterfaceError) as error:
            if not attempt:
                log(f"The end of run {job.run.pk} cannot be saved yet.", error)
            close_old_connections()
            time.sleep(workers.BEAT.total_seconds())


def generate(run_id: int) -> None:
    job = runs.claim(run_id, NAME)
    if job is None:
        return
    logger.info("Run %d has started.", run_id)
    try:
        problem, options, start = job.prepare()
        if job.run.advising:
            allowed = partial(advice.may_ask, job.stored, job.run.programmes)
            show = partial(advice.show, job)
            found = advise(problem, options, start, progress=job.report, stop=job.stopped, may_ask=allowed, so_far=show)
            advice.finish(job, found.usual, found.pieces, found.tried, found.leads)
        else:
            result = pipeline.solve(problem, options, start, progress=job.report, stop=job.stopped, checkpoint=job.keep)
            job.finish(result)
    except Contradiction as error:
        fail(job, error.findings)
    except Exception as error:
        log(f"Run {run_id} has failed.", error)
        full = disk.is_full(error, settings.DATA_DIR) and hasattr(job, "stored")  # Findings need the term.
        fail(job, [Finding("disk_full", say(disk.FULL))] if full else ())
