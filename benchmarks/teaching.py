"""How quickly a model learns and completes, and what teaching saves a translator.

The model is trained on Multi30k's raw image captions. The translator works through the 1,000
sentences of PUD, which are news and Wikipedia.
"""

import os
import shutil
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

import smtdb
from benchmarks.harness import SHARED, report, scratch
from benchmarks.simulated_translator import Pair, Worked, work_through

_RAW = SHARED / "data/multi30k/raw"
_TIMED = 100
_TYPED_EVERY = 10


def pud() -> list[Pair]:
    def texts(language: str) -> list[str]:
        lines = (SHARED / f"data/pud/{language}.conllu").read_text("utf-8").split("\n")
        return [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]

    return list(zip(texts("de"), texts("en"), strict=True))


def captions(name: str) -> list[Pair]:
    sides = ((_RAW / f"{name}.{code}").read_text("utf-8").splitlines() for code in ("de", "en"))
    return list(zip(*sides, strict=True))


def _seconds(work: Callable[..., object], *arguments: str) -> float:
    started = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - started


def _latencies(model: smtdb.Model, pairs: Sequence[Pair]) -> dict[str, float]:
    """As a translator meets them: each completion is of a new sentence, just after a lesson."""
    times: dict[str, list[float]] = {"complete": [], "matches": [], "teach": []}
    for source, target in pairs:
        times["complete"].append(_seconds(model.complete, source, target[: len(target) // 3]))
        times["matches"].append(_seconds(model.matches, source))
        times["teach"].append(_seconds(model.teach, source, target))
    return {name: float(np.percentile(each, 95)) for name, each in times.items()}


def latency(path: Path) -> None:
    """The same sentences are timed in two copies, after 90 lessons and after 900."""
    lessons, timed = captions("dev"), captions("test")[:_TIMED]
    found = {}
    for count in (90, 900):
        with smtdb.open(shutil.copy(path, path.with_name(f"after-{count}.db"))) as model:
            os.sync()  # or the first checkpoint would wait for the whole copy
            for pair in lessons[: count - 3]:
                model.teach(*pair)
            _latencies(model, lessons[count - 3 : count])  # loads the decoder
            found[count] = _latencies(model, timed)
        for name, seconds in found[count].items():
            report(f"{name}, 95th percentile, after {count} lessons", seconds, "s")
    for name in found[90]:
        report(f"{name}, with ten times the lessons", found[900][name] / found[90][name], "times")


def report_quality(label: str, pairs: Sequence[Pair], done: Sequence[Worked]) -> None:
    references = [target for _, target in pairs]
    scores = smtdb.evaluate([each.suggestion for each in done], references).scores
    report(f"{label}: BLEU", scores["bleu"])
    typed = [(d.keystrokes, len(r)) for d, r in zip(done, references, strict=True) if d.keystrokes]
    keys, letters = np.sum(typed, axis=0)
    report(f"{label}: keystrokes saved", float(100 * (1 - keys / letters)), "%")


def translator(path: Path) -> None:
    pairs = pud()
    halves = {"first half": slice(500), "second half": slice(500, None), "all": slice(None)}
    for teaches in (False, True):
        with smtdb.open(shutil.copy(path, path.with_name(f"pud-{teaches}.db"))) as model:
            done = list(work_through(model, pairs, teaches, _TYPED_EVERY))
            assert model.check() == []
        label = "PUD with teaching" if teaches else "PUD without teaching"
        for name, part in halves.items():
            report_quality(f"{label}, {name}", pairs[part], done[part])
        if teaches:
            seconds = [each.teaching_seconds for each in done[1:]]  # the first loads the aligner
            report("teach on PUD, mean", float(np.mean(seconds)), "s")
            report("teach on PUD, 95th percentile", float(np.percentile(seconds, 95)), "s")
            report("teach on PUD, slowest", max(seconds), "s")


def main() -> None:
    with scratch() as folder:
        path = folder / "multi30k.db"
        smtdb.train(path, _RAW / "train.de", _RAW / "train.en")
        latency(path)
        translator(path)
