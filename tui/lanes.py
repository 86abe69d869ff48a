"""Work off the UI's thread.

Textual's thread workers all run at once, and the app cannot exit before they end. A decoder's
search cannot be interrupted, so a lane runs one job at a time, skips those that a newer one has
overtaken, and never holds up the exit.
"""

import threading
import time
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from typing import Any, NamedTuple, TypeVar

from textual.dom import DOMNode

from smtdb.errors import Error

Result = TypeVar("Result")


class _Job(NamedTuple):
    generation: int
    work: Callable[[], Any]
    done: Callable[[Any], object]
    failed: Callable[[str], object]


def describe(failure: Exception) -> str:
    if isinstance(failure, Error):
        return str(failure)
    if isinstance(failure, OSError):
        return f"{failure.filename or 'input or output'}: {failure.strerror or failure}"
    return f"internal error ({failure!r})"


class Lane:
    """`done` gets the result and `failed` a message, on the UI's thread, while `owner` is alive."""

    def __init__(self, owner: DOMNode) -> None:
        self._owner = owner
        self._jobs: SimpleQueue[_Job | None] = SimpleQueue()
        self._thread: threading.Thread | None = None
        self._generation = 0
        self._unfinished = 0
        self._busy_since = 0.0

    @property
    def is_busy(self) -> bool:
        return self._unfinished > 0

    @property
    def seconds_busy(self) -> float:
        return time.monotonic() - self._busy_since if self.is_busy else 0.0

    def run(
        self,
        work: Callable[[], Result],
        done: Callable[[Result], object],
        failed: Callable[[str], object],
    ) -> None:
        """Do this in place of all that was asked before."""
        self.forget()
        self.queue(work, done, failed)

    def queue(
        self,
        work: Callable[[], Result],
        done: Callable[[Result], object],
        failed: Callable[[str], object],
    ) -> None:
        """Do this after all that was asked before."""
        if self._thread is None:
            post = self._owner.app.call_later
            self._thread = threading.Thread(target=self._serve, args=[post], daemon=True)
            self._thread.start()
        if not self.is_busy:
            self._busy_since = time.monotonic()
        self._unfinished += 1
        self._jobs.put(_Job(self._generation, work, done, failed))

    def forget(self) -> None:
        """Drop the waiting jobs, and the result of the one under way."""
        self._generation += 1

    def close(self) -> None:
        """End the thread, once it has done what was asked."""
        self._jobs.put(None)

    def has_ended(self, patience: float) -> bool:
        if self._thread is not None:
            self._thread.join(patience)
        return self._thread is None or not self._thread.is_alive()

    def _serve(self, post: Callable[..., object]) -> None:
        while (job := self._jobs.get()) is not None:
            report = None
            if job.generation == self._generation:
                try:
                    report = partial(job.done, job.work())
                except Exception as failure:
                    report = partial(job.failed, describe(failure))
            try:
                post(self._deliver, job, report)
            except RuntimeError:  # the app's event loop has closed
                return

    def _deliver(self, job: _Job, report: Callable[[], object] | None) -> None:
        self._unfinished -= 1
        if report and job.generation == self._generation and self._owner.is_attached:
            try:
                report()
            except Exception as failure:  # a row that anyone can UPDATE may hold anything
                job.failed(describe(failure))
