"""The lexicon as other tools' files."""

import math
from pathlib import Path

from smtdb.formats.output import replacing
from smtdb.formats.query_results import csv_lines, tsv_lines
from smtdb.store import lexicon
from smtdb.store.database import Store

_LEAST_SCORE = 0.01
_NULL = "<eps>"


def export_lexicon(store: Store, path: Path) -> None:
    """A dictionary, with each word's best translations first: CSV if the name says so, else TSV.

    An entry's score is the geometric mean of its two probabilities.
    """
    columns = ["source", "target", "score", "p_target_given_source", "p_source_given_target"]
    rows = (
        (
            source,
            target,
            *(float(f"{p:.6g}") for p in (math.sqrt(forward * reverse), forward, reverse)),
        )
        for source, target, forward, reverse in lexicon.mutual(store, _LEAST_SCORE**2)
    )
    lines = csv_lines if ".csv" in map(str.lower, path.suffixes) else tsv_lines
    with replacing(path) as file:
        file.writelines(f"{line}\n" for line in lines(columns, rows))


def export_shortlist(store: Store, path: Path) -> None:
    """fast_align's table: source, target and log t(target | source), with tabs between."""
    with replacing(path) as file:
        for source, target, p in lexicon.forward(store):
            file.write(f"{_word(source)}\t{_word(target)}\t{math.log(p):.6g}\n")


def _word(word: str | None) -> str:
    return _NULL if word is None else "&lt;eps&gt;" if word == _NULL else word
