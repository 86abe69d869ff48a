"""The hierarchical system: extraction, tuning and decoding.

With --moses, --eflomal and --fast-align, Moses does the same work in turn.
"""

import shutil
from pathlib import Path

from benchmarks.harness import compare, report, scratch, smtdb
from benchmarks.moses import Moses
from benchmarks.peers import parser_with_peers
from benchmarks.systems import CORPORA, bleu, files, job_report, same_model, translate, warm_up


def extract(corpus: str, model: Path, moses: Moses | None) -> None:
    train, theirs = files(corpus, "train"), None
    if moses:
        moses.align(train)
        moses.estimate(train[1])
        theirs = moses.extract(train, hierarchical=True)
    for preset in ("moses", "best"):
        model.unlink(missing_ok=True)
        smtdb("train", model, *train, "--tokenized", "--steps", "align,lm", "--preset", preset)
        ours = smtdb("train", model, "--steps", "rules", "--preset", preset)
        compare(f"{corpus}, {preset}: extract and score rules", ours, theirs)
        report(f"{corpus}, {preset}: rules", job_report(model, "rules")["rows"])


def tune(corpus: str, model: Path, moses: Moses | None) -> None:
    dev, test, theirs = files(corpus, "dev"), files(corpus, "test"), None
    if moses:
        moses.binarise()
        moses.tune(dev, beam=100)
        theirs = moses.decode(test[0], model.with_suffix(".moses"), 1)
        report(f"{corpus}: Moses, BLEU, tuned", bleu(model.with_suffix(".moses"), test[1]))
        shutil.rmtree(moses.folder)
    smtdb("tune", model, *dev, "--beam", 100)
    ours, score = translate(model, test, "--threads", 1)
    report(f"{corpus}: BLEU, tuned", score)
    compare(f"{corpus}: translate test, 1 thread", ours, theirs)


def main() -> None:
    parser = parser_with_peers(__doc__)
    parser.add_argument("corpus", choices=CORPORA)
    parser.add_argument("--times", type=int, default=10, help="to decode test, on the same model")
    options = parser.parse_args()
    with scratch() as folder:
        warm_up(folder, "--steps", "align,rules,lm", tune=True)
        corpus, model = options.corpus, folder / "model.db"
        moses = Moses.given(options, folder / "moses")
        extract(corpus, model, moses)
        tune(corpus, model, moses)
        exported = Moses.given(options, folder / "exported")
        same_model(model, exported, files(corpus, "test")[0], options.times, (1, 2), (400, 500))
