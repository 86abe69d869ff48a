"""What a decoder is given for one sentence, and what it gives back."""

from typing import NamedTuple

from smtdb.arrays import Floats, Ints, Sentences
from smtdb.decode.containers import Records
from smtdb.decode.hypergraph import Hypergraph


class Weights(NamedTuple):
    """The log-linear model's weights, by the kind of feature that they multiply."""

    local: Floats  # features that a phrase pair or rule has by itself
    lm: Floats
    orientation: Floats  # six
    distortion: float
    neural: Floats  # words, then jumps


class Rows(NamedTuple):
    """Phrase pairs or rules. Those with the same source side are neighbours."""

    targets: Sentences  # in a rule, -1 - k is the k-th gap of the source side
    lm_words: Ints  # for each of those words, each language model's number for it
    features: Floats  # the local ones
    orientations: Floats  # six log probabilities a row


class Forest(NamedTuple):
    """A finished search."""

    graph: Hypergraph
    goal: int  # NONE if nothing translates the whole sentence
    counts: Ints  # MADE, RECOMBINED and KEPT, for each stack or cell
    hypotheses: Records  # for each node: at least its `stack`, its `future` and whether `kept`


MOST_HYPOTHESES = 20_000_000  # in any one search: about 4 GB


class OutOfBudget(Exception):
    """The search would have to keep more hypotheses than it may."""
