"""Finding the rules that fit a span, with dotted rules.

A dotted rule is a path in the prefix tree that matches a span. A span's dotted rules are those of
its prefixes, each advanced over the last word or over a filled cell, so no match is made twice.
"""

import numpy as np

from smtdb.compiled import inlined
from smtdb.decode.chart.structures import ARITY, GAPS, GLUE_BUNDLE, LHS, MAX_SPAN, Chart
from smtdb.decode.hypergraph import NONE


@inlined
def advance_dots(chart: Chart, before_end: int, before_width: int, gap_width: int) -> bool:
    """Advance a cell's dotted rules to the open cell: over a gap, or if that is 0 over a word."""
    grammar, tally = chart.grammar, chart.tally[0]
    first, last = (
        chart.dotted_in[before_end, before_width, 0],
        chart.dotted_in[before_end, before_width, 1],
    )
    for before in range(first, last):
        node = chart.dotted[before].node
        for branch in range(grammar.first_branch[node], grammar.first_branch[node + 1]):
            symbol = grammar.branch_symbols[branch]
            if gap_width == 0:
                fits = symbol == grammar.sentence[before_end]
            elif symbol < 0:
                fits = chart.present[tally.end, gap_width, -1 - symbol]
            else:
                break
            if fits:
                if tally.dotted == chart.dotted.shape[0]:
                    return False
                new = chart.dotted[tally.dotted]
                new.node, new.before = grammar.branch_nodes[branch], before
                new.gap_end, new.gap_width = tally.end, gap_width
                tally.dotted += 1
    return True


@inlined
def add_completed_cubes(chart: Chart, first_dotted: int) -> bool:
    """A cube for each bundle that a new dotted rule completes, if its gaps' stacks are there."""
    grammar, tally = chart.grammar, chart.tally[0]
    for number in range(first_dotted, tally.dotted):
        node = chart.dotted[number].node
        for bundle in range(grammar.node_bundles[node, 0], grammar.node_bundles[node, 1]):
            if tally.cubes == chart.cubes.shape[0]:
                return False
            gap, dotted = grammar.bundles[bundle, ARITY], chart.dotted[number]
            while gap > 0:
                if dotted.gap_width:
                    gap -= 1
                    label = grammar.bundles[bundle, GAPS + gap]
                    stack = chart.stacks[dotted.gap_end, dotted.gap_width, label]
                    chart.children[tally.cubes, gap] = stack.first
                dotted = chart.dotted[dotted.before]
            _add_cube(chart, bundle)
    return True


@inlined
def add_unary_cubes(chart: Chart, level: int) -> bool:
    grammar, tally = chart.grammar, chart.tally[0]
    for bundle in grammar.unary:
        if tally.cubes == chart.cubes.shape[0]:
            return False
        if grammar.levels[grammar.bundles[bundle, LHS]] == level:
            label = grammar.bundles[bundle, GAPS]
            chart.children[tally.cubes, 0] = chart.stacks[tally.end, tally.width, label].first
            _add_cube(chart, bundle)
    return True


@inlined
def add_glue_cubes(chart: Chart) -> bool:
    """S → S X, for a translated start of the sentence and a stack of any label after it."""
    tally = chart.tally[0]
    for width in range(1, min(tally.end + 1, chart.stacks.shape[1])):
        for label in range(chart.stacks.shape[2]):
            if tally.cubes == chart.cubes.shape[0]:
                return False
            chart.children[tally.cubes, 0] = chart.stacks[tally.end - width, 0, 0].first
            chart.children[tally.cubes, 1] = chart.stacks[tally.end, width, label].first
            _add_cube(chart, GLUE_BUNDLE)
    return True


@inlined
def _add_cube(chart: Chart, bundle: int) -> None:
    """Keep the cube whose children are in place, if it may apply and can matter."""
    grammar, guide, tally = chart.grammar, chart.guide, chart.tally[0]
    end, width, label = tally.end, tally.width, grammar.bundles[bundle, LHS]
    if width > grammar.bundles[bundle, MAX_SPAN]:
        return
    if not grammar.allowed[end, width, grammar.source_labels[label]]:
        return
    rank = chart.table.rivals[bundle].first
    inside = chart.table.options[chart.table.ranked[rank]].estimate
    for gap in range(grammar.bundles[bundle, ARITY]):
        child = chart.children[tally.cubes, gap]
        if child == NONE:
            return
        if guide.inside.size:
            cell, kind = chart.hypotheses[child].stack, chart.hypotheses[child].label
            inside += guide.inside[
                cell // chart.stacks.shape[1], cell % chart.stacks.shape[1], kind
            ]
    if guide.inside.size:
        future = guide.outside[end, width, label]
        if future == -np.inf or inside + future < guide.floor:
            return
    else:
        future = guide.remainder[end]
        before = chart.stacks[end - width, 0, 0].first
        if width and before != NONE:
            future += chart.graph.nodes[before].score
    chart.cubes[tally.cubes].bundle, chart.cubes[tally.cubes].future = bundle, future
    corner = chart.corners[tally.cubes]
    corner.cube, corner.rank, corner.pivot = tally.cubes, rank, 0
    tally.cubes += 1
