"""Translating many lines with the help of other processes.

Python's share of each sentence holds the GIL, so threads alone stop gaining at about two. Once the
input proves long, each further thread hands its lines to a process of its own. A helper is only a
short cut: whatever it fails to translate is translated here, so errors are raised here too.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from smtdb.parallel import Workers, batches_as_ready
from smtdb.translation.options import DecodeOptions
from smtdb.translation.results import Translation

Line = tuple[str, Any]  # a text, and its tree or None
Lists = list[list[Translation]]

MOST_HELPERS = 7  # each has a cache of its own
LONG_INPUT_LINES = 300
_LONG_INPUT_SECONDS = 2.0
_BATCH_SECONDS = 0.08
_MOST_LINES_AT_ONCE = 64


class Brief(NamedTuple):
    """All that a helper needs to know."""

    model: Path
    options: DecodeOptions
    nbest: int


class Helper:
    """A process that answers each pickled batch of lines, and ends when its input does."""

    def __init__(self, brief: Brief) -> None:
        # Not multiprocessing: a fork is unsafe with SQLite, and a spawn reruns the user's script.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from smtdb.api.helping import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": _search_path()},
        )
        self._brief = brief

    def prepare(self, line: Line) -> bool:
        """Wait until it has opened the model and loaded its kernels."""
        return bool(self._ask((self._brief, line)))

    def translate(self, lines: list[Line]) -> Lists:
        """Those before the first that fails."""
        return self._ask(lines)

    def _ask(self, question: object) -> Lists:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            requests.write(pickle.dumps(question))
            requests.flush()
            answer: Lists = pickle.load(answers)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return []
        return answer

    def close(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:
            pass


def _search_path() -> str:
    return os.pathsep.join(map(os.path.abspath, sys.path))


class Team:
    def __init__(self, translate: Callable[[Line], list[Translation]], brief: Brief) -> None:
        self._translate, self._brief = translate, brief
        self._lock = threading.Lock()
        self._helpers: list[Helper] = []
        self._idle: list[Helper] = []
        self._wanted = self._running = self._read = self._done = 0
        self._seconds = 0.0
        self._closed = False

    def nbest(self, lines: Iterable[Line], workers: Workers) -> Iterator[list[Translation]]:
        """In order, each soon after it is ready."""
        if workers.is_serial:
            yield from map(self._translate, lines)
            return
        if Path(sys.executable or "").name.lower().startswith("python"):  # not a host program
            self._wanted = min(workers.count - 1, MOST_HELPERS)
        try:
            for lists, failure in workers.stream(self._work_on, self._batches(lines)):
                yield from lists
                if failure:
                    raise failure
        finally:
            self._close()

    def _batches(self, lines: Iterable[Line]) -> Iterator[list[Line]]:
        """Large enough to be worth sending, and small enough to share out evenly."""
        for ready in batches_as_ready(self._counted(lines), _MOST_LINES_AT_ONCE, LONG_INPUT_LINES):
            while ready:
                size = 1 + int(_BATCH_SECONDS * self._done / (self._seconds or 1))
                yield ready[:size]
                ready = ready[size:]

    def _counted(self, lines: Iterable[Line]) -> Iterator[Line]:
        for line in lines:
            self._read += 1
            yield line

    def _work_on(self, lines: list[Line]) -> tuple[Lists, Exception | None]:
        started = time.perf_counter()
        with self._lock:
            helper = self._idle.pop() if self._idle else None
            self._running += 1
        lists = helper.translate(lines) if helper else []
        is_sound = len(lists) == len(lines)
        try:
            while len(lists) < len(lines) and not self._closed:
                lists.append(self._translate(lines[len(lists)]))
        except Exception as failure:
            return lists, failure
        with self._lock:
            self._idle += [helper] if helper and is_sound else []
            self._done += len(lines)
            self._seconds += time.perf_counter() - started
            is_long = self._read >= LONG_INPUT_LINES or self._seconds >= _LONG_INPUT_SECONDS
            if is_long and self._running > 1:
                self._recruit(lines[0])
            self._running -= 1
        return lists, None

    def _recruit(self, line: Line) -> None:
        """By now a line has been translated here, so no helper has to compile."""
        while self._wanted and not self._closed:
            self._wanted -= 1
            with suppress(OSError):
                self._helpers.append(helper := Helper(self._brief))
                threading.Thread(target=self._admit, args=(helper, line), daemon=True).start()

    def _admit(self, helper: Helper, line: Line) -> None:
        if helper.prepare(line):
            with self._lock:
                self._idle.append(helper)

    def _close(self) -> None:
        with self._lock:
            self._closed = True
        for helper in self._helpers:
            helper.close()
