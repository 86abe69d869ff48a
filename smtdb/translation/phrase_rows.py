"""Reading phrase pairs: from the table, from the suffix array, or guessed from other words."""

from smtdb.limits import MAX_PHRASE_LENGTH
from smtdb.store.database import Row
from smtdb.store.options import FIRST_SCORE, TARGET
from smtdb.store.translation_models import TranslationModel
from smtdb.translation.demands import Demands
from smtdb.translation.entries import Entry
from smtdb.translation.guessing import guess
from smtdb.translation.resources import Numbering, Resources
from smtdb.translation.rows import RowReader


class PhraseReader(RowReader):
    def __init__(self, resources: Resources, limit: int | None) -> None:
        super().__init__(resources, limit)
        self.longest = max(model.max_span or MAX_PHRASE_LENGTH for model in self.models)
        self.networks = resources.networks
        numberers = [self.networks.target_number] if self.networks else []
        self.neural_numbers = Numbering(self.language.vocabulary, numberers)
        self._suffix_arrays = {
            m.name: resources.suffix_array(m) for m in self.models if m.on_demand
        }

    def _rows(self, model: TranslationModel, source: str, limit: int | None) -> list[Row]:
        if source.count(" ") >= (model.max_span or MAX_PHRASE_LENGTH):
            return []
        stored = super()._rows(model, source, limit)
        if not model.on_demand:
            return stored
        # Edits and taught pairs are stored rows. Of two with one target, the likelier stays.
        rows: dict[str, Row] = {}
        for row in sorted(
            [*stored, *self._suffix_arrays[model.name].rows(source)], key=_unlikeliness
        ):
            rows.setdefault(row[TARGET], row)
        return list(rows.values())[:limit]

    def stand_in(self, word: str, is_known: bool, demands: Demands) -> Entry:
        if "guessed_words" in self.names and not is_known and (guessed := guess(self, word)):
            allowed = guessed.only([demands.allow(word, row[TARGET]) for row in guessed.rows])
            if allowed.rows:
                return self._as_taught(allowed)
        return super().stand_in(word, is_known, demands)


def _unlikeliness(row: Row) -> tuple[float, float]:
    """The order of `store.options.best_rows`."""
    return -(row[FIRST_SCORE] or 0), -(row[FIRST_SCORE + 2] or 0)
