"""The align step: from `sentence_pairs` to `lexicon` and `alignments`."""

import hashlib
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from smtdb.errors import ModelError
from smtdb.formats.lines import read_lines
from smtdb.store import alignment
from smtdb.store.jobs import Job
from smtdb.training import given_links
from smtdb.training.context import Context
from smtdb.training.options import TrainOptions

if TYPE_CHECKING:
    from smtdb.align.aligner import Shard


def settings(context: Context) -> dict[str, Any]:
    options = context.options
    if options.alignments is not None:
        digest = hashlib.sha256()
        for line in read_lines(options.alignments):
            digest.update(f"{line}\n".encode())
        return {"alignments": digest.hexdigest()}
    return {
        "aligner": options.aligner,
        "iterations": options.iterations,
        "no_null": options.no_null,
        "symmetrize": _symmetrization(options),
    }


def _symmetrization(options: TrainOptions) -> str:
    by_posterior = options.aligner == "best" and options.preset != "moses"
    return options.symmetrize or ("posterior" if by_posterior else "grow-diag-final-and")


def run(context: Context, job: Job) -> None:
    from smtdb.align import best, ladder
    from smtdb.align.aligner import Aligner
    from smtdb.align.session import Session
    from smtdb.store import aligner as stored

    store, corpus, options = context.store, context.corpus, context.options
    skipped = int(np.count_nonzero(np.diff(corpus.source.starts) == 0))
    if skipped == len(corpus.ids):
        raise ModelError(
            f"{store.path} has no pair to align: each has an empty side, or is too long;"
            " add a corpus with text on both sides"
        )
    alignment.clear(store)
    null = not options.no_null
    session = Session(
        corpus, options.iterations, null, context.workers, context.progress, options.memory_bytes
    )
    aligner: Aligner
    if options.alignments is not None:
        links = given_links.read(options.alignments, store, corpus)
        alignment.add_links(store, corpus.ids, links)
        alignment.add_scores(store, corpus.ids, given_links.scores(corpus, links))
        aligner, written = best.from_links(session, links), len(links.source)
    else:
        if options.aligner == "best":
            aligner, shards = best.train(session)
        else:
            aligner = ladder.train(options.aligner, session)
            shards = list(aligner.shards(corpus))
        written = _write_links(context, shards)
    with context.progress.task("Writing the lexicon"):
        stored.save(store, aligner, _symmetrization(options))
        stored.save_history(store, session.history)
    job.report = {"pairs": len(corpus.ids) - skipped, "skipped": skipped, "links": written}


def _write_links(context: Context, shards: Sequence["Shard"]) -> int:
    from smtdb.align.aligner import align_shard

    corpus, first, written = context.corpus, 0, 0
    work = partial(align_shard, _symmetrization(context.options))
    with context.progress.task("Choosing links", len(shards)) as task:
        for links, posteriors, scores in context.workers.map(work, shards):
            pairs = slice(first, first + len(scores))
            ids = corpus.ids[pairs]
            alignment.add_links(context.store, ids, links, posteriors)
            alignment.add_scores(context.store, ids, scores)
            first, written = pairs.stop, written + len(posteriors)
            task.advance()
    return written
