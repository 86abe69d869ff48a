"""The phrase-based system on Multi30k de-en: training, sizes, decoding and tuning.

With --moses, --eflomal and --fast-align, Moses does the same work in turn.
"""

import shutil
from pathlib import Path

from benchmarks.harness import Run, compare, report, scratch, smtdb
from benchmarks.moses import Moses
from benchmarks.peers import parser_with_peers
from benchmarks.systems import bleu, files, same_model, translate, warm_up

TRAIN, DEV, TEST = (files("multi30k", part) for part in ("train", "dev", "test"))
_MATCHED_BEAM = 200  # our mean model score is still above that of Moses 2 at 400


def train(folder: Path, moses: Moses | None) -> None:
    theirs = None
    if moses:
        theirs = moses.align(TRAIN).then(moses.estimate(TRAIN[1]))
        theirs = theirs.then(moses.extract(TRAIN)).then(moses.binarise())
        report("Moses: text tables and ARPA file", moses.text_bytes() / 1e6, "MB")
    for preset in ("moses", "best"):
        model = folder / f"{preset}.db"
        ours = smtdb("train", model, *TRAIN, "--tokenized", "--preset", preset)
        compare(f"{preset}: train", ours, theirs)
        report(f"{preset}: model", model.stat().st_size / 1e6, "MB")


def decode(folder: Path, moses: Moses | None) -> None:
    theirs = moses.decode(TEST[0], folder / "out", 1) if moses else None
    for preset in ("moses", "best"):
        model = folder / f"{preset}.db"
        ours, score = translate(model, TEST, "--threads", 1)
        compare(f"{preset}: translate test, 1 thread", ours, theirs)
        report(f"{preset}: BLEU, untuned", score)
        seconds = min(smtdb("translate", model, "ein hund rennt .").seconds for _ in range(3))
        report(f"{preset}: one sentence, whole process, least of three", seconds, "s")


def tune(folder: Path, moses: Moses | None) -> None:
    theirs: Run | None = None
    if moses:
        theirs = moses.tune(DEV)
        moses.decode(TEST[0], folder / "out", 2)
        report("Moses: BLEU, tuned", bleu(folder / "out", TEST[1]))
    model = Path(shutil.copy(folder / "moses.db", folder / "tuned.db"))
    compare("moses: tune", smtdb("tune", model, *DEV), theirs)
    report("moses: BLEU, tuned", translate(model, TEST)[1])


def prune(folder: Path) -> None:
    for preset in ("moses", "best"):
        model = folder / f"{preset}.db"
        pruned = Path(shutil.copy(model, folder / "pruned.db"))
        report(f"{preset}: prune", smtdb("prune", pruned).seconds, "s")
        report(f"{preset}: times smaller", model.stat().st_size / pruned.stat().st_size)
        report(f"{preset}: BLEU, untuned and pruned", translate(pruned, TEST)[1])


def main() -> None:
    options = parser_with_peers(__doc__).parse_args()
    with scratch() as folder:
        warm_up(folder, "--neural", tune=True)
        moses = Moses.given(options, folder / "moses")
        train(folder, moses)
        decode(folder, moses)
        tune(folder, moses)
        prune(folder)
        exported = Moses.given(options, folder / "exported")
        same_model(folder / "moses.db", exported, TEST[0], 10, (1, 2), (400, _MATCHED_BEAM))
