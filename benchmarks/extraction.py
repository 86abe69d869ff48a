"""Extracting phrases and rules from Multi30k, and the labelled grammars on PUD.

Set SMTDB_HANSARDS=1 to extract the phrases of all of Hansards too. That needs 40 GB of disk.
"""

import json
import os
import shutil
from pathlib import Path

from benchmarks.harness import SHARED, report, scratch, smtdb, yardstick

MOSES_YARDSTICKS = {"phrases": 28.8, "rules": 500.0}  # to extract and score Multi30k
RECIPES = [
    ("phrases", []),
    ("phrases", ["--preset", "moses"]),
    ("phrases", ["--phrase-method", "suffix-array"]),
    ("phrases", ["--phrase-method", "em"]),
    ("rules", []),
    ("rules", ["--preset", "moses"]),
]
PUD_TRAINING_PAIRS = 900


def main() -> None:
    with scratch() as folder:
        _pud(folder)  # first, so that compiling is over before anything is timed
        data = SHARED / "data/multi30k"
        aligned = _aligned(folder, data / "train.de", data / "train.en")
        for step, options in RECIPES:
            seconds = _extract("Multi30k", aligned, step, options)
            report("  time, as a share of Moses's", seconds / yardstick() / MOSES_YARDSTICKS[step])
        if os.environ.get("SMTDB_HANSARDS"):
            data = SHARED / "data/hansards"
            aligned = _aligned(folder, data / "train.en.xz", data / "train.fr.xz")
            _extract("Hansards", aligned, "phrases", [])


def _aligned(folder: Path, source: Path, target: Path) -> Path:
    model = folder / f"{source.parent.name}.db"
    smtdb("train", model, source, target, "--tokenized", "--steps", "align")
    return model


def _extract(corpus: str, aligned: Path, step: str, options: list[str]) -> float:
    model = Path(shutil.copy(aligned, aligned.with_name("extracted.db")))
    done = smtdb("train", model, "--steps", step, *options)
    job = _job_report(model, step)
    report(f"{corpus}: {' '.join([step, *options])}", done.seconds, "s")
    report("  peak memory", done.peak_mb, "MB")
    report("  sightings", job["sightings"])
    report("  rows", job["rows"])
    report("  added to the model", (model.stat().st_size - aligned.stat().st_size) / 2**20, "MB")
    report("  spilled to disk", job["spilled_bytes"] / 2**20, "MB")
    model.unlink()
    return done.seconds


def _job_report(model: Path, step: str) -> dict[str, int]:
    query = f"SELECT report FROM jobs WHERE kind = '{step}' ORDER BY id DESC LIMIT 1"
    return json.loads(json.loads(smtdb("sql", model, query, "--format", "json").out)[0]["report"])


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
        report(f"PUD, {kind}: rules", _job_report(model, "rules")["rows"])
        report(f"PUD, {kind}: BLEU", json.loads(smtdb(*scoring, "--format", "json").out)["bleu"])
