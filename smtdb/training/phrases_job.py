"""The job that fills `phrase_table`."""

from typing import Any

from smtdb.phrases import orientation
from smtdb.phrases.counting import Totals
from smtdb.phrases.em import TrainedExtractor
from smtdb.phrases.engine import Extractor
from smtdb.phrases.extraction import PhraseExtractor
from smtdb.phrases.indexed import IndexedCorpus
from smtdb.phrases.lexical import WordTable
from smtdb.store import pairs, suffix_arrays, translation_models
from smtdb.store.jobs import Job
from smtdb.store.translation_models import TranslationModel
from smtdb.training.context import Context
from smtdb.training.extracting import counted, load_bitext, resources

_SIGMA = 0.5
_SAMPLE_SIZE = 300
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
        "sample_size": _SAMPLE_SIZE if options.sample_size is None else options.sample_size,
    }


def run(context: Context, job: Job) -> None:
    chosen, corpus = job.settings, context.corpus
    bitext = load_bitext(context)
    extractor = PhraseExtractor(
        bitext,
        corpus.source_vocabulary.words,
        corpus.target_vocabulary.words,
        WordTable.of(bitext, context.workers),
        chosen["max_phrase_length"],
        oriented=chosen["reordering"],
    )
    model = TranslationModel(
        "phrase",
        chosen["table_name"],
        max_span=chosen["max_phrase_length"],
        count_features=chosen["count_features"],
        details={"method": chosen["phrase_method"], "smoothing": chosen["smoothing"]},
    )
    suffix_arrays.delete(context.store, model.name)
    if chosen["phrase_method"] == "suffix-array":
        totals = _store_suffix_array(context, job, extractor, model)
    elif chosen["phrase_method"] == "em":
        totals = _store_rows(context, job, _trained(context, job, extractor))
    else:
        totals = _store_rows(context, job, extractor)
    model.orientation_prior = _orientation_prior(chosen, totals)
    translation_models.register(context.store, model)


def _store_rows(context: Context, job: Job, extractor: Extractor) -> Totals:
    with counted(context, job, extractor) as tally:
        rows = tally.rows(tally.totals.smoothing(job.settings["smoothing"]))
        constants = {"tm": job.settings["table_name"]}
        pairs.replace(context.store, "phrase_table", rows, constants, context.workers.local.count)
    return tally.totals


def _trained(context: Context, job: Job, extractor: PhraseExtractor) -> TrainedExtractor:
    trained = TrainedExtractor(extractor, resources(context))
    job.report |= {"log_likelihoods": trained.log_likelihoods, "untiled_pairs": trained.untiled}
    return trained


def _store_suffix_array(
    context: Context, job: Job, extractor: PhraseExtractor, model: TranslationModel
) -> Totals:
    """Smoothing and the reordering prior need sums over all pairs, so those are counted once."""
    with counted(context, job, extractor, for_rows=False) as tally:
        smoothing = tally.totals.smoothing(job.settings["smoothing"])
    with context.progress.task("Sorting suffixes"):
        corpus = context.corpus
        words = corpus.source_vocabulary.words, corpus.target_vocabulary.words
        indexed = IndexedCorpus.of(extractor.bitext, *words, extractor.table, extractor.longest)
        suffix_arrays.save(context.store, model.name, indexed)
    pairs.replace(context.store, "phrase_table", [], {"tm": model.name})
    model.on_demand = True
    model.details |= {
        "sample_size": job.settings["sample_size"],
        "counts_of_counts": smoothing.counts_of_counts,
        "types": smoothing.types,
    }
    return tally.totals


def _orientation_prior(chosen: dict[str, Any], totals: Totals) -> list[float] | None:
    if not chosen["reordering"]:
        return None
    sigma = chosen["reordering_sigma"]
    return orientation.prior(totals.orientations, sigma) if sigma else _MOSES_PRIOR
