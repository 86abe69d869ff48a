"""BLEU, model score and time of each phrase decoder, on Multi30k de-en."""

import argparse
import time
from pathlib import Path

import smtdb
from benchmarks.harness import report, scratch
from benchmarks.systems import files
from smtdb.errors import LimitError

_SHORT = 10  # words: what exact search with reordering can manage


def measure(model: smtdb.Model, pairs: list[tuple[str, str]], decoder: str, label: str) -> None:
    model.translate("ein hund", decoder=decoder)
    found, references, started = [], [], time.perf_counter()
    for source, reference in pairs:
        try:
            found.append(model.translate(source, decoder=decoder))
            references.append(reference)
        except LimitError:
            continue
    report(f"{decoder}, {label}: time", time.perf_counter() - started, "s")
    if len(found) < len(pairs):
        report(f"{decoder}, {label}: out of budget, and left out below", len(pairs) - len(found))
    scores = smtdb.evaluate([t.text for t in found], references, tokenized=True, metrics="bleu")
    report(f"{decoder}, {label}: BLEU", scores.scores["bleu"])
    report(f"{decoder}, {label}: mean model score", sum(t.score for t in found) / len(found))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", type=Path, help="instead of training one with --preset moses")
    parser.add_argument("--sentences", type=int, default=200, help="from the start of test")
    arguments = parser.parse_args()
    sides = (path.read_text("utf-8").splitlines() for path in files("multi30k", "test"))
    pairs = list(zip(*sides, strict=True))[: arguments.sentences]
    short = [pair for pair in pairs if len(pair[0].split(" ")) <= _SHORT]
    with scratch() as folder:
        path = arguments.model or folder / "model.db"
        if arguments.model is None:
            smtdb.train(path, *files("multi30k", "train"), tokenized=True, preset="moses")
        with smtdb.open(path) as model:
            list(model.translate_many(source for source, _ in pairs))  # fetch the rows once for all
            for decoder in ("cube", "stack", "collins", "viterbi"):
                measure(model, pairs, decoder, f"{len(pairs)} sentences")
            for decoder in ("cube", "astar"):
                measure(model, short, decoder, f"the {len(short)} of up to {_SHORT} words")
