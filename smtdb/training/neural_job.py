"""The job that trains the two neural networks of `--preset best`."""

from typing import Any

import numpy as np

from smtdb.arrays import Ints, Links, Sentences
from smtdb.neural.networks import FIRST_WORD, Examples, anchors_of, commonest
from smtdb.store import alignment, networks
from smtdb.store import settings as model_settings
from smtdb.store.jobs import Job
from smtdb.training.context import Context
from smtdb.translation.options import DEFAULT_DISTORTION_LIMIT

_LEAST_WORDS = 50_000  # of target text; the networks learn nothing useful from less
_MOST_PASSES = 6.0
_MOST_WORDS_READ = 12_000_000  # over all passes
_PAIRS_IN_REACH = 85  # percent
_MOST_DISTORTION = 15
_PAIRS_AT_ONCE = 20_000


def is_wanted(context: Context) -> bool:
    options = context.options
    if options.neural is None:
        is_usual = options.preset == "best" and not options.no_reordering
        return is_usual and len(context.corpus.target.words) >= _LEAST_WORDS
    return options.neural


def settings(context: Context) -> dict[str, Any]:
    return {"neural": is_wanted(context), "seed": context.options.seed}


def run(context: Context, job: Job) -> None:
    networks.delete(context.store)
    model_settings.put(context.store, "distortion_limit", DEFAULT_DISTORTION_LIMIT)
    if not job.settings["neural"]:
        return
    from smtdb.neural import joint, jumps

    corpus = context.corpus
    source_words, source_numbers = commonest(corpus.source.words, corpus.source_vocabulary.words)
    target_words, target_numbers = commonest(corpus.target.words, corpus.target_vocabulary.words)
    examples = Examples(
        Sentences(source_numbers[corpus.source.words], corpus.source.starts),
        Sentences(target_numbers[corpus.target.words], corpus.target.starts),
        _anchors(alignment.load_links(context.store, corpus), corpus.target) + np.int32(1),
    )
    job.report["distortion_limit"] = _distortion_limit(examples)
    model_settings.put(context.store, "distortion_limit", job.report["distortion_limit"])
    sizes = FIRST_WORD + len(source_words), FIRST_WORD + len(target_words)
    passes = min(_MOST_PASSES, _MOST_WORDS_READ / len(corpus.target.words))
    with context.progress.task(
        "Training the neural networks", 2 * passes * len(corpus.ids)
    ) as task:

        def train(kind: Any) -> Any:
            def report(pairs: int, loss: float) -> None:
                job.report[f"{kind.__name__.rpartition('.')[2]}_loss"] = loss
                task.advance(pairs)

            return kind.train(examples, sizes, passes, job.settings["seed"], report)

        trained = list(context.workers.local.map(train, (joint, jumps)))
    networks.save(context.store, networks.Trained(source_words, target_words, *trained))


def _anchors(links: Links, target: Sentences) -> Ints:
    parts = ((first, first + _PAIRS_AT_ONCE) for first in range(0, target.size, _PAIRS_AT_ONCE))
    return np.concatenate([anchors_of(links.part(*p), target.part(*p).starts) for p in parts])


def _distortion_limit(examples: Examples) -> int:
    """Long enough for the jumps of most pairs. The jump network is what makes long ones safe."""
    firsts = examples.target.starts[:-1][np.diff(examples.target.starts) > 0]
    jumps = np.abs(np.diff(examples.anchors, prepend=0) - 1)
    jumps[firsts] = examples.anchors[firsts] - 1
    needed = np.percentile(np.maximum.reduceat(jumps, firsts), _PAIRS_IN_REACH)
    return int(np.clip(needed, DEFAULT_DISTORTION_LIMIT, _MOST_DISTORTION))
