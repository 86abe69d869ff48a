"""The hierarchical system: a sentence's rules, the chart decoder, and its derivations."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from smtdb.arrays import Ints, Sentences
from smtdb.decode.chart import search as chart
from smtdb.decode.chart.structures import Pruning
from smtdb.decode.nbest import Targets, best_derivations
from smtdb.decode.options import rank
from smtdb.decode.problem import Forest
from smtdb.grammar.symbols import Gap, escape, parse
from smtdb.store.database import Row
from smtdb.store.options import TARGET
from smtdb.translation.chart_derivations import translation_of
from smtdb.translation.demands import Demands
from smtdb.translation.options import DecodeOptions
from smtdb.translation.results import Explanation, Translation
from smtdb.translation.rows import Accept
from smtdb.translation.rule_rows import RuleReader
from smtdb.translation.sentence_grammar import gather
from smtdb.translation.sheet import Scoring, Sheet, Steps
from smtdb.translation.shortlists import Shortlists

_FORCED_BEAM = 200


class ChartSystem:
    def __init__(self, reader: RuleReader, options: DecodeOptions, scoring: Scoring) -> None:
        self.reader, self.options, self.scoring = reader, options, scoring
        usual_beam = chart.DEFAULT_NAIVE_BEAM if options.naive_beam else chart.DEFAULT_BEAM
        usual_threshold = chart.DEFAULT_MARGIN if options.two_pass else math.inf
        threshold = usual_threshold if options.threshold is None else options.threshold
        self.pruning = Pruning(
            int(options.beam or usual_beam), float(threshold), bool(options.naive_beam)
        )
        self._shortlists = Shortlists(reader, scoring, options.table_limit or 0)

    def sheet(
        self, tokens: Sequence[str], demands: Demands, reference: Sequence[str] | None = None
    ) -> Sheet:
        accept = None if reference is None else _within(reference)
        grammar, entries, labels, sizes = gather(
            self.reader, self._shortlists, tokens, demands, accept
        )
        lms, weights = self.scoring.lms, self.scoring.weights
        rows, _ = self.reader.joined(entries, len(weights.lm) > 0)
        limit = 0 if accept else self.options.table_limit or 0
        table = rank(rows, np.arange(len(sizes)).repeat(sizes), len(sizes), lms, weights, limit)

        # What follows a hypothesis is estimated by the best rule for each word alone.
        alone = dict.fromkeys(map(escape, tokens), -math.inf)
        edges = pairwise(accumulate((len(entry.rows) for entry in entries), initial=0))
        for entry, (first, end) in zip(entries, edges, strict=True):
            if entry.source in alone:
                best = float(table.options["estimate"][first:end].max())
                alone[entry.source] = max(alone[entry.source], best)
        remainder = np.cumsum([0.0, *(alone[escape(token)] for token in reversed(tokens))])[::-1]
        order = max((model.order for model in self.reader.language.packed.values()), default=1)
        problem = chart.ChartProblem(
            grammar, rows, table, remainder.copy(), lms, order, weights, labels
        )
        return Sheet(tokens, entries, rows, problem)

    def search(self, sheet: Sheet, n: int, trace: bool = False) -> Forest:
        strategy = chart.two_passes if self.options.two_pass else chart.one_pass
        return strategy(sheet.problem, self.pruning._replace(trace=trace))

    def force(self, sheet: Sheet, reference: Ints) -> Forest:
        return chart.force(sheet.problem, _FORCED_BEAM, reference)

    def best(self, sheet: Sheet, forest: Forest, n: int) -> Steps:
        targets = Targets(*sheet.rows.targets, after_tail=False)
        found = best_derivations(forest.graph, forest.goal, targets, n)
        edges = np.asarray(forest.graph.edges)[found.edges.words]
        options = Sentences(edges["option"].copy(), found.edges.starts)
        numbers = self.reader.language.numbers()
        features = self.scoring.step_features(
            sheet.rows, options.words, found.words, found.makers, options.starts[:-1], numbers
        )
        cells = forest.hypotheses["stack"][edges["head"]]
        return Steps(options, features, found.words, found.parents, cells)

    def translations(
        self, sheet: Sheet, steps: Steps, numbers: Sequence[int] = ()
    ) -> list[Translation]:
        unknown = self.reader.names.index("unknown_words")
        return [
            translation_of(
                sheet, steps, number, self.scoring, self.reader.language.vocabulary, unknown
            )
            for number in numbers or range(steps.options.size)
        ]

    def edge_spans(self, sheet: Sheet, forest: Forest, edges: Ints) -> tuple[Ints, Ints]:
        cells = forest.hypotheses["stack"][forest.graph.edges["head"][edges]]
        ends, widths = np.divmod(cells, sheet.problem.grammar.allowed.shape[1])
        return forest.graph.edges["option"][edges], np.column_stack([ends - widths, ends])

    def explain(self, sheet: Sheet, forest: Forest, best: list[Translation]) -> Explanation:
        from smtdb.translation.explaining import explain_chart

        return explain_chart(sheet, forest, best, self.scoring, self.reader.language.vocabulary)


def _within(reference: Sequence[str]) -> Accept:
    words = set(map(escape, reference))

    def accept(row: Row) -> bool:
        others = [token for token in row[TARGET].split(" ") if token not in words]
        return all(token.startswith("[") or not token for token in others) and all(
            isinstance(symbol, Gap) for symbol in parse(" ".join(others))
        )

    return accept
