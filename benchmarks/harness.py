"""Timing whole commands, in seconds and in yardsticks."""

import lzma
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

SHARED = Path(os.environ.get("SMTDB_SHARED", Path(__file__).resolve().parents[2] / "shared"))


class Run(NamedTuple):
    seconds: float
    peak_mb: float
    out: str  # empty if it went to a file

    def then(self, next: "Run") -> "Run":
        return Run(self.seconds + next.seconds, max(self.peak_mb, next.peak_mb), next.out)


@cache
def yardstick() -> float:
    """The seconds that one core takes to compress Multi30k's German: the least of three tries."""
    text = (SHARED / "data/multi30k/train.de").read_bytes()
    times = []
    for _ in range(3):
        started = time.perf_counter()
        lzma.compress(text, preset=6)
        times.append(time.perf_counter() - started)
    return min(times)


def run(command: Sequence[object], stdin: Path | None = None, stdout: Path | None = None) -> Run:
    with ExitStack() as files:
        source = files.enter_context((stdin or Path(os.devnull)).open("rb"))
        kept = files.enter_context(tempfile.TemporaryFile())
        sink = files.enter_context(stdout.open("wb")) if stdout else kept
        log = files.enter_context(tempfile.TemporaryFile())
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdin=source, stdout=sink, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{log.read().decode()}")
        kept.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, megabytes, kept.read().decode())


def smtdb(*arguments: object, stdin: Path | None = None, stdout: Path | None = None) -> Run:
    return run([sys.executable, "-m", "smtdb", *arguments], stdin, stdout)


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="smtdb-benchmark-") as folder:
        yield Path(folder)


def report(label: str, value: float, unit: str = "") -> None:
    """Print a figure. Seconds are shown in yardsticks too."""
    figure = f"{value:,}" if isinstance(value, int) else f"{value:,.{3 if value < 1 else 2}f}"
    yardsticks = f"  = {value / yardstick():.3g} yardsticks" if unit == "s" else ""
    print(f"{label:<64}{figure:>12} {unit}{yardsticks}", flush=True)


def compare(label: str, ours: Run, theirs: Run | None) -> None:
    """Print our time and memory, and the peer's if it ran."""
    report(label, ours.seconds, "s")
    report("    peak memory", ours.peak_mb, "MB")
    if theirs:
        report("    the peer", theirs.seconds, "s")
        report("    its peak memory", theirs.peak_mb, "MB")
        report("    our time over the peer's", ours.seconds / theirs.seconds)
