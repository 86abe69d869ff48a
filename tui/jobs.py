"""Training or tuning in the background: its progress, and the way to stop it."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from smtdb.errors import Cancelled
from smtdb.progress import Progress, Task


class Stage(Task):
    def __init__(self, job: "Job", label: str, total: float | None) -> None:
        self._job, self._started = job, time.monotonic()
        self.label, self.total, self.done, self.remark = label, total, 0.0, ""

    def advance(self, amount: float = 1) -> None:
        self._job.stop_if_cancelled()
        self.done += amount

    def note(self, text: str) -> None:
        self.remark = text

    @property
    def seconds_left(self) -> float | None:
        if not self.total or not self.done:
            return None
        return (time.monotonic() - self._started) * max(self.total / self.done - 1, 0)


class Job(Progress):
    """The job's thread writes here, and the screen reads it a few times a second."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.log: list[str] = []
        self.stages: list[Stage] = []  # those under way
        self.is_running = True
        self.is_cancelled = False
        self.failure: str | None = None

    @contextmanager
    def task(self, label: str, total: float | None = None) -> Iterator[Task]:
        self.stop_if_cancelled()
        stage = Stage(self, label, total)
        self.stages.append(stage)
        try:
            yield stage
        finally:
            self.stages.remove(stage)
        self.log.append(f"✓ {label}  {stage.remark}")

    def say(self, message: str) -> None:
        self.log.append(message)

    def cancel(self) -> None:
        self.is_cancelled = True

    def stop_if_cancelled(self) -> None:
        if self.is_cancelled:
            raise Cancelled("stopped")

    def end(self, failure: str | None = None) -> None:
        self.is_running, self.failure = False, failure
