"""The tuning job: fit the feature weights on a development set, and store the best."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from smtdb.arrays import Floats, Sentences
from smtdb.cluster import Cluster
from smtdb.errors import InputError
from smtdb.formats import held_out
from smtdb.formats.held_out import FileOrLines, NamedLines
from smtdb.limits import MAX_DECODED_TOKENS, MAX_TOKENS
from smtdb.parallel import Workers, workers_for
from smtdb.progress import Progress
from smtdb.store import jobs, tuning, weights
from smtdb.store.database import Store
from smtdb.translation import remote
from smtdb.translation.options import DecodeOptions
from smtdb.translation.text import load_pipeline
from smtdb.translation.translator import Candidates, Translator
from smtdb.tuning import rounds
from smtdb.tuning.bleu import References
from smtdb.tuning.options import TuneOptions
from smtdb.tuning.results import TuningRun

_FEW_SENTENCES = 100

_Decode = Callable[[Translator, Sequence[Sequence[str]], int], Iterator[Candidates]]


class _Pair(NamedTuple):
    source: list[str]
    references: list[list[str]]


def tune(
    store: Store,
    source: FileOrLines,
    references: Sequence[FileOrLines],
    options: TuneOptions,
    decoding: DecodeOptions,
    progress: Progress,
) -> TuningRun:
    given = held_out.read(source, "the source", options.encoding)
    wanted = held_out.read_references(references, options.encoding)
    held_out.require_parallel(given, *wanted)
    settings = _settings(given, wanted, options, decoding)
    with (
        workers_for(options.threads, options.scheduler) as workers,
        jobs.running(store, "tune", settings) as job,
    ):
        translator = Translator(store, decoding)
        pairs = _usable_pairs(store, given, wanted, progress)
        with _decoder(store, workers, progress) as decode:
            problem = _problem(translator, pairs, options.nbest, decode)
            done = rounds.tune(problem, options, workers.local, progress)
        best = max(done, key=attrgetter("bleu"))
        skipped = len(given.lines) - len(pairs)
        run = TuningRun(job.id, translator.system, done, best, len(pairs), skipped)
        _keep(store, run, began_as_stored=not decoding.weights)
        job.report = {
            "system": run.system,
            "sentences": run.sentences,
            "skipped": skipped,
            "rounds": len(done) - 1,
            "bleu_before": done[0].bleu,
            "bleu": best.bleu,
        }
    return run


def _settings(
    given: NamedLines, wanted: list[NamedLines], options: TuneOptions, decoding: DecodeOptions
) -> dict[str, Any]:
    settings: dict[str, Any] = {"source": given.name, "references": [text.name for text in wanted]}
    settings |= asdict(options) | vars(decoding) | {"weights": dict(decoding.weights)}
    return {key: value for key, value in settings.items() if key not in ("threads", "scheduler")}


def _usable_pairs(
    store: Store, given: NamedLines, wanted: list[NamedLines], progress: Progress
) -> list[_Pair]:
    pipeline = load_pipeline(store)
    pairs = []
    for text, translations in zip(given.lines, held_out.by_sentence(wanted), strict=True):
        source = pipeline.source_tokens(text)
        targets = [t for t in map(pipeline.target_tokens, translations) if 0 < len(t) <= MAX_TOKENS]
        if 0 < len(source) <= MAX_DECODED_TOKENS and targets:
            pairs.append(_Pair(source, targets))
    fault = f"blank on one side or longer than {MAX_DECODED_TOKENS} tokens"
    if not pairs:
        raise InputError.at(given.name, None, f"every line is {fault}; give one sentence a line")
    if len(pairs) < len(given.lines):
        progress.say(f"Skipped {len(given.lines) - len(pairs):,} of {len(given.lines):,}: {fault}.")
    if len(pairs) < _FEW_SENTENCES:
        progress.say(f"Weights fitted to so few sentences ({len(pairs)}) may not suit other text.")
    return pairs


@contextmanager
def _decoder(store: Store, workers: Workers, progress: Progress) -> Iterator[_Decode]:
    if isinstance(workers, Cluster):
        with remote.copied(store, workers, progress) as model:
            yield model.candidates
    else:
        yield lambda translator, sources, n: workers.map(
            partial(translator.candidates, n=n), sources
        )


def _problem(
    translator: Translator, pairs: list[_Pair], nbest: int, candidates: _Decode
) -> rounds.Problem:
    vocabulary, names = translator.vocabulary, translator.feature_names
    references = [
        References.of([[vocabulary[word] for word in words] for words in pair.references])
        for pair in pairs
    ]
    sources = [pair.source for pair in pairs]

    def decode(values: Floats) -> Iterator[tuple[Sentences, Floats]]:
        return candidates(translator.reweighted(values), sources, nbest)

    free = np.array([name not in translator.fixed_features for name in names])
    return rounds.Problem(decode, references, names, free, translator.weights)


def _keep(store: Store, run: TuningRun, began_as_stored: bool) -> None:
    before = weights.read(store, run.system)
    after = before | run.best.weights  # the decoder may not have used every stored feature
    first_bleu = run.rounds[0].bleu if began_as_stored else None
    tuning.save(store, run.job_id, run.system, "before tuning", before, first_bleu)
    tuning.save(store, run.job_id, run.system, "tuned", after, run.best.bleu)
    tuning.add_rounds(store, run.job_id, run.system, run.rounds, run.best)
    weights.write(store, run.system, after)
