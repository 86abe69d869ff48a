"""BLEU on `test` before and after tuning on `dev`, and the time that tuning takes."""

import json
import shutil
from pathlib import Path
from typing import Any

from benchmarks.harness import SHARED, report, scratch, smtdb

# Each corpus's source language, and Moses's tuned BLEU and tuning time in yardsticks.
CORPORA = {"multi30k": ("de", 41.0, 65), "tanaka": ("ja", 27.7, 26)}
# The baseline of Neubig's assignment: short phrases, and distance as the only reordering model.
NEUBIG = ("--preset", "moses", "--max-phrase-length", 4, "--no-reordering")


class Experiment:
    def __init__(self, corpus: str, folder: Path) -> None:
        self.corpus, self.folder = corpus, folder

    def files(self, part: str) -> tuple[Path, Path]:
        data = SHARED / "data" / self.corpus
        return data / f"{part}.{CORPORA[self.corpus][0]}", data / f"{part}.en"

    def train(self, name: str, *options: object) -> Path:
        model = self.folder / f"{name}.db"
        smtdb("train", model, *self.files("train"), "--tokenized", *options)
        report(f"{self.corpus}, {name}, untuned", self.test(model)["bleu"], "BLEU")
        return model

    def tune(self, untuned: Path, method: str) -> Path:
        """Tune a copy of the model, and give the path of its translation of `test`."""
        model = Path(shutil.copy(untuned, untuned.with_stem(f"{untuned.stem}-{method}")))
        label = f"{self.corpus}, {untuned.stem}, {method}"
        options = ("--method", method, "--threads", 2, "--format", "json")
        run = smtdb("tune", model, *self.files("dev"), *options)
        result = json.loads(run.out)
        report(f"{label}: tuning, {len(result['rounds']) - 1} rounds", run.seconds, "s")
        report(f"{label}: peak memory", run.peak_mb, "MB")
        report(f"{label}: dev", result["best"]["bleu"], "BLEU")
        report(f"{label}: test", self.test(model)["bleu"], "BLEU")
        model.unlink()
        return model.with_suffix(".out")

    def test(self, model: Path) -> dict[str, Any]:
        output = model.with_suffix(".out")
        smtdb("translate", model, stdin=self.files("test")[0], stdout=output)
        return self.score(output)

    def score(self, output: Path, *options: object) -> dict[str, Any]:
        options = ("--tokenized", "--metrics", "bleu", "--format", "json", *options)
        run = smtdb("evaluate", "translation", output, self.files("test")[1], *options)
        scores: dict[str, Any] = json.loads(run.out)
        return scores

    def compare(self, label: str, output: Path, baseline: Path) -> None:
        found = self.score(output, "--baseline", baseline)["comparisons"]["bleu"]
        report(f"{self.corpus}, {label}: {found['difference']:+.2f} BLEU, p", found["p_value"])


def _compile(folder: Path) -> None:
    """So that no timed run compiles."""
    files = SHARED / "reference/input.de", SHARED / "reference/input.en"
    smtdb("train", folder / "warm.db", *files, "--tokenized")
    for method in ("mira", "mert"):
        smtdb("tune", folder / "warm.db", *files, "--method", method, "--rounds", 1, "--nbest", 2)


def main() -> None:
    with scratch() as folder:
        _compile(folder)
    for corpus, (_, bleu, yardsticks) in CORPORA.items():
        report(f"{corpus}, Moses itself, tuned in {yardsticks} yardsticks: test", bleu, "BLEU")
        with scratch() as folder:
            experiment, tuned = Experiment(corpus, folder), {}
            for preset in ("moses", "best"):
                model = experiment.train(preset, "--preset", preset)
                tuned[preset] = experiment.tune(model, "mira")
                experiment.compare(f"{preset}, tuned", tuned[preset], model.with_suffix(".out"))
                experiment.tune(model, "mert")
            experiment.compare("best against moses, both tuned", tuned["best"], tuned["moses"])
            if corpus == "tanaka":
                experiment.tune(experiment.train("neubig", *NEUBIG), "mira")
