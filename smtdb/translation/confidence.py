"""How sure the model is of each word that it wrote."""

import numpy as np

from smtdb.arrays import Ints
from smtdb.decode.posteriors import edge_posteriors
from smtdb.decode.problem import Forest
from smtdb.translation.results import Translation
from smtdb.translation.sheet import Scoring, Sheet, System


def word_confidences(
    system: System, scoring: Scoring, sheet: Sheet, forest: Forest, best: Translation
) -> list[float]:
    """The share of the hypergraph's probability in which a word's source gives that same word.

    Scores are scaled so that the language models weigh 1, as tuning fixes only the weights' ratios.
    A word that passed through unknown gets 0.
    """
    sharpness = 1 / (float(np.abs(scoring.weights.lm).sum()) or 1.0)
    posteriors = edge_posteriors(forest.graph, forest.goal, sharpness)
    edges: Ints = np.flatnonzero(posteriors > 1e-6)
    options, spans = system.edge_spans(sheet, forest, edges)
    edges, spans, options = (part[options >= 0] for part in (edges, spans, options))
    targets = sheet.rows.targets
    row_of_word = np.arange(targets.size).repeat(np.diff(targets.starts))

    sources = {j: i for i, j in best.links}
    confidences = []
    for place, word in enumerate(system.reader.language.encode(best.tokens).tolist()):
        step = [s for s in best.steps if s.target_span[0] <= place < s.target_span[1]][-1]
        source = sources.get(place, step.span[0])
        has_word = np.isin(options, row_of_word[targets.words == word])
        agreeing = edges[has_word & (spans[:, 0] <= source) & (source < spans[:, 1])]
        confidences.append(0.0 if step.unknown else min(float(posteriors[agreeing].sum()), 1.0))
    return confidences
