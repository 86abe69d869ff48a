"""The chart decoder: fill every cell after the cells inside it, and glue from the left."""

import math
from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, inlined
from smtdb.decode.chart import boundaries, filling, matching
from smtdb.decode.chart.boundaries import CLOSED, Boundaries
from smtdb.decode.chart.structures import (
    BEGIN_BUNDLE,
    CORNER,
    CUBE,
    DOTTED,
    GAPS,
    HYPOTHESIS,
    STACK,
    TALLY,
    Chart,
    Grammar,
    Guide,
    Pruning,
)
from smtdb.decode.containers import HEAP_ENTRY, hash_table, records, zeroed
from smtdb.decode.hypergraph import NONE, Hypergraph, add_edge, outside_scores
from smtdb.decode.language import begin_state
from smtdb.decode.options import Options
from smtdb.decode.problem import MOST_HYPOTHESES, Forest, OutOfBudget, Rows, Weights
from smtdb.lm.automaton import LanguageModels

DEFAULT_BEAM = 400
DEFAULT_NAIVE_BEAM = 10  # its work grows with the beam to the power of the gaps
DEFAULT_MARGIN = 10.0

_NO_REFERENCE = np.zeros(0, np.int32)
_NO_FIRST_PASS = np.zeros((0, 0, 0))


class ChartProblem(NamedTuple):
    grammar: Grammar
    rows: Rows
    table: Options  # a bundle is a set of rivals
    remainder: Floats
    lms: LanguageModels
    lm_order: int
    weights: Weights
    labels: list[str]


def one_pass(problem: ChartProblem, pruning: Pruning) -> Forest:
    return _run(problem, pruning, Guide(problem.remainder, _NO_FIRST_PASS, _NO_FIRST_PASS, 0.0))


def force(problem: ChartProblem, beam: int, reference: Ints) -> Forest:
    """Search only the derivations whose words are the reference."""
    guide = Guide(problem.remainder, _NO_FIRST_PASS, _NO_FIRST_PASS, 0.0)
    return _run(problem, Pruning(beam, math.inf, naive=True, forced=True), guide, reference)


def two_passes(problem: ChartProblem, pruning: Pruning) -> Forest:
    """Parse exhaustively with no language model state, then search only what survives.

    In the first pass a bundle scores its best rule's estimate, and a stack is one node. A cube
    survives if the best derivation through it is within `threshold` of the best of all.
    """
    options, rivals = problem.table.options.copy(), problem.table.rivals.copy()
    options["score"], rivals["end"] = options["estimate"], rivals["first"] + 1
    stateless = problem._replace(
        table=problem.table._replace(options=options, rivals=rivals),
        weights=problem.weights._replace(lm=np.zeros(0)),
    )
    parse = one_pass(stateless, Pruning(MOST_HYPOTHESES, math.inf, naive=True))
    nodes = int(parse.graph.sizes[0]["nodes"])
    shape = (*problem.grammar.allowed.shape[:2], len(problem.grammar.levels))
    places = parse.hypotheses["stack"][:nodes] * shape[2] + parse.hypotheses["label"][:nodes]
    inside, outside = np.full(shape, -np.inf), np.full(shape, -np.inf)
    inside.flat[places] = parse.graph.nodes["score"][:nodes]
    outside.flat[places] = outside_scores(parse.graph, parse.goal)
    floor = float(parse.graph.nodes["score"][parse.goal]) - pruning.threshold - 1e-6
    guide = Guide(problem.remainder, inside, outside, floor)
    return _run(problem, pruning._replace(threshold=math.inf), guide)


def _run(
    problem: ChartProblem, pruning: Pruning, guide: Guide, reference: Ints = _NO_REFERENCE
) -> Forest:
    grammar, models = problem.grammar, len(problem.weights.lm)
    ends, widths = grammar.allowed.shape[:2]
    arity = grammar.bundles.shape[1] - GAPS
    room, cell_room = min(pruning.beam + 16, 1024) * ends * widths, 1 << 13
    while True:
        room = min(room, MOST_HYPOTHESES)
        corners = cell_room * (arity + 2)
        stacks = zeroed((ends, widths, len(grammar.levels)), STACK)
        stacks["first"] = NONE
        chart = Chart(
            Hypergraph.with_room(room, arity),
            grammar,
            problem.table,
            problem.rows.targets.words,
            problem.lms,
            problem.weights.lm,
            pruning,
            guide,
            reference,
            np.empty_like(reference),
            records(room + 1, HYPOTHESIS),
            Boundaries.with_room(room + 1 + corners, models, problem.lm_order),
            stacks,
            np.zeros_like(grammar.allowed),
            records(room + cell_room, DOTTED),
            np.zeros((ends, widths, 2), np.int64),
            records(cell_room, CUBE),
            records(corners, CORNER),
            np.empty((corners, arity), np.int32),
            hash_table(cell_room),
            records(corners, HEAP_ENTRY),
            np.zeros((ends * widths, 3), np.int64),
            zeroed(1, TALLY),
        )
        if _fill_chart(chart):
            return Forest(
                chart.graph, int(stacks["first"][-1, 0, 0]), chart.counts, chart.hypotheses
            )
        if cell_room >= MOST_HYPOTHESES // 4:
            raise OutOfBudget
        room, cell_room = 4 * room, 4 * cell_room


@in_place
def _fill_chart(chart: Chart) -> bool:
    """False if out of room."""
    _begin(chart)
    for end in range(1, chart.stacks.shape[0]):
        for width in range(1, min(end + 1, chart.stacks.shape[1])):
            _open_cell(chart, end, width)
            if not _fill_cell(chart):
                return False
        _open_cell(chart, end, 0)
        if not (matching.add_glue_cubes(chart) and _fill_level(chart, 0)):
            return False
    return True


@inlined
def _begin(chart: Chart) -> None:
    """Node 0 is the start of the sentence, and dotted rule 0 is the prefix tree's root."""
    add_edge(chart.graph, 0, BEGIN_BUNDLE, 0, chart.table.options[BEGIN_BUNDLE].score)
    empty = chart.hypotheses[0]
    empty.future, empty.next_member, empty.kept = chart.guide.remainder[0], NONE, True
    empty.label = empty.stack = empty.in_reference = empty.words = 0
    chart.stacks[0, 0, 0].first = 0
    for lm in range(chart.lm_weights.shape[0]):
        boundaries.start(chart.boundaries, 0, lm)
        ends = chart.boundaries.ends[0, lm]
        ends.state, ends.left = begin_state(chart.lms, lm), CLOSED
    root = chart.dotted[0]
    root.node = root.before = root.gap_width = 0
    chart.tally[0].dotted = 1
    for end in range(chart.stacks.shape[0]):
        chart.dotted_in[end, 0, 1] = 1


@inlined
def _open_cell(chart: Chart, end: int, width: int) -> None:
    tally = chart.tally[0]
    tally.end, tally.width, tally.cubes = end, width, 0
    tally.first_node, tally.epoch = chart.graph.sizes[0].nodes, tally.epoch + 1
    if width <= 1:  # the first cell with this end, and then the glue
        tally.best = -np.inf


@inlined
def _fill_cell(chart: Chart) -> bool:
    tally = chart.tally[0]
    end, width, first_dotted = tally.end, tally.width, tally.dotted
    for gap in range(width):
        if not matching.advance_dots(chart, end - max(gap, 1), width - max(gap, 1), gap):
            return False
    for level in range(chart.grammar.top_level + 1):
        tally.cubes = 0
        if level == 0:
            fits = matching.add_completed_cubes(chart, first_dotted)
        else:
            fits = matching.add_unary_cubes(chart, level)
        if not (fits and _fill_level(chart, level)):
            return False
    fits = matching.advance_dots(chart, end - width, 0, width)  # rules that begin with this cell
    chart.dotted_in[end, width, 0], chart.dotted_in[end, width, 1] = first_dotted, tally.dotted
    return fits


@inlined
def _fill_level(chart: Chart, level: int) -> bool:
    fits = (
        filling.fill_naively(chart) if chart.pruning.naive else filling.fill_by_cube_pruning(chart)
    )
    if fits:
        filling.close_stacks(chart, level)
    return fits
