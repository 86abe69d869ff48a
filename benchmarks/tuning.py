"""BLEU on `test` before and after tuning on `dev`, and whether `best` beats `moses`."""

import argparse
import json
from pathlib import Path
from statistics import mean

from benchmarks.harness import report, scratch, smtdb
from benchmarks.systems import CORPORA, files, translate, warm_up

SYSTEMS = {
    "moses": ("--preset", "moses"),
    "best": (),
    "no-neural": ("--no-neural",),
    # The baseline of Neubig's assignment: short phrases, and distance as the only reordering model.
    "neubig": ("--preset", "moses", "--max-phrase-length", 4, "--no-reordering"),
}


def measure(corpus: str, model: Path, method: str, seed: int) -> float:
    """The seed is that of training and of tuning. The translation is left beside the model."""
    label, test = f"{corpus}, {model.stem}, seed {seed}", files(corpus, "test")
    options = "--tokenized", "--seed", seed, *SYSTEMS[model.stem]
    is_new = not model.exists()
    if not is_new:
        smtdb("tune", model, "--restore", 1)
    smtdb("train", model, *files(corpus, "train"), *options)
    if is_new:
        report(f"{label}: BLEU, untuned", translate(model, test)[1])
    options = "--method", method, "--seed", seed, "--format", "json"
    run = smtdb("tune", model, *files(corpus, "dev"), *options)
    with_mbr = translate(model, test, "--mbr")
    result, score = json.loads(run.out), translate(model, test)[1]
    report(f"{label}: {method}, {len(result['rounds']) - 1} rounds", run.seconds, "s")
    report(f"{label}: BLEU on dev", result["best"]["bleu"])
    report(f"{label}: BLEU", score)
    report(f"{label}: BLEU with --mbr", with_mbr[1])
    return score


def significance(corpus: str, output: Path, baseline: Path) -> None:
    options = "--tokenized", "--metrics", "bleu", "--format", "json", "--baseline", baseline
    run = smtdb("evaluate", "translation", output, files(corpus, "test")[1], *options)
    found = json.loads(run.out)["comparisons"]["bleu"]
    report(f"{corpus}, best over moses: {found['difference']:+.2f}, p", found["p_value"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpora", default=",".join(CORPORA))
    parser.add_argument("--systems", default="moses,best", help=", ".join(SYSTEMS))
    parser.add_argument("--method", default="mira")
    parser.add_argument("--seeds", type=int, default=3, help="for best; the others get one")
    options = parser.parse_args()
    systems = options.systems.split(",")
    for corpus in options.corpora.split(","):
        with scratch() as folder:
            warm_up(folder, "--neural", tune=True)
            for name in systems:
                seeds = range(1, options.seeds + 1) if name == "best" else [1]
                scores = [measure(corpus, folder / f"{name}.db", options.method, s) for s in seeds]
                report(f"{corpus}, {name}: mean BLEU", mean(scores))
            if {"moses", "best"} <= set(systems):
                significance(corpus, folder / "best.out", folder / "moses.out")
