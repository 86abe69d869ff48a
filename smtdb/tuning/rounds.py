"""The loop round the optimisers: decode, add the candidates to the pool, fit, and decode again.

The pool is only a sample of what the decoder can say, so weights that do well on it may do badly in
search. Their bad translations then join the pool, and the next fit avoids them.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from smtdb.arrays import Flags, Floats, Sentences
from smtdb.errors import LimitError
from smtdb.parallel import Workers
from smtdb.progress import Progress, Task
from smtdb.tuning.bleu import COLUMNS, References, bleu
from smtdb.tuning.mert import Mert
from smtdb.tuning.mira import Mira
from smtdb.tuning.options import TuneOptions
from smtdb.tuning.pool import CandidateList, Pool
from smtdb.tuning.results import Round

_LEAST_GAIN = 0.1  # in BLEU, for a round to count as progress
_SURPRISE = 0.5  # in BLEU, below the pool's forecast
_GROWTH = 1.1  # of the pool


@dataclass(frozen=True)
class Problem:
    # Given weights, each sentence's best translations and their features, best first.
    decode: Callable[[Floats], Iterable[tuple[Sentences, Floats]]]
    references: Sequence[References]
    feature_names: Sequence[str]
    free: Flags  # the features whose weights may change
    weights: Floats  # to begin with


def tune(
    problem: Problem, options: TuneOptions, workers: Workers, progress: Progress
) -> list[Round]:
    rounds: list[Round] = []
    record, idle = -math.inf, 0
    try:
        for done, forecast in _rounds(problem, options, workers, progress):
            rounds.append(done)
            if done.number == 0:
                continue  # the first fits may well fall short of it, and still be improving
            if done.bleu >= record + _LEAST_GAIN:
                record, idle = done.bleu, 0
            elif not _filled_a_gap(rounds[-2], done, forecast):
                idle += 1
            if 0 < options.patience <= idle:
                break
    except LimitError as failure:
        if len(rounds) < 2:
            raise
        progress.say(f"Stopping after round {rounds[-1].number}: {failure}.")
    return rounds


def _filled_a_gap(before: Round, done: Round, forecast: float) -> bool:
    """Whether a round did badly with translations that were new. Search errors bring few."""
    return done.bleu < forecast - _SURPRISE and done.candidates > _GROWTH * before.candidates


def _rounds(
    problem: Problem, options: TuneOptions, workers: Workers, progress: Progress
) -> Iterator[tuple[Round, float]]:
    """Each round, with the BLEU that the earlier rounds' pool foretold for its weights."""
    optimizer, random = _optimizer(options), np.random.default_rng(options.seed)
    weights: Floats = np.array(problem.weights, np.float64)
    pool, forecast = None, 0.0
    for number in range(options.rounds + 1):
        with progress.task(f"Round {number}", len(problem.references)) as task:
            if pool is not None:
                task.note("fitting weights")
                weights = optimizer.fit(pool, weights, problem.free, random, workers)
                forecast = pool.bleu(weights)
            task.note("translating")
            pool, score = _decode(problem, weights, pool, task)
            task.note(f"dev BLEU {score:.2f}, {pool.size:,} candidates")
        named = dict(zip(problem.feature_names, weights.tolist(), strict=True))
        yield Round(number, score, pool.size, named), forecast


def _optimizer(options: TuneOptions) -> Mert | Mira:
    if options.method == "mert":
        return Mert(options.restarts, options.directions)
    return Mira(float(options.step_limit), options.epochs)


def _decode(problem: Problem, weights: Floats, pool: Pool | None, task: Task) -> tuple[Pool, float]:
    """The pool with the new candidates in it, and the BLEU of the best translations."""
    lists, totals = [], np.zeros(COLUMNS)
    for index, (sentences, features) in enumerate(problem.decode(weights)):
        statistics = problem.references[index].statistics(sentences)
        found = CandidateList(np.ascontiguousarray(features, np.float32), statistics)
        lists.append(found if pool is None else pool.sentence(index).joined(found))
        totals += statistics[0]
        task.advance()
    return Pool.of(lists), bleu(totals)
