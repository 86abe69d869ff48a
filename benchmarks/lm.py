"""Estimating and storing language models. Set KENLM to the folder of `lmplz` to run it too."""

import os
import resource
import shutil
import time
from pathlib import Path

from benchmarks.harness import SHARED, report, run, scratch, smtdb
from smtdb.arrays import Vocabulary
from smtdb.formats.lines import read_lines
from smtdb.lm.estimate import estimate


def main() -> None:
    data = SHARED / "data/multi30k"
    with scratch() as folder:
        model = folder / "m.db"
        corpus = data / "train.de", data / "train.en"
        smtdb("train", model, *corpus, "--tokenized", "--steps", "corpus")
        before = model.stat().st_size
        step = smtdb("train", model, "--steps", "lm")
        report("Multi30k: the lm step, whole process", step.seconds, "s")
        report("Multi30k: its peak memory", step.peak_mb, "MB")
        report("Multi30k: its rows and packed form", (model.stat().st_size - before) / 2**20, "MB")
        arpa = folder / "lm.arpa"
        report("Multi30k: export arpa", smtdb("export", model, "arpa", arpa).seconds, "s")
        report("Multi30k: import that file", smtdb("import", folder / "i.db", arpa).seconds, "s")
        if lmplz := shutil.which("lmplz", path=os.environ.get("KENLM")):
            peer = run([lmplz, "-o", 5, "-S", "1G", "-T", folder], corpus[1], arpa)
            report("Multi30k: KenLM's lmplz, to an ARPA file", peer.seconds, "s")
    _estimate_alone(sorted((SHARED / "data/hansards").glob("train.en*"))[0])


def _estimate_alone(path: Path) -> None:
    vocabulary = Vocabulary()
    sentences = vocabulary.encode(list(read_lines(path)))
    started = time.perf_counter()
    model, _ = estimate(sentences, vocabulary.words, 5)
    label = f"Hansards, {len(sentences.words):,} tokens"
    report(f"{label}: estimation alone", time.perf_counter() - started, "s")
    report(f"{label}: n-grams", sum(len(grams.words) for grams in model.orders))
    report(
        f"{label}: peak memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10, "MB"
    )
