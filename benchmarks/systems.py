"""Training, running and scoring whole systems, through the command line."""

import json
import lzma
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from statistics import mean
from typing import Any

from benchmarks.harness import SHARED, Run, compare, report, smtdb
from benchmarks.moses import Moses

CORPORA = {"multi30k": ("de", "en"), "tanaka": ("ja", "en")}


def files(corpus: str, part: str, raw: bool = False) -> tuple[Path, Path]:
    folder = SHARED / "data" / corpus / ("raw" if raw else "")
    source, target = CORPORA[corpus]
    return folder / f"{part}.{source}", folder / f"{part}.{target}"


def head(path: Path, lines: int, folder: Path) -> Path:
    part = folder / f"{lines}-{path.name}"
    part.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:lines]))
    return part


def hansards(folder: Path, pairs: int | None = None) -> list[Path]:
    """The English and the French, unpacked."""
    paths = [folder / f"hansards.{language}" for language in ("en", "fr")]
    for path in paths:
        packed = SHARED / f"data/hansards/train{path.suffix}.xz"
        with lzma.open(packed) as lines, path.open("wb") as file:
            file.writelines(islice(lines, pairs))
    return paths


def warm_up(folder: Path, *options: str, translate: bool = True, tune: bool = False) -> None:
    """Compile every kernel first, so that no timed run has to."""
    model = folder / "warm-up.db"
    corpus = [head(path, 100, folder) for path in files("multi30k", "train")]
    smtdb("train", model, *corpus, "--tokenized", *options)
    if translate:
        smtdb("translate", model, "ein hund")
    if tune:
        smtdb("tune", model, *corpus, "--rounds", 1)
    model.unlink()


def job_report(model: Path, step: str) -> Any:
    query = f"SELECT report FROM jobs WHERE kind = '{step}' ORDER BY id DESC LIMIT 1"
    return json.loads(json.loads(smtdb("sql", model, query, "--format", "json").out)[0]["report"])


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


def same_model(
    model: Path,
    moses: Moses | None,
    source: Path,
    times: int,
    threads: Sequence[int],
    beams: Sequence[int],
) -> None:
    """Decode a file some times over, with the model and with its export in Moses 2."""
    text, output = model.with_suffix(".in"), model.with_suffix(".out")
    text.write_bytes(source.read_bytes() * times)
    if moses:
        smtdb("export", model, "moses", moses.folder)
        report("Exported: text tables and ARPA file", moses.text_bytes() / 1e6, "MB")
        moses.binarise()
        report("Exported: Moses 2's mean model score", mean(moses.scores(source)))
    for beam in beams:
        lines = smtdb("translate", model, "--beam", beam, "--format", "moses", stdin=source).out
        scores = [float(line.split("|||")[3]) for line in lines.splitlines()]
        report(f"Beam {beam}: our mean model score", mean(scores))
    for count in threads:
        theirs = moses.decode(text, output, count) if moses else None
        for beam in beams:
            ours = smtdb("translate", model, "--beam", beam, "--threads", count, stdin=text)
            compare(f"Beam {beam}: test {times} times over, {count} thread(s)", ours, theirs)
