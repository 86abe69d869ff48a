"""Hierarchical and labelled grammars on PUD: their rules and their BLEU."""

import json
from pathlib import Path

from benchmarks.harness import SHARED, report, scratch, smtdb
from benchmarks.systems import job_report

PUD_TRAINING_PAIRS = 900


def main() -> None:
    with scratch() as folder:
        _pud(folder)


def _pud(folder: Path) -> None:
    """Train on the first 900 pairs and translate the other 100, with untuned weights."""
    for language in ("de", "en"):
        text = (SHARED / f"data/pud/{language}.conllu").read_text(encoding="utf-8")
        trees = [f"{tree}\n\n" for tree in text.strip().split("\n\n")]
        parts = {"train": trees[:PUD_TRAINING_PAIRS], "test": trees[PUD_TRAINING_PAIRS:]}
        for name, part in parts.items():
            path = folder / f"{name}.{language}.conllu"
            path.write_text("".join(part), encoding="utf-8")
            smtdb("leaves", path, stdout=folder / f"{name}.{language}")
    model, output = folder / "pud.db", folder / "pud.out"
    corpus = folder / "train.de", folder / "train.en"
    smtdb("train", model, *corpus, "--tokenized", "--steps", "align,phrases,lm")
    source = ["--source-trees", folder / "train.de.conllu"]
    target = ["--target-trees", folder / "train.en.conllu"]
    kinds = {"string-to-tree": target, "tree-to-string": source, "tree-to-tree": source + target}
    binarized = {
        f"{kind}, binarised": [*trees, "--binarize", "right"] for kind, trees in kinds.items()
    }
    for kind, options in {"hierarchical": [], **kinds, **binarized}.items():
        smtdb("train", model, "--steps", "rules", *options)
        parsed = ["--trees", folder / "test.de.conllu"] if "--source-trees" in options else []
        smtdb(
            "translate",
            model,
            "--decoder",
            "chart",
            *parsed,
            stdin=folder / "test.de",
            stdout=output,
        )
        scoring = "evaluate", "translation", output, folder / "test.en", "--tokenized"
        report(f"PUD, {kind}: rules", job_report(model, "rules")["rows"])
        report(f"PUD, {kind}: BLEU", json.loads(smtdb(*scoring, "--format", "json").out)["bleu"])
