"""A 5-gram model of Hansards' English, from text until it can be queried.

With --moses, KenLM's lmplz and build_binary do the same in turn.
"""

from benchmarks.harness import compare, report, scratch, smtdb
from benchmarks.moses import Moses
from benchmarks.peers import parser_with_peers
from benchmarks.systems import hansards, job_report, warm_up


def main() -> None:
    options = parser_with_peers(__doc__).parse_args()
    with scratch() as folder:
        warm_up(folder, "--steps", "lm", translate=False)
        text, model = hansards(folder)[0], folder / "m.db"
        moses = Moses.given(options, folder / "moses")
        theirs = moses.estimate(text, "4G") if moses else None
        ours = smtdb("train", model, "--tokenized", "--steps", "lm", "--lm-text", text)
        compare("Estimate and store", ours, theirs)
        report("N-grams", sum(job_report(model, "lm")[text.stem]["ngrams"]))
        report("Rows and packed form", model.stat().st_size / 1e6, "MB")
        if moses:
            report("KenLM's ARPA file", moses.text_bytes() / 1e6, "MB")
