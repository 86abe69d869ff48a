"""The aligner `best`: two HMMs, trained to agree (Liang, Taskar and Klein 2006).

Model 1 on short stems gives the first links. From then on, a link counts as much as the product of
its posteriors in the two directions, and both directions take t from those counts, as backoff.py
describes. So all that is learnt is one sparse table of counts, and each direction's jumps.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from smtdb.align import backoff
from smtdb.align.aligner import Aligner, Plan, Posteriors, cut_for_workers
from smtdb.align.backoff import Level
from smtdb.align.em import Models, Trainer
from smtdb.align.grid import Grid
from smtdb.align.hmm import Hmm
from smtdb.align.ibm1 import Model1
from smtdb.align.ladder import lexical_posteriors
from smtdb.align.lexicon import Lexicon
from smtdb.align.model import posteriors_both_ways
from smtdb.align.soft_links import PairCounts, SoftLinks, Tally
from smtdb.align.spelling import Spellings, likeness
from smtdb.align.stems import Stems
from smtdb.align.training import Training
from smtdb.arrays import Corpus, Floats, Ints, Links
from smtdb.progress import Task

_LETTERS = (0, 5, 3)
_MODEL1_LETTERS = 4
_P_NULL = 0.2
_ENOUGH_PAIRS = 200

Names = tuple[Ints, Ints]  # the stem of each source word, and of each target word


class _Block(NamedTuple):
    """Some pairs, with what is kept about them between iterations."""

    grid: Grid
    alike: SoftLinks  # words that are spelt alike
    links: SoftLinks | None  # what these pairs have added to the counts


class _Parameters(NamedTuple):
    levels: Sequence[Level]
    models: Models
    null: bool


class _Expected(NamedTuple):
    block: _Block
    tally: Tally
    sums: tuple[Floats, ...]  # each direction's jumps, and the log likelihoods


@dataclass
class AgreementAligner(Aligner):
    counts: PairCounts
    letters: list[int]  # the length of stem at each level; 0 is the whole word

    def lexicon(self) -> Lexicon:
        return self.counts.lexicon()

    def plan(self, corpus: Corpus) -> Plan:
        sources, targets = corpus.source_vocabulary.words, corpus.target_vocabulary.words
        levels = [
            level._replace(source_stems=f.of(sources), target_stems=e.of(targets))
            for level, (f, e) in zip(self._levels, self._stems, strict=True)
        ]
        spellings = Spellings.of(sources), Spellings.of(targets)
        work = partial(_align_new, _Parameters(levels, self.models, True), spellings)
        return Plan(work, cut_for_workers(Grid.of(corpus.source, corpus.target)))

    @cached_property
    def _stems(self) -> list[tuple[Stems, Stems]]:
        return [(Stems(self.source_words, n), Stems(self.target_words, n)) for n in self.letters]

    @cached_property
    def _levels(self) -> list[Level]:
        return [_level(self.counts, (f.of_training, e.of_training)) for f, e in self._stems]


def train(training: Training) -> tuple[Aligner, Plan]:
    """The aligner, and the work of aligning its own corpus."""
    letters = list(_LETTERS)
    names = [training.stems(n) for n in letters]
    blocks, counts = _first_links(training)
    models = _first_models(training)

    def parameters() -> _Parameters:
        levels = training.workers.local.map(partial(_level, counts), names)
        return _Parameters(list(levels), models, training.null)

    iterations = (
        _iterations(training.grid)[1] if training.iterations is None else training.iterations
    )
    with training.progress.task("Aligning words: HMMs in agreement", iterations) as task:
        for _ in range(iterations):
            results = training.workers.map(partial(_expect, parameters()), blocks)
            blocks, counts, sums = _collect(results, training, task, 1 / len(blocks))
            models = models[0].maximize(sums[0]), models[1].maximize(sums[1])
            training.history.add("hmm", sums[2], task)
            training.history.watch(counts.translations)
        final = parameters()
    aligner = AgreementAligner(*training.words, models, counts, letters)
    return aligner, Plan(partial(_align, final), blocks)


def from_links(training: Training, links: Links) -> Aligner:
    """An aligner for new text that has its counts from given links."""

    def tallies() -> Iterator[Tally]:
        first = 0
        for grid in cut_for_workers(training.grid):
            cells = grid.cells_of(links.part(first, first + grid.pairs))
            yield SoftLinks.certain(cells).completed(grid, training.null).tally()
            first += grid.pairs

    counts = PairCounts.of(tallies(), *training.sizes)
    return AgreementAligner(*training.words, _first_models(training), counts, list(_LETTERS))


def _iterations(grid: Grid) -> tuple[int, int]:
    """Of Model 1, and of the HMMs. A larger corpus needs fewer."""
    hmm = min(max(round(10 * (grid.cells / 1e6) ** -0.18), 3), 10)
    return (3 if hmm > 3 else 2), hmm


def _first_models(training: Training) -> Models:
    # A few pairs cannot show which words go untranslated, and need every link that they can get.
    p_null = _P_NULL * min(training.grid.pairs / _ENOUGH_PAIRS, 1) * training.null
    sources, targets = training.sizes
    forward = Hmm.word_dependent(p_null, sources, training.grid.emitted)
    return forward, Hmm.word_dependent(p_null, targets, training.grid.given)


def _first_links(training: Training) -> tuple[list[_Block], PairCounts]:
    names = sources, targets = training.stems(_MODEL1_LETTERS)
    trainer = Trainer.starting(training, training.grid.renamed(*names))
    models = Model1(training.null).both_ways()

    def translations(word: int) -> Floats:
        return trainer.lexicon.translations(sources[word])[targets]

    training.history.watch(translations)
    iterations = _iterations(training.grid)[0]
    with training.progress.task("Aligning words: Model 1", iterations + 1) as task:
        for _ in range(iterations):
            training.history.add("ibm1", trainer.iterate(models, None, task)[1], task)
            training.history.watch(translations)
        spellings = Spellings.of(training.words[0]), Spellings.of(training.words[1])
        start = partial(_start, trainer.lexicon.above(1e-3), training.null, names, spellings)
        grids = cut_for_workers(training.grid)
        return _collect(training.workers.map(start, grids), training, task, 1 / len(grids))[:2]


def _collect(
    results: Iterable[_Expected], training: Training, task: Task, step: float
) -> tuple[list[_Block], PairCounts, list[Floats]]:
    blocks: list[_Block] = []
    totals: list[Floats] = []

    def tallies() -> Iterator[Tally]:
        for block, tally, sums in results:
            totals[:] = map(np.add, totals, sums) if blocks else sums
            blocks.append(block)
            task.advance(step)
            yield tally

    return blocks, PairCounts.of(tallies(), *training.sizes), totals


def _level(counts: PairCounts, names: Names) -> Level:
    return Level.of(counts.renamed(*names), *names)


def _start(
    lexicon: Lexicon, null: bool, names: Names, spellings: tuple[Spellings, Spellings], grid: Grid
) -> _Expected:
    posteriors = lexical_posteriors(lexicon, Model1(null).both_ways(), grid.renamed(*names))
    links = SoftLinks.of(posteriors.agreed())
    block = _Block(grid, SoftLinks.of(likeness(grid, *spellings)), links)
    return _Expected(block, links.completed(grid, null).tally(), ())


def _posteriors(parameters: _Parameters, block: _Block) -> tuple[Posteriors, tuple[Floats, ...]]:
    (levels, models, null), grid = parameters, block.grid
    own = block.links and block.links.completed(grid, null)
    emissions = backoff.emissions(levels, grid, block.alike, own)
    jumps = models[0].new_counts(), models[1].new_counts()
    known = grid.renamed(levels[0].source_stems, levels[0].target_stems)
    forward, reverse, logs = posteriors_both_ways(models, known, emissions, jumps)
    return Posteriors(grid, forward, reverse), (*jumps, logs)


def _expect(parameters: _Parameters, block: _Block) -> _Expected:
    posteriors, sums = _posteriors(parameters, block)
    links = SoftLinks.of(posteriors.agreed())
    tally = links.completed(block.grid, parameters.null).tally()
    return _Expected(block._replace(links=links), tally, sums)


def _align(parameters: _Parameters, block: _Block) -> Posteriors:
    return _posteriors(parameters, block)[0]


def _align_new(
    parameters: _Parameters, spellings: tuple[Spellings, Spellings], grid: Grid
) -> Posteriors:
    return _align(parameters, _Block(grid, SoftLinks.of(likeness(grid, *spellings)), None))
