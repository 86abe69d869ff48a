"""The UI's waits and its memory, on Multi30k with phrases and rules.

The first part runs `smtdb tui` in a pseudo-terminal, and times from a key until the text that it
should bring is written there. The second times the searches and example look-ups behind it.
Set SMTDB_UI_MODEL to such a model to skip its training.
"""

import os
import pty
import random
import re
import select
import sqlite3
import subprocess
import sys
import termios
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from statistics import median

import smtdb
from benchmarks import harness
from benchmarks.harness import SHARED, report
from smtdb.store.browse_relations import RELATIONS

DATA = SHARED / "data/multi30k"
SENTENCES = 30
KEY_SECONDS = 0.08  # a fast typist
F2, CLEAR = "\x1bOQ", "\x15"
ESCAPES = re.compile(rb"\x1b\[[0-9;?<>=]*[ -/]*[@-~]")


class Terminal:
    def __init__(self, model: Path, state: Path) -> None:
        self._ours, theirs = pty.openpty()
        termios.tcsetwinsize(theirs, (48, 160))
        environment = os.environ | {"TERM": "xterm-256color", "XDG_STATE_HOME": str(state)}
        command = [sys.executable, "-m", "smtdb", "tui", str(model)]
        self._seen, self._sent = b"", time.perf_counter()
        self._process = subprocess.Popen(
            command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment
        )
        os.close(theirs)

    def send(self, keys: str) -> None:
        self._seen, self._sent = b"", time.perf_counter()
        os.write(self._ours, keys.encode())

    def type(self, text: str) -> None:
        for key in text:
            self.rest(KEY_SECONDS)
            self.send(key)

    def replace(self, text: str) -> None:
        """Empty the text box, and paste."""
        self.send(CLEAR)
        self.rest(0.4)
        self.send(f"\x1b[200~{text}\x1b[201~")

    def rest(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0:
            self._read(left)

    def seconds_until(self, text: str) -> float:
        """Counted from the last key."""
        while text.encode() not in ESCAPES.sub(b"", self._seen):
            if not self._read(120):
                self._process.kill()
                sys.exit(f"the UI never showed {text!r}")
        return time.perf_counter() - self._sent

    def _read(self, patience: float) -> bool:
        is_ready = bool(select.select([self._ours], [], [], patience)[0])
        self._seen += os.read(self._ours, 1 << 16) if is_ready else b""
        return is_ready

    def quit(self) -> float:
        """Gives the peak memory in MB."""
        self.send("\x11")
        try:
            while self._read(10):
                pass
        except OSError:  # the terminal's other end has closed
            pass
        _, _, usage = os.wait4(self._process.pid, 0)
        self._process.returncode = 0
        return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def report_spread(label: str, times: list[float]) -> None:
    report(f"{label}, median of {len(times)}", median(times), "s")
    report(f"{label}, slowest", max(times), "s")


def sampled(model: Path, query: str, count: int) -> list[tuple[str, ...]]:
    """Every so many rows. All of them would swell this process, whose size a child inherits."""
    with closing(sqlite3.connect(model)) as plain:
        [(total,)] = plain.execute(f"SELECT count(*) FROM ({query})")
        wanted = set(random.Random(1).sample(range(total), min(count, total)))
        return [row for place, row in enumerate(plain.execute(query)) if place in wanted]


def on_screen(model: Path, folder: Path) -> None:
    lines = (DATA / "test.de").read_text(encoding="utf-8").split("\n")
    sources = [line for line in lines if line.endswith(" .") and len(line) < 120][:SENTENCES]
    (folder / "in.de").write_text("\n".join(sources) + "\n", encoding="utf-8")
    expected = harness.smtdb("translate", model, stdin=folder / "in.de").out.split("\n")
    uncut = (  # short enough to be shown whole, and the first row found
        "SELECT source, min(target) FROM phrase_table WHERE length(source) BETWEEN 8 AND 20"
        " GROUP BY source HAVING count(*) = 1 AND length(min(target)) BETWEEN 8 AND 20"
    )
    searches = sampled(model, uncut, 15)

    terminal = Terminal(model, folder)
    report("First screen", terminal.seconds_until("Type a sentence"), "s")
    terminal.send(sources[0])
    report("First translation, typed at once after it", terminal.seconds_until(expected[0]), "s")
    times = []
    for source, translation in zip(sources[1:], expected[1:], strict=False):
        terminal.replace(source[:-10])
        terminal.rest(0.4)
        terminal.type(source[-10:])
        times.append(terminal.seconds_until(translation))
    report_spread("Last key to its translation on screen", times)

    terminal.send(F2)
    report("Browse screen, first shown", terminal.seconds_until("rows so far"), "s")
    times = []
    for source, target in searches:
        terminal.replace(source)
        times.append(terminal.seconds_until(f" {target} "))
    report_spread("Search to its rows on screen", times)
    report("Peak memory", terminal.quit(), "MB")


def timed(work: Callable[..., object], *arguments: object, **options: object) -> float:
    started = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - started


def first_rows(pages: Iterator[list[object]], count: int = 1) -> None:
    for page in pages:
        count -= len(page)
        if count <= 0:
            return


def behind_the_screen(path: Path) -> None:
    words = ["ein", "hund", "fahrrad", "zebra", "a", "dog", "bicycle", "zebra"]  # common to rare
    sides = ["source"] * 4 + ["target"] * 4
    with smtdb.open(path) as model:
        pages = [model.browse(table) for table in RELATIONS]
        report_spread("A page of any table", [timed(next, own) for own in pages for _ in range(20)])
        for match in ("exact", "prefix", "word"):
            for label, count in (("first rows", 1), ("full page or end", 100)):
                times = [
                    timed(first_rows, model.browse(table, word, side=side, match=match), count)
                    for table in RELATIONS
                    for word, side in zip(words, sides, strict=True)
                    if table != "ngrams" or side == "target"
                ]
                report_spread(f"Search by {match}, {label}", times)
        for table in ("phrase_table", "hiero_rules"):
            ordered = model.browse(table, sort="count", descending=True)
            report(f"Sorting all of {table}", timed(first_rows, ordered), "s")
        for table in ("phrase_table", "hiero_rules", "lexicon"):
            # Any row, and then the rivals of the commonest words, which are the hardest.
            both = f"SELECT source, target FROM {table} WHERE source NOT NULL AND target NOT NULL"
            for label, query in (("", both), (" for ein", f"{both} AND source = 'ein'")):
                times = [
                    timed(model.examples, *pair, table=table, limit=12)
                    for pair in sampled(path, query, 30)
                ]
                report_spread(f"Examples of {table}{label}", times)


def main() -> None:
    with harness.scratch() as folder:
        model = Path(os.environ.get("SMTDB_UI_MODEL") or folder / "m.db")
        if not model.exists():
            corpus = DATA / "train.de", DATA / "train.en"
            harness.smtdb(
                "train", model, *corpus, "--tokenized", "--steps", "align,phrases,rules,lm"
            )
        on_screen(model, folder)
        behind_the_screen(model)
