"""The hierarchical system: training, tuning and decoding, beside Moses 2 if it is given."""

import argparse
import shlex
from pathlib import Path

from benchmarks.harness import report, run, scratch, smtdb
from benchmarks.systems import CORPORA, bleu, files, translate, warm_up


def measure(corpus: str, model: Path, moses: str | None) -> None:
    smtdb("train", model, *files(corpus, "train"), "--tokenized", "--steps", "align,lm")
    trained = smtdb("train", model, "--steps", "rules")
    report(f"{corpus}: extract and store rules", trained.seconds, "s")
    report(f"{corpus}: the same, peak memory", trained.peak_mb, "MB")
    count = smtdb("sql", model, "SELECT count(*) FROM hiero_rules", "--format", "csv").out
    report(f"{corpus}: rules", int(count.split()[-1]))
    test = files(corpus, "test")
    report(f"{corpus}: BLEU on test, untuned", translate(model, test)[1])
    report(f"{corpus}: tune", smtdb("tune", model, *files(corpus, "dev")).seconds, "s")
    ours, score = translate(model, test, "--threads", 1)
    report(f"{corpus}: BLEU on test, tuned", score)
    report(f"{corpus}: translate test, 1 thread, pop limit 400", ours.seconds, "s")
    if moses:
        output = model.with_suffix(".moses")
        theirs = run(shlex.split(moses), stdin=test[0], stdout=output)
        report(f"{corpus}: Moses 2, BLEU on test", bleu(output, test[1]))
        report(f"{corpus}: Moses 2, translate test", theirs.seconds, "s")
        report(f"{corpus}: our time over Moses 2's", ours.seconds / theirs.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", choices=CORPORA)
    parser.add_argument("--moses", help="a command that translates stdin with Moses 2's system")
    arguments = parser.parse_args()
    with scratch() as folder:
        warm_up(folder, "--steps", "align,rules,lm", decoder="chart")
        measure(arguments.corpus, folder / "model.db", arguments.moses)
