"""The record of every job, and the transaction that makes a job atomic."""

import getpass
import json
import os
import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from smtdb.errors import Cancelled, Error
from smtdb.store.database import Store
from smtdb.store.settings import parse_json


@dataclass
class Job:
    id: int
    kind: str
    status: str  # running, done, failed or interrupted
    settings: dict[str, Any]
    started_at: str
    finished_at: str | None = None
    report: dict[str, Any] = field(default_factory=dict)  # the job's own account of what it did


@contextmanager
def running(store: Store, kind: str, settings: Mapping[str, Any]) -> Iterator[Job]:
    """Hold the model for one job. Its rows and its `done` appear in one commit.

    The `running` row is committed first, so that a second writer can be told who is at work.
    """
    started = _now()
    with store.writing():
        # We hold the write lock, so a job that still claims to run has died.
        store.execute("UPDATE jobs SET status = 'interrupted' WHERE status = 'running'")
        cursor = store.execute(
            "INSERT INTO jobs (kind, status, settings, started_at, holder)"
            " VALUES (?, 'running', ?, ?, ?)",
            [kind, json.dumps(settings, default=str), started, _this_process()],
        )
    job = Job(cursor.lastrowid or 0, kind, "running", dict(settings), started)
    try:
        with store.writing():
            yield job
            _finish(store, job, "done")
    except BaseException as failure:
        stopped = isinstance(failure, KeyboardInterrupt | Cancelled)
        job.report = {} if stopped else {"error": str(failure)}
        with suppress(Error):  # a full disk has no room for this either
            _finish(store, job, "interrupted" if stopped else "failed")
        raise


def _finish(store: Store, job: Job, status: str) -> None:
    job.status, job.finished_at = status, _now()
    store.execute(
        "UPDATE jobs SET status = ?, finished_at = ?, report = ?, holder = NULL"
        " WHERE id = ? AND status <> 'done'",
        [status, job.finished_at, json.dumps(job.report), job.id],
    )


def history(store: Store) -> list[Job]:
    rows = store.rows(
        "SELECT id, kind, status, settings, started_at, finished_at, report FROM jobs ORDER BY id"
    )
    return [
        Job(id, kind, status, parse_json(store, settings), start, end, parse_json(store, report))
        for id, kind, status, settings, start, end, report in rows
    ]


def last_done(store: Store, kind: str) -> Job | None:
    done = [job for job in history(store) if job.kind == kind and job.status == "done"]
    return done[-1] if done else None


def _now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _this_process() -> str:
    try:
        user = getpass.getuser()
    except (KeyError, OSError):
        user = "someone"
    return f"{user}@{platform.node()} (process {os.getpid()})"
