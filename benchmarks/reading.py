"""Reading corpora: speed, growth with size, memory for a 500 MB TMX, and the text round trip."""

import csv
import json
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import count, islice
from pathlib import Path
from typing import TextIO

import openpyxl

import smtdb as api
from benchmarks.harness import SHARED, report, scratch, smtdb
from benchmarks.systems import files, translate
from smtdb.formats import tmx
from smtdb.formats.lines import read_lines
from smtdb.store.database import Store
from smtdb.text.tokenizer import tokenize
from smtdb.translation.text import load_pipeline

DATA = SHARED / "data/multi30k"
SMALL = 20_000
Pairs = Iterable[tuple[str, str]]


def pairs() -> Iterator[tuple[str, str]]:
    """Multi30k for ever, with a new word in every fifth pair so that the vocabulary grows too."""
    sides = [list(read_lines(DATA / f"raw/train.{code}")) for code in ("de", "en")]
    for number in count():
        german, english = (side[number % len(side)].replace("\t", " ") for side in sides)
        if number % 5 == 0:
            german = german.replace(" ", f" Wort{number} ", 1)
            english = english.replace(" ", f" word{number} ", 1)
        yield german, english


def _lines(
    line: Callable[[str, str], str], start: str = "", end: str = ""
) -> Callable[[TextIO, Pairs], None]:
    def write(file: TextIO, rows: Pairs) -> None:
        file.write(start)
        file.writelines(f"{line(*row)}\n" for row in rows)
        file.write(end)

    return write


def _xliff_unit(source: str, target: str) -> str:
    source, target = tmx.xml_escaped(source), tmx.xml_escaped(target)
    return f"<trans-unit><source>{source}</source><target>{target}</target></trans-unit>"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


WRITERS: dict[str, Callable[[TextIO, Pairs], object]] = {
    "bars": _lines("{} ||| {}".format),
    "tsv": _lines("{}\t{}".format),
    "csv": lambda file, rows: csv.writer(file).writerows(rows),
    "jsonl": _lines(lambda de, en: json.dumps({"translation": {"de": de, "en": en}})),
    "po": _lines(lambda de, en: f"msgid {_quoted(de)}\nmsgstr {_quoted(en)}\n"),
    "xliff": _lines(_xliff_unit, "<xliff><file><body>", "</body></file></xliff>"),
    "tmx": lambda file, rows: tmx.write(file, ("de", "en"), rows),
}


def write_corpus(folder: Path, kind: str, size: int) -> list[Path]:
    path = folder / f"corpus.{kind}"
    if kind == "xlsx":
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in islice(pairs(), size):
            sheet.append(row)
        book.save(path)
    elif kind == "text":
        paths = [folder / "corpus.de", folder / "corpus.en"]
        for side, each in enumerate(paths):
            each.write_text("".join(f"{row[side]}\n" for row in islice(pairs(), size)), "utf-8")
        return paths
    else:
        with path.open("w", encoding="utf-8", newline="") as file:
            WRITERS[kind](file, islice(pairs(), size))
    return [path]


def storing_seconds(kind: str, size: int) -> float:
    """In this process, so that the time to start does not flatter the ratio."""
    with scratch() as folder:
        paths = write_corpus(folder, kind, size)
        started = time.process_time()
        api.train(folder / "model.db", *paths, steps="corpus")
        return time.process_time() - started


def scaling() -> None:
    for kind in ("text", *WRITERS, "xlsx"):
        storing_seconds(kind, 100)
        small, large = storing_seconds(kind, SMALL), storing_seconds(kind, 10 * SMALL)
        report(f"{kind}: raw pairs stored in a CPU second", round(10 * SMALL / large))
        report(f"{kind}: time for ten times the input", large / small, "times")


def large_tmx() -> None:
    with scratch() as folder:
        [path] = write_corpus(folder, "tmx", 2_500_000)
        run = smtdb("train", folder / "model.db", path, "--steps", "corpus")
        report("large TMX: size", path.stat().st_size / 2**20, "MB")
        report("large TMX: time to store", run.seconds, "s")
        report("large TMX: peak memory", run.peak_mb, "MB")


def tokenizing() -> None:
    lines = list(read_lines(DATA / "raw/train.de"))
    started = time.process_time()
    for line in lines:
        tokenize(line)
    report(
        "sentences tokenised in a CPU second", round(len(lines) / (time.process_time() - started))
    )


def round_trip() -> None:
    for source, target in (("de", "en"), ("en", "de")):
        with scratch() as folder:
            paths = [DATA / f"raw/train.{code}" for code in (source, target)]
            api.train(folder / "model.db", *paths, steps="corpus")
            lines = list(read_lines(DATA / f"raw/dev.{target}"))
            with closing(Store(folder / "model.db")) as store:
                pipeline = load_pipeline(store)
                back = [pipeline.target_text(pipeline.target_tokens(line)) for line in lines]
        same = sum(map(str.__eq__, lines, back))
        report(f"dev.{target}: lines that come back exactly", 100 * same / len(lines), "%")


def from_raw_text() -> None:
    with scratch() as folder:
        model = folder / "model.db"
        smtdb("train", model, *files("multi30k", "train", raw=True))
        bleu = translate(model, files("multi30k", "test", raw=True), raw=True)[1]
    report("Multi30k from raw text, untuned: cased and detokenised BLEU", bleu)


def main() -> None:
    large_tmx()  # first: a child's peak memory starts from that of this process
    tokenizing()
    round_trip()
    from_raw_text()
    scaling()
