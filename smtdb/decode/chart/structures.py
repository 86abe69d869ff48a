"""What the chart decoder is given, and what it works in.

A *cell* is a span, named by its end and its width, with a *stack* of hypotheses for each label.
The cell of width 0 holds the glued translations of all the words before its end.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Flags, Floats, Ints
from smtdb.decode.chart.boundaries import Boundaries
from smtdb.decode.containers import Records
from smtdb.decode.hypergraph import Hypergraph
from smtdb.decode.options import Options
from smtdb.lm.automaton import LanguageModels

BEGIN_BUNDLE, GLUE_BUNDLE = range(2)  # each has one row, of that same number


class Grammar(NamedTuple):
    """The rules that may apply to one sentence, in a prefix tree over their source sides.

    A *bundle* is the rules with the same source side and labels: rivals for the same place.
    """

    sentence: Ints  # a number for each word, the same for equal words
    first_branch: Ints  # a tree node's branches run from here to the next node's; 0 is the root
    branch_symbols: Ints  # a word's number, or -1 - (a source label); gaps come first
    branch_nodes: Ints
    node_bundles: Ints  # [tree node]: the first and the end of the bundles that it completes
    bundles: Ints  # [bundle]: LHS, ARITY, MAX_SPAN, then each gap's label
    unary: Ints  # the bundles whose source is one gap
    levels: Ints  # [label]: a unary rule's lhs has a higher level than its gap
    top_level: int
    source_labels: Ints  # [label]: its source half
    allowed: Flags  # [end, width, source label]: whether the input's tree has it


LHS, ARITY, MAX_SPAN, GAPS = range(4)


class Pruning(NamedTuple):
    beam: int
    threshold: float
    naive: bool = False
    forced: bool = False
    trace: bool = False  # keep some pruned hypotheses, to show them


class Guide(NamedTuple):
    """Estimates of what lies outside a hypothesis."""

    remainder: Floats  # [position]: of the words from there on
    inside: Floats  # [end, width, label] from a first pass; empty if there was none
    outside: Floats
    floor: float  # for a cube's inside plus outside


HYPOTHESIS = np.dtype(
    [
        ("future", "f8"),  # the outside estimate
        ("next_member", "i4"),
        ("label", "i4"),
        ("stack", "i4"),  # its cell's number
        ("in_reference", "i4"),  # forced decoding: where its words first occur, and how many
        ("words", "i4"),
        ("kept", "i4"),
    ]
)
STACK = np.dtype([("first", "i4"), ("last", "i4"), ("members", "i4"), ("started", "i4")])
DOTTED = np.dtype([("node", "i4"), ("before", "i4"), ("gap_end", "i2"), ("gap_width", "i2")])
CUBE = np.dtype([("future", "f8"), ("bundle", "i8")])
CORNER = np.dtype([("score", "f8"), ("cube", "i4"), ("rank", "i4"), ("pivot", "i8")])
TALLY = np.dtype(
    [(name, "i8") for name in ("dotted", "cubes", "corners", "epoch", "first_node", "end", "width")]
    + [("best", "f8")]  # the best score plus outside estimate among the cells with this end
)


class Chart(NamedTuple):
    graph: Hypergraph
    grammar: Grammar
    table: Options
    symbols: Ints  # the rules' target sides
    lms: LanguageModels
    lm_weights: Floats
    pruning: Pruning
    guide: Guide
    reference: Ints
    spelt: Ints  # forced decoding: the words of the hypothesis in hand
    hypotheses: Records
    boundaries: Boundaries  # of each hypothesis, and then of each corner
    stacks: Records  # [end, width, label]
    present: Flags  # [end, width, source label]
    dotted: Records
    dotted_in: Ints  # [end, width]: the first and the end of the cell's dotted rules
    cubes: Records
    corners: Records  # the choices of a rule and of hypotheses for its gaps; cube c starts at c
    children: Ints  # [corner, gap]
    known: Records
    heap: Records
    counts: Ints
    tally: Records
