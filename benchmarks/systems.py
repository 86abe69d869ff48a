"""Training, running and scoring whole systems, through the command line."""

import json
from pathlib import Path

from benchmarks.harness import SHARED, Run, smtdb

CORPORA = {"multi30k": ("de", "en"), "tanaka": ("ja", "en")}


def files(corpus: str, part: str, raw: bool = False) -> tuple[Path, Path]:
    folder = SHARED / "data" / corpus / ("raw" if raw else "")
    source, target = CORPORA[corpus]
    return folder / f"{part}.{source}", folder / f"{part}.{target}"


def head(path: Path, lines: int, folder: Path) -> Path:
    part = folder / f"{lines}-{path.name}"
    part.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:lines]))
    return part


def warm_up(folder: Path, *options: str, decoder: str = "cube") -> None:
    """Compile every kernel first, so that no timed run has to."""
    model = folder / "warm-up.db"
    corpus = (head(path, 100, folder) for path in files("multi30k", "train"))
    smtdb("train", model, *corpus, "--tokenized", *options)
    smtdb("translate", model, "ein hund", "--decoder", decoder)
    model.unlink()


def bleu(output: Path, reference: Path, raw: bool = False) -> float:
    options = ["--metrics", "bleu", "--format", "json", *([] if raw else ["--tokenized"])]
    return float(
        json.loads(smtdb("evaluate", "translation", output, reference, *options).out)["bleu"]
    )


def translate(
    model: Path, test: tuple[Path, Path], *options: object, raw: bool = False
) -> tuple[Run, float]:
    """The run, and its BLEU."""
    output = model.with_suffix(".out")
    run = smtdb("translate", model, *options, stdin=test[0], stdout=output)
    return run, bleu(output, test[1], raw)
