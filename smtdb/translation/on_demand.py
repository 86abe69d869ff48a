"""A phrase table with no rows, which the model's suffix array answers for."""

from dataclasses import dataclass
from typing import Any

from smtdb.limits import MAX_PHRASE_LENGTH
from smtdb.phrases.sampling import PhraseSampler
from smtdb.phrases.smoothing import TRUSTED, Smoothing
from smtdb.store import suffix_arrays
from smtdb.store.database import Row, Store
from smtdb.store.failures import damaged
from smtdb.store.translation_models import SCORES, TranslationModel


@dataclass
class OnDemandTable:
    _sampler: PhraseSampler

    def rows(self, source: str) -> list[Row]:
        """(target, count, *SCORES, links, more_scores, *ORIENTATIONS), in target order."""
        columns: Any = self._sampler.columns(source.split(" "))
        if columns is None:
            return []
        values = [columns[name].tolist() for name in ("target", "count", *SCORES, "links")]
        orientations = columns["orientations"].T.tolist()
        return list(zip(*values, [None] * len(values[0]), *orientations, strict=True))


def load(store: Store, model: TranslationModel) -> OnDemandTable:
    details = model.details
    try:
        counts = [int(details["counts_of_counts"][k]) for k in range(TRUSTED + 1)]
        smoothing = Smoothing(details["smoothing"], counts, max(float(details["types"]), 1.0))
        longest = min(int(model.max_span or 0), MAX_PHRASE_LENGTH)
        sample_size = min(max(int(details["sample_size"]), 0), 2**40)
    except (LookupError, TypeError, ValueError, OverflowError):
        raise damaged(store.path, f"the settings of the table {model.name} are malformed") from None
    corpus = suffix_arrays.load(store, model.name)
    return OnDemandTable(PhraseSampler(corpus, longest, smoothing, sample_size))
