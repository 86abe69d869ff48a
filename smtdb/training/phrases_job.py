"""The job that fills `phrase_table`."""

from typing import Any

from smtdb.phrases import orientation
from smtdb.phrases.counting import Totals
from smtdb.phrases.extraction import PhraseExtractor
from smtdb.phrases.lexical import WordTable
from smtdb.store import pairs, translation_models
from smtdb.store.jobs import Job
from smtdb.store.translation_models import TranslationModel
from smtdb.training.context import Context
from smtdb.training.extracting import counted, load_bitext

_SIGMA = 0.5
_MOSES_PRIOR = [0.5] * 6


def settings(context: Context) -> dict[str, Any]:
    options = context.options
    best = options.preset == "best"
    return {
        "table_name": options.table_name,
        "phrase_method": options.phrase_method,
        "max_phrase_length": options.max_phrase_length,
        "smoothing": options.smoothing or ("kneser-ney" if best else "none"),
        "reordering": not options.no_reordering,
        "reordering_sigma": options.reordering_sigma or (_SIGMA if best else None),
        "count_features": best,
    }


def run(context: Context, job: Job) -> None:
    chosen, store, corpus = job.settings, context.store, context.corpus
    bitext = load_bitext(context)
    extractor = PhraseExtractor(
        bitext,
        corpus.source_vocabulary.words,
        corpus.target_vocabulary.words,
        WordTable.of(bitext, context.workers),
        chosen["max_phrase_length"],
        oriented=chosen["reordering"],
    )
    name = chosen["table_name"]
    with counted(context, job, extractor) as tally:
        smoothing = tally.totals.smoothing(chosen["smoothing"])
        rows = tally.rows(smoothing)
        pairs.replace(store, "phrase_table", rows, {"tm": name}, context.workers.count)
    model = TranslationModel(
        "phrase",
        name,
        orientation_prior=_orientation_prior(chosen, tally.totals),
        max_span=chosen["max_phrase_length"],
        count_features=chosen["count_features"],
        details={"method": chosen["phrase_method"], "smoothing": smoothing.method},
    )
    translation_models.register(store, model)


def _orientation_prior(chosen: dict[str, Any], totals: Totals) -> list[float] | None:
    if not chosen["reordering"]:
        return None
    sigma = chosen["reordering_sigma"]
    return orientation.prior(totals.orientations, sigma) if sigma else _MOSES_PRIOR
