"""Reading a finished search as options, future costs and stacks that a person can look through."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from smtdb.arrays import Vocabulary
from smtdb.decode.hypergraph import NONE
from smtdb.decode.problem import Forest
from smtdb.store.options import LHS, TARGET
from smtdb.translation.results import (
    Explanation,
    Hypothesis,
    Option,
    SearchCounts,
    Span,
    Stack,
    Translation,
)
from smtdb.translation.sheet import Scoring, Sheet

_SHOWN = {"kept": 20, "recombined": 10, "pruned": 10}  # hypotheses of each stack
_RULES_SHOWN = 20  # for each span

Shown = tuple[str, tuple[int, ...], str | None]  # an edge's text, source positions and label


def counts_of(made: int, recombined: int, kept: int) -> SearchCounts:
    return SearchCounts(made, recombined, max(made - recombined - kept, 0))


def option_of(sheet: Sheet, scoring: Scoring, option: int, lhs: str | None = None) -> Option:
    source, row = sheet.row(option)
    values = sheet.rows.features[option].tolist()
    places = zip(scoring.names, scoring.columns, strict=True)
    features = {name: values[column] for name, column in places if column < len(values)}
    estimate = float(sheet.problem.table.options["estimate"][option])
    return Option(source, row[TARGET], estimate, features, lhs)


def hypotheses_by_stack(
    forest: Forest, show: Callable[[int], Shown]
) -> Iterator[tuple[int, list[Hypothesis]]]:
    """Each stack's best edges: a node's best is kept or pruned, and its others were recombined."""
    graph = forest.graph
    edges = np.asarray(graph.edges[1 : int(graph.sizes[0]["edges"])])
    heads, numbers = edges["head"], np.arange(1, len(edges) + 1)
    stacks, future = forest.hypotheses["stack"][heads], forest.hypotheses["future"][heads]
    is_best = graph.nodes["best_edge"][heads] == numbers
    statuses = np.where(is_best, np.where(forest.hypotheses["kept"][heads], 0, 2), 1)
    order = np.lexsort((-(edges["score"] + future), statuses, stacks))
    firsts = np.searchsorted(
        (stacks.astype(np.int64) * 3 + statuses)[order], np.arange(3 * len(forest.counts) + 1)
    )
    for stack in np.unique(stacks).tolist():
        shown = []
        for run, (status, most) in enumerate(_SHOWN.items(), 3 * stack):
            for place in order[firsts[run] : min(firsts[run] + most, firsts[run + 1])].tolist():
                text, covered, lhs = show(place + 1)
                score, estimate = float(edges["score"][place]), float(future[place])
                shown.append(Hypothesis(text, covered, score, estimate, status, lhs))
        yield stack, sorted(shown, key=lambda one: -(one.score + one.estimate))


def fields(records: Any, *names: str) -> tuple[Any, ...]:
    """Plain arrays, which are much quicker to index from Python than records are."""
    return tuple(np.asarray(records)[name] for name in names)


def explain_phrases(
    sheet: Sheet, forest: Forest, best: list[Translation], scoring: Scoring, decoder: str
) -> Explanation:
    spans: list[Span] = [(start, end) for start, end in sheet.problem.spans.tolist()]
    options: dict[Span, list[Option]] = {}
    for option in sheet.problem.table.ranked.tolist():
        if option != NONE:
            options.setdefault(spans[option], []).append(option_of(sheet, scoring, option))
    length, future = len(sheet.tokens), sheet.problem.future.tolist()
    costs = {(i, j): future[i][j] for i in range(length) for j in range(i + 1, length + 1)}

    option_in, first_tail = fields(forest.graph.edges, "option", "first_tail")
    [best_edge] = fields(forest.graph.nodes, "best_edge")

    def show(edge: int) -> Shown:
        targets, covered = [], list[int]()
        while (option := int(option_in[edge])) != NONE:
            targets.append(sheet.row(option)[1][TARGET])
            covered += range(*spans[option])
            edge = best_edge[forest.graph.tails[first_tail[edge]]]
        return " ".join(filter(None, reversed(targets))), tuple(sorted(covered)), None

    stacks = [
        Stack(words, counts_of(*forest.counts[words].tolist()), shown)
        for words, shown in hypotheses_by_stack(forest, show)
    ]
    counts = counts_of(*forest.counts.sum(axis=0).tolist())
    weights = scoring.named(scoring.vector.tolist())
    return Explanation(decoder, list(sheet.tokens), best, weights, counts, options, costs, stacks)


def explain_chart(
    sheet: Sheet, forest: Forest, best: list[Translation], scoring: Scoring, vocabulary: Vocabulary
) -> Explanation:
    from smtdb.translation.chart_derivations import cell_span

    edges = int(forest.graph.sizes[0]["edges"])
    option_in, first_tail, head = fields(forest.graph.edges[:edges], "option", "first_tail", "head")
    [best_edge], [cell_of] = (
        fields(forest.graph.nodes, "best_edge"),
        fields(forest.hypotheses, "stack"),
    )
    texts: dict[int, str] = {}

    def text_of(edge: int) -> str:
        if edge not in texts:
            parts = [
                vocabulary.words[symbol]
                if symbol >= 0
                else text_of(best_edge[forest.graph.tails[first_tail[edge] - 1 - symbol]])
                for symbol in sheet.rows.targets.sentence(option_in[edge]).tolist()
            ]
            texts[edge] = " ".join(filter(None, parts))
        return texts[edge]

    def show(edge: int) -> Shown:
        span = cell_span(sheet, int(cell_of[head[edge]]))
        return text_of(edge), tuple(range(*span)), sheet.row(option_in[edge])[1][LHS]

    stacks, options, costs = [], {}, {}
    cells, estimates = cell_of[head], sheet.problem.table.options["estimate"]
    for cell, shown in hypotheses_by_stack(forest, show):
        start, end = span = cell_span(sheet, cell)
        stacks.append(Stack(end - start, counts_of(*forest.counts[cell].tolist()), shown, span))
        if cell % sheet.problem.grammar.allowed.shape[1]:  # not the glue
            used = np.unique(option_in[slice(*np.flatnonzero(cells == cell)[[0, -1]] + (0, 1))])
            ranked = used[np.argsort(-estimates[used], kind="stable")][:_RULES_SHOWN].tolist()
            options[span] = [option_of(sheet, scoring, o, sheet.row(o)[1][LHS]) for o in ranked]
            costs[span] = max(hypothesis.score for hypothesis in shown)
    stacks.sort(key=lambda stack: (stack.words, stack.span))
    counts = counts_of(*forest.counts.sum(axis=0).tolist())
    weights = scoring.named(scoring.vector.tolist())
    return Explanation("chart", list(sheet.tokens), best, weights, counts, options, costs, stacks)
