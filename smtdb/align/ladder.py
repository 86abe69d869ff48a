"""The classic aligners: a ladder of models, each trained from where the one below it stopped."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import cast

import numpy as np

from smtdb.align.aligner import Aligner, Plan, Posteriors, cut_for_workers
from smtdb.align.diagonal import Diagonal
from smtdb.align.em import Models, Trainer
from smtdb.align.fertility import FertilityModel, Transfer
from smtdb.align.grid import Grid
from smtdb.align.hmm import Hmm
from smtdb.align.ibm1 import Model1
from smtdb.align.ibm2 import Model2
from smtdb.align.lexicon import FLOOR, Lexicon
from smtdb.align.model import posteriors_both_ways
from smtdb.align.stems import Stems
from smtdb.align.training import Training
from smtdb.arrays import Corpus

_LADDER = ("ibm1", "ibm2", "hmm", "ibm3", "ibm4", "ibm5")
_ITERATIONS = {"ibm1": 5, "ibm2": 4, "hmm": 5, "ibm3": 3, "ibm4": 3, "ibm5": 3, "fast": 5}
_CONVERGED = 1e-6  # the change in perplexity, as a share of it
_FAST_PRIOR, _FAST_P_NULL = 0.01, 0.08
_HMM_P_NULL = 0.2


@dataclass
class LexicalAligner(Aligner):
    probabilities: Lexicon

    def lexicon(self) -> Lexicon:
        return self.probabilities

    def plan(self, corpus: Corpus) -> Plan:
        sources = self._words[0].of(corpus.source_vocabulary.words)
        targets = self._words[1].of(corpus.target_vocabulary.words)
        grid = Grid.of(corpus.source, corpus.target).renamed(sources, targets)
        work = partial(lexical_posteriors, self.probabilities, self.models)
        return Plan(work, cut_for_workers(grid))

    @cached_property
    def _words(self) -> tuple[Stems, Stems]:
        return Stems(self.source_words, 0), Stems(self.target_words, 0)


def lexical_posteriors(lexicon: Lexicon, models: Models, grid: Grid) -> Posteriors:
    slots = lexicon.table.slots(grid)
    emissions = lexicon.forward.take(slots), lexicon.reverse.take(slots)
    counts = models[0].new_counts(), models[1].new_counts()
    return Posteriors(grid, *posteriors_both_ways(models, grid, emissions, counts)[:2])


def train(name: str, training: Training) -> LexicalAligner:
    trainer = Trainer.starting(training, training.grid)
    training.history.watch(trainer.lexicon.translations)
    models: Models = Model1(training.null).both_ways()
    for stage in [name] if name == "fast" else _LADDER[: _LADDER.index(name) + 1]:
        iterations = _ITERATIONS[stage]
        if stage == name and training.iterations is not None:
            iterations = training.iterations
        with training.progress.task(f"Aligning words: {stage}", iterations) as task:
            models = _first_models(stage, models, training)
            for _ in range(iterations):
                models, logs = trainer.iterate(
                    models, _FAST_PRIOR if stage == "fast" else None, task
                )
                training.history.add(stage, logs, task)
                training.history.watch(trainer.lexicon.translations)
                if training.history.has_converged(_CONVERGED):
                    break
    if isinstance(models[0], Transfer) and isinstance(models[1], Transfer):  # no iterations
        models = models[0].below, models[1].below
    lexicon = trainer.lexicon.significant()
    lexicon.forward[0] = lexicon.reverse[0] = np.float32(FLOOR)
    return LexicalAligner(*training.words, models, lexicon)


def _first_models(stage: str, below: Models, training: Training) -> Models:
    grid, null = training.grid, training.null
    match stage:
        case "ibm1":
            return below
        case "ibm2":
            return Model2.uniform(grid.flipped(), null), Model2.uniform(grid, null)
        case "fast":
            return Diagonal(_FAST_P_NULL * null).both_ways()
        case "hmm":
            forward, reverse = (Hmm.plain(_HMM_P_NULL * null, size) for size in training.sizes)
            return forward, reverse
    hmms = [model if isinstance(model, Hmm) else cast(FertilityModel, model).hmm for model in below]
    number, sizes = int(stage[-1]), training.sizes
    sources, targets = training.classes if number > 3 else (np.zeros(n, np.int32) for n in sizes)
    return (
        Transfer(below[0], FertilityModel.untrained(number, hmms[0], sources, targets)),
        Transfer(below[1], FertilityModel.untrained(number, hmms[1], targets, sources)),
    )
