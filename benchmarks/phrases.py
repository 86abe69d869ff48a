"""The phrase-based system on Multi30k de-en, untuned: BLEU, time and memory, end to end."""

import argparse
from pathlib import Path

from benchmarks.harness import report, scratch, smtdb
from benchmarks.systems import files, translate, warm_up


def measure(model: Path, label: str, *options: str) -> None:
    run = smtdb("train", model, *files("multi30k", "train"), "--tokenized", *options)
    report(f"{label}: train", run.seconds, "s")
    report(f"{label}: train, peak memory", run.peak_mb, "MB")
    report(f"{label}: model", model.stat().st_size / 1e6, "MB")
    for threads in (1, 2):
        run, bleu = translate(model, files("multi30k", "test"), "--threads", threads)
        report(f"{label}: translate test, {threads} thread(s), whole process", run.seconds, "s")
    report(f"{label}: translate test, peak memory", run.peak_mb, "MB")
    report(f"{label}: BLEU on test", bleu)
    seconds = min(smtdb("translate", model, "ein hund rennt .").seconds for _ in range(3))
    report(f"{label}: one sentence, whole process, least of three", seconds, "s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a folder to leave the models in")
    keep = parser.parse_args().keep
    with scratch() as temporary:
        folder = keep or temporary
        warm_up(temporary, "--neural")
        measure(folder / "best.db", "best")
        measure(folder / "moses.db", "moses", "--preset", "moses")
        smtdb("train", folder / "raw.db", *files("multi30k", "train", raw=True))
        _, bleu = translate(folder / "raw.db", files("multi30k", "test", raw=True), raw=True)
        report("best, from raw text: cased, detokenised BLEU on test", bleu)
