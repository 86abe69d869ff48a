"""The aligner `best`: two HMMs, trained to agree (Liang, Taskar and Klein 2006).

Model 1 on short stems gives the first links. From then on, a link counts as much as the product of
its posteriors in the two directions, and both directions take t from those counts, as backoff.py
describes. So all that is learnt is one sparse table of counts, and each direction's jumps.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from smtdb.align import backoff
from smtdb.align.aligner import Aligner, Posteriors, Shard, cut_for_workers
from smtdb.align.backoff import Level
from smtdb.align.em import Models, Trainer
from smtdb.align.grid import FIRST_WORD, Grid
from smtdb.align.hmm import Hmm
from smtdb.align.ibm1 import Model1
from smtdb.align.ladder import lexical_posteriors
from smtdb.align.lexicon import Lexicon
from smtdb.align.model import posteriors_both_ways
from smtdb.align.session import Session
from smtdb.align.soft_links import PairCounts, SoftLinks, Tally
from smtdb.align.spelling import Spellings, likeness
from smtdb.align.stems import Stems
from smtdb.align.table import PairTable
from smtdb.arrays import Corpus, Floats, Ints

KNOB = dict(letters=(0, 5, 3), first=4, m1=5, hm=5, p0=0.2)


class _Block(NamedTuple):
    grid: Grid
    alike: SoftLinks  # words that are spelt alike
    links: SoftLinks | None  # what these pairs have added to the counts


class _Expected(NamedTuple):
    block: _Block
    tally: Tally
    jumps: tuple[Floats, Floats]
    log_likelihoods: Floats


@dataclass
class AgreementAligner(Aligner):
    counts: PairCounts
    letters: list[int]  # the length of stem at each level; 0 is the whole word

    def lexicon(self) -> Lexicon:
        return self.counts.lexicon()

    def shards(self, corpus: Corpus) -> Iterator[Shard]:
        sources, targets = corpus.source_vocabulary.words, corpus.target_vocabulary.words
        levels = [
            level._replace(source_stems=f.of(sources), target_stems=e.of(targets))
            for level, (f, e) in zip(self._levels, self._stems, strict=True)
        ]
        spellings = Spellings.of(sources), Spellings.of(targets)
        for grid in cut_for_workers(Grid.of(corpus.source, corpus.target)):
            yield partial(_align_new, levels, self.models, spellings, grid)

    @cached_property
    def _stems(self) -> list[tuple[Stems, Stems]]:
        return [(Stems(self.source_words, n), Stems(self.target_words, n)) for n in self.letters]

    @cached_property
    def _levels(self) -> list[Level]:
        return [_level(self.counts, (f.of_training, e.of_training)) for f, e in self._stems]


def train(session: Session) -> tuple[Aligner, list[Shard]]:
    """The aligner, and the work of aligning its own corpus."""
    letters = list(KNOB["letters"])
    names = [tuple(side.of_training for side in session.stems(n)) for n in letters]
    blocks, counts = _first_links(session)
    models: Models = Hmm(KNOB["p0"] * session.null).both_ways()
    levels = list(session.workers.map(partial(_level, counts), names))
    iterations = KNOB["hm"] if session.iterations is None else session.iterations
    with session.progress.task("Aligning words: HMMs in agreement", iterations) as task:
        for _ in range(iterations):
            jumps, logs = [model.new_counts() for model in models], np.zeros(2)

            def tallies() -> Iterator[Tally]:
                results = session.workers.map(partial(_expect, levels, models), list(blocks))
                for index, result in enumerate(results):
                    blocks[index] = result.block
                    for total, more in zip((*jumps, logs), (*result.jumps, result.log_likelihoods)):
                        total += more
                    task.advance(1 / len(blocks))
                    yield result.tally

            counts = PairCounts.of(tallies(), *session.sizes)
            models = models[0].maximize(jumps[0]), models[1].maximize(jumps[1])
            levels = list(session.workers.map(partial(_level, counts), names))
            session.history.add("hmm", logs, task)
            session.history.watch(counts.translations)
    aligner = AgreementAligner(*session.words, models, counts, letters)
    return aligner, [partial(_align_own, levels, models, block) for block in blocks]


def _first_links(session: Session) -> tuple[list[_Block], PairCounts]:
    f, e = session.stems(KNOB["first"])
    grid = session.grid.renamed(f.of_training, e.of_training)
    lexicon = Lexicon.uniform(PairTable.cooccurring(grid, f.size, e.size))
    trainer = Trainer(grid, lexicon, session.workers, session.memory)
    models: Models = Model1(session.null).both_ways()

    def translations(word: int) -> Floats:
        return trainer.lexicon.translations(f.of_training[word])[e.of_training]

    session.history.watch(translations)
    with session.progress.task("Aligning words: Model 1", KNOB["m1"] + 1) as task:
        for _ in range(KNOB["m1"]):
            session.history.add("ibm1", trainer.iterate(models, None, task)[1], task)
            session.history.watch(translations)
        spellings = Spellings.of(session.words[0]), Spellings.of(session.words[1])
        names = f.of_training, e.of_training
        start = partial(_start, trainer.lexicon.above(1e-3), models, names, spellings, session.null)
        blocks: list[_Block] = []
        parts = cut_for_workers(session.grid)

        def tallies() -> Iterator[Tally]:
            for block, tally in session.workers.map(start, parts):
                blocks.append(block)
                task.advance(1 / len(parts))
                yield tally

        return blocks, PairCounts.of(tallies(), *session.sizes)


def _start(lexicon, models, names, spellings, null, grid):
    links = SoftLinks.of(lexical_posteriors(lexicon, models, grid.renamed(*names)).agreed())
    block = _Block(grid, SoftLinks.of(likeness(grid, *spellings)), links)
    return block, links.completed(grid, null).tally()


def _level(counts: PairCounts, names: tuple[Ints, Ints]) -> Level:
    return Level.of(counts.renamed(*names), *names)


def _posteriors(levels, models, block, jumps):
    own = block.links and block.links.completed(block.grid, models[0].p_null > 0)
    emissions = backoff.emissions(levels, block.grid, block.alike, own)
    forward, reverse, logs = posteriors_both_ways(models, block.grid, emissions, jumps)
    return Posteriors(block.grid, forward, reverse), logs


def _expect(levels: Sequence[Level], models: Models, block: _Block) -> _Expected:
    jumps = models[0].new_counts(), models[1].new_counts()
    posteriors, logs = _posteriors(levels, models, block, jumps)
    links = SoftLinks.of(posteriors.agreed())
    tally = links.completed(block.grid, models[0].p_null > 0).tally()
    return _Expected(block._replace(links=links), tally, jumps, logs)


def _align_own(levels, models, block):
    return _posteriors(levels, models, block, (models[0].new_counts(), models[1].new_counts()))[0]


def _align_new(levels, models, spellings, grid):
    return _align_own(levels, models, _Block(grid, SoftLinks.of(likeness(grid, *spellings)), None))


def from_links(session: Session, links) -> Aligner:
    """An aligner for new text that has learnt from given links."""
    tallies, first = [], 0
    for grid in cut_for_workers(session.grid):
        cells = grid.cells_of(links.part(first, first + grid.pairs))
        first += grid.pairs
        weights = np.zeros(grid.cells, np.float32)
        weights[cells] = 1
        tallies.append(SoftLinks.of(weights).completed(grid, True).tally())
    counts = PairCounts.of(tallies, *session.sizes)
    return AgreementAligner(*session.words, Hmm(0.2).both_ways(), counts, list(KNOB["letters"]))
