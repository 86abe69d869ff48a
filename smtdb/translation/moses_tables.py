"""Writing the rows of `phrase_table` and `hiero_rules` as Moses's text tables."""

from collections.abc import Iterator, Sequence
from typing import TextIO

import numpy as np

from smtdb.arrays import Floats
from smtdb.errors import ModelError
from smtdb.formats import moses_rules
from smtdb.formats.moses_tokens import escape
from smtdb.grammar.symbols import split_labels
from smtdb.progress import Task
from smtdb.store import exported
from smtdb.store.database import Row, Store
from smtdb.store.options import FIRST_ORIENTATION, LHS, LINKS, TARGET, TREE
from smtdb.store.translation_models import TranslationModel
from smtdb.translation import features
from smtdb.translation.moses_layout import in_moses_order


class TableWriter:
    """Writes each score as the probability whose logarithm is the decoder's own feature value."""

    def __init__(self, store: Store, reordering: TextIO | None) -> None:
        self._store, self._reordering = store, reordering
        self.lhs: set[str] = set()  # of the rules written so far

    @property
    def labels(self) -> set[str]:
        return {moses_rules.folded(*split_labels(lhs)) for lhs in self.lhs}

    def write(self, model: TranslationModel, file: TextIO, task: Task) -> None:
        for batch in exported.batches(self._store, model):
            self._write_checked(model, batch, file)
            task.advance(len(batch))

    def _write_checked(self, model: TranslationModel, batch: list[Row], file: TextIO) -> None:
        try:
            self._write(model, batch, file)
        except (AttributeError, TypeError, ValueError) as failure:
            for row in batch if len(batch) > 1 else ():  # find the one at fault
                self._write_checked(model, [row], file)
            raise ModelError(
                f"{self._store.path}: a row with the source {batch[0][0]!r} cannot be written"
                f" ({failure}); UPDATE or DELETE it"
            ) from failure

    def _write(self, model: TranslationModel, batch: list[Row], file: TextIO) -> None:
        rows = [row[3:] for row in batch]
        names = features.table_features(model)
        order = [names.index(name) for name in in_moses_order(model)]
        scores = _probabilities(features.table_values(model, rows)[:, order])
        sides = list(self._sides(model.system, [row[0] for row in batch], rows))
        file.writelines(
            f"{pair} ||| {numbers} ||| {links} ||| {_counts(row)}{rest}\n"
            for (pair, links, rest), numbers, row in zip(sides, scores, batch, strict=True)
        )
        if self._reordering and model.orientation_prior is not None:
            orientations = _probabilities(features.orientation_values(model, rows))
            self._reordering.writelines(
                f"{pair} ||| {numbers}\n"
                for (pair, _, _), numbers, row in zip(sides, orientations, rows, strict=True)
                if any(count is not None for count in row[FIRST_ORIENTATION:])
            )

    def _sides(
        self, system: str, sources: Sequence[str], rows: Sequence[Row]
    ) -> Iterator[tuple[str, str, str]]:
        """Each row's `source ||| target`, its links, and the fields that follow its counts."""
        for source, row in zip(sources, rows, strict=True):
            if system == "phrase":
                yield f"{escape(source)} ||| {escape(row[TARGET])}", row[LINKS], ""
                continue
            self.lhs.add(row[LHS])
            f, e, links = moses_rules.written(row[LHS], source, row[TARGET], row[LINKS])
            tree = moses_rules.tree_property(row[TREE], row[TARGET]) if row[TREE] else ""
            yield f"{f} ||| {e}", links, tree and f" ||| ||| {tree}"


def _probabilities(logs: Floats) -> list[str]:
    form = " ".join(["%.9g"] * logs.shape[1])
    values = np.where(logs > features.LOG_ZERO, np.exp(logs), 0)
    return [form % tuple(row) for row in values.tolist()]


def _counts(row: Row) -> str:
    _, target_count, source_count, _, count, *_ = row
    return "" if count is None else f"{target_count:.9g} {source_count:.9g} {count:.9g}"
