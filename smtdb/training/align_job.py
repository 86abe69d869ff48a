"""The align step: from `sentence_pairs` to `lexicon` and `alignments`."""

from typing import TYPE_CHECKING, Any

import numpy as np

from smtdb.errors import ModelError
from smtdb.store import alignment
from smtdb.store.jobs import Job
from smtdb.training import given_links
from smtdb.training.context import Context
from smtdb.training.options import TrainOptions

if TYPE_CHECKING:
    from smtdb.align.aligner import Plan


def settings(context: Context) -> dict[str, Any]:
    options = context.options
    common = {"no_null": options.no_null, "symmetrize": _symmetrization(options)}
    if options.alignments is not None:
        return {"alignments": given_links.digest(options.alignments), **common}
    return {"aligner": options.aligner, "iterations": options.iterations, **common}


def _symmetrization(options: TrainOptions) -> str:
    # Model 1 cannot tell a word's repeats apart, so too few of its posteriors pass one half.
    by_posterior = options.aligner != "ibm1" and options.preset != "moses"
    return options.symmetrize or ("posterior" if by_posterior else "grow-diag-final-and")


def run(context: Context, job: Job) -> None:
    from smtdb.align import best, ladder
    from smtdb.align.aligner import Aligner
    from smtdb.align.training import Training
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
    training = Training(
        corpus, options.iterations, null, context.workers, context.progress, options.memory_bytes
    )
    aligner: Aligner
    if options.alignments is not None:
        links = given_links.read(options.alignments, store, corpus)
        alignment.add_links(store, corpus.ids, links)
        alignment.add_scores(store, corpus.ids, given_links.scores(corpus, links))
        aligner, written = best.from_links(training, links), len(links.source)
    else:
        if options.aligner == "best":
            aligner, plan = best.train(training)
        else:
            aligner = ladder.train(options.aligner, training)
            plan = aligner.plan(corpus)
        written = _write_links(context, plan)
    with context.progress.task("Writing the lexicon"):
        stored.save(store, aligner, _symmetrization(options))
        stored.save_history(store, training.history)
    job.report = {"pairs": len(corpus.ids) - skipped, "skipped": skipped, "links": written}


def _write_links(context: Context, plan: "Plan") -> int:
    corpus, first, written = context.corpus, 0, 0
    method = _symmetrization(context.options)
    with context.progress.task("Choosing links", len(plan.parts)) as task:
        for links, posteriors, scores in plan.aligned(method, context.workers):
            pairs = slice(first, first + len(scores))
            ids = corpus.ids[pairs]
            alignment.add_links(context.store, ids, links, posteriors)
            alignment.add_scores(context.store, ids, scores)
            first, written = pairs.stop, written + len(posteriors)
            task.advance()
    return written
