"""The phrase-based system: a sentence's phrase pairs, its decoders, and their derivations."""

import math
from collections.abc import Sequence

import numpy as np

from smtdb.arrays import Ints, Sentences, starts_of
from smtdb.decode import collins, cube, neural, stack, viterbi
from smtdb.decode.hypergraph import NONE
from smtdb.decode.hypotheses import Rules
from smtdb.decode.nbest import Targets, best_derivations
from smtdb.decode.phrase_problem import PhraseProblem, pose
from smtdb.decode.problem import Forest
from smtdb.decode.reordering import reordering_features
from smtdb.limits import MAX_BEAM, MAX_DECODED_TOKENS
from smtdb.store.options import LINKS, TARGET
from smtdb.store.translation_models import SCORES
from smtdb.translation.demands import Demands
from smtdb.translation.entries import Entry, parse_links
from smtdb.translation.features import NEURAL_FEATURES
from smtdb.translation.options import DecodeOptions
from smtdb.translation.phrase_rows import PhraseReader
from smtdb.translation.prefixes import Move
from smtdb.translation.results import Explanation, Span, Step, Translation
from smtdb.translation.rows import Accept
from smtdb.translation.sheet import Scoring, Sheet, Steps
from smtdb.translation.shortlists import Shortlists

_LISTED_FOR_NETWORKS = 2  # times the table limit: they rank those again, in each sentence
_FORCED_BEAM = 5000
_COMPLETING_BEAM = 100
_TYPED_LOG_PROBABILITY = -9.0


class PhraseSystem:
    def __init__(self, reader: PhraseReader, options: DecodeOptions, scoring: Scoring) -> None:
        self.reader, self.options, self.scoring = reader, options, scoring
        limit = options.distortion_limit or 0
        beams = {"cube": cube.DEFAULT_BEAM, "stack": stack.DEFAULT_BEAM, "collins": MAX_BEAM}
        usual_threshold = collins.DEFAULT_BETA if options.decoder == "collins" else math.inf
        self.rules = Rules(
            int(options.beam or beams.get(options.decoder or "", cube.DEFAULT_BEAM)),
            float(usual_threshold if options.threshold is None else options.threshold),
            int(MAX_DECODED_TOKENS if limit < 0 else limit),
            bool(options.final_jump),
        )
        self._limit = (options.table_limit or 0) * len(reader.models)
        self._is_neural = NEURAL_FEATURES[0] in scoring.names
        listed = self._limit * (_LISTED_FOR_NETWORKS if self._is_neural else 1)
        self._shortlists = Shortlists(reader, scoring, listed)

    def sheet(
        self, tokens: Sequence[str], demands: Demands, reference: Sequence[str] | None = None
    ) -> Sheet:
        if reference is None:
            return self.sheet_of(tokens, demands, None, self._shortlists)
        text = f" {' '.join(reference)} "
        return self.sheet_of(
            tokens, demands, lambda row: not row[TARGET] or f" {row[TARGET]} " in text
        )

    def sheet_of(
        self,
        tokens: Sequence[str],
        demands: Demands,
        accept: Accept | None,
        shortlists: Shortlists | None = None,
    ) -> Sheet:
        length, longest = len(tokens), max(self.reader.longest, demands.longest_term())
        sources = {
            (start, end): " ".join(tokens[start:end])
            for start in range(length)
            if start not in demands.inside_terms
            for end in range(start + 1, min(start + longest, length) + 1)
            if end not in demands.inside_terms
        }
        found = (shortlists or self.reader).entries(sources.values(), demands, accept)
        entries, spans = [], []
        for (start, end), source in sources.items():
            own = found.get(source)
            if not own and end == start + 1:
                own = [self.reader.stand_in(source, bool(accept) and source in found, demands)]
            if own:
                entries += own
                spans += [(start, end)] * len(own)
        row_spans = np.repeat(np.array(spans), [len(entry.rows) for entry in entries], axis=0)
        return self._posed(tokens, entries, row_spans, 0 if accept else self._limit)

    def _posed(
        self, tokens: Sequence[str], entries: list[Entry], spans: Ints, limit: int, typed: int = 0
    ) -> Sheet:
        scoring, networks, context = self.scoring, self.reader.networks, neural.ABSENT
        rows, anchors = self.reader.joined(entries, len(scoring.weights.lm) > 0)
        if networks and self._is_neural:
            anchors += spans[:, 0].repeat(np.diff(rows.targets.starts)) + 1
            context = neural.prepare(
                networks.networks,
                networks.encode_source(tokens),
                self.reader.neural_numbers()[rows.targets.words, 0],
                np.minimum(anchors, len(tokens)),
                scoring.weights.neural,
            )
        problem = pose(
            len(tokens), rows, spans, scoring.lms, context, scoring.weights, limit, typed
        )
        return Sheet(tokens, entries, rows, problem)

    def finish(self, sheet: Sheet, openings: Sequence[Sequence[Move]], n: int) -> list[Translation]:
        """The n best ways on from each opening, by cube pruning."""
        typed = list(dict.fromkeys(m for moves in openings for m in moves if m.option is None))
        numbers = {move: number for number, move in enumerate(typed, len(sheet.rows.features))}
        entries = [self._typed(" ".join(sheet.tokens[m.start : m.end]), m.typed) for m in typed]
        spans = np.array([*sheet.problem.spans.tolist(), *((m.start, m.end) for m in typed)])
        sheet = self._posed(
            sheet.tokens, [*sheet.entries, *entries], spans, self._limit, len(typed)
        )
        translations = []
        for moves in openings:
            opening = np.array([(numbers.get(m, m.option), m.start, m.end) for m in moves])
            # The typist may have left a word further behind than search would.
            done = {place for move in moves for place in range(move.start, move.end)}
            behind = max([*done, moves[-1].end]) + 1 - min({*range(len(sheet.tokens) + 1)} - done)
            reach = max(
                self.rules.distortion_limit, behind, max(done, default=0) + 1 - moves[-1].end
            )
            rules = self.rules._replace(
                beam=self.options.beam or _COMPLETING_BEAM, distortion_limit=reach
            )
            forest = cube.search(sheet.problem._replace(opening=opening), rules)
            rests = _runs(sheet, forest, n)[0] if forest.goal != NONE else None
            runs = (
                [[*opening[:, 0], *rests.sentence(k)] for k in range(rests.size)] if rests else []
            )
            translations += self.translations(sheet, self.steps_of(sheet, runs)) if runs else []
        return translations

    def _typed(self, source: str, word: str) -> Entry:
        """A word that no row writes scores as a very unlikely row would."""
        unlikely = dict.fromkeys(SCORES, _TYPED_LOG_PROBABILITY)
        return self.reader.made_up(source, word, None if source else "", **unlikely)

    def edge_spans(self, sheet: Sheet, forest: Forest, edges: Ints) -> tuple[Ints, Ints]:
        options = forest.graph.edges["option"][edges]
        return options, sheet.problem.spans[options]

    def search(self, sheet: Sheet, n: int, trace: bool = False) -> Forest:
        problem, rules = sheet.problem, self.rules._replace(trace=trace)
        match self.options.decoder:
            case "stack":
                return stack.search(problem, rules)
            case "collins":
                return collins.search(problem, rules)
            case "viterbi":
                return viterbi.search(problem, rules, self.options.budget or viterbi.DEFAULT_BUDGET)
            case "astar":
                return self._search_exactly(problem, n)
        return cube.search(problem, rules)

    def _search_exactly(self, problem: PhraseProblem, n: int) -> Forest:
        """A* need not keep what cannot beat the n translations that cube pruning finds at once."""
        from smtdb.decode import astar
        from smtdb.lm.bounds import bounds_of

        rough = cube.search(problem, self.rules)
        scores = best_derivations(rough.graph, rough.goal, targets_of(problem), n).scores
        floor = float(scores[-1]) if len(scores) == n else -math.inf
        has_lms = len(problem.weights.lm) > 0
        bounds = self.reader.language.bounds if has_lms else bounds_of(problem.lms)
        budget = self.options.budget or astar.DEFAULT_BUDGET
        return astar.search(problem, self.rules, bounds, budget, floor, stop_at_best=n == 1)

    @property
    def validity(self) -> Rules:
        """The rules of this decoder's model, with next to no pruning."""
        rules = self.rules._replace(beam=_FORCED_BEAM, threshold=math.inf)
        if self.options.decoder == "viterbi":
            return rules._replace(distortion_limit=0)
        return collins.validity(rules) if self.options.decoder == "collins" else rules

    def force(self, sheet: Sheet, reference: Ints) -> Forest:
        return stack.force(sheet.problem, self.validity, reference)

    def best(self, sheet: Sheet, forest: Forest, n: int) -> Steps:
        return self.steps(sheet, *_runs(sheet, forest, n))

    def steps(self, sheet: Sheet, options: Sentences, words: Sentences) -> Steps:
        rows, count = sheet.rows, len(options.words)
        jumps, orientations = np.zeros(count), np.zeros((count, rows.orientations.shape[1]))
        final_end = len(sheet.tokens) if self.rules.final_jump else -1
        reordering_features(
            *options, sheet.problem.spans, rows.orientations, final_end, jumps, orientations
        )
        fits = np.zeros((count, len(NEURAL_FEATURES)))
        if sheet.problem.neural is not neural.ABSENT:
            neural.step_scores(sheet.problem.neural, rows.targets.starts, options, fits)
        lengths = rows.targets.starts[options.words + 1] - rows.targets.starts[options.words]
        features = self.scoring.step_features(
            rows,
            options.words,
            words,
            np.arange(count).repeat(lengths),
            None if self.options.decoder == "collins" else options.starts[1:] - 1,
            self.reader.language.numbers(),
            orientations,
            0.0 - jumps[:, None],
            fits,
        )
        return Steps(options, features, words)

    def steps_of(self, sheet: Sheet, runs: Sequence[Sequence[int]]) -> Steps:
        """The derivations that take these options in these orders."""
        words = [np.concatenate(list(map(sheet.rows.targets.sentence, run))) for run in runs]
        options = Sentences(np.concatenate(runs).astype(np.int32), starts_of(list(map(len, runs))))
        return self.steps(
            sheet, options, Sentences(np.concatenate(words), starts_of(list(map(len, words))))
        )

    def translations(
        self, sheet: Sheet, steps: Steps, numbers: Sequence[int] = ()
    ) -> list[Translation]:
        scoring, totals = self.scoring, steps.totals()
        options, values = steps.options.words.tolist(), steps.features.tolist()
        spans: list[Span] = sheet.problem.spans[steps.options.words].tolist()
        scores = (steps.features @ scoring.vector).tolist()
        unknown = sheet.rows.features[steps.options.words, self.reader.names.index("unknown_words")]
        translations, starts = [], steps.options.starts.tolist()
        for number in numbers or range(steps.options.size):
            tokens: list[str] = []
            made, links = [], []
            for step in range(starts[number], starts[number + 1]):
                (source, row), (start, end) = sheet.row(options[step]), spans[step]
                words = row[TARGET].split(" ") if row[TARGET] else []
                inner = parse_links(row[LINKS], end - start, len(words))
                links += [(start + i, len(tokens) + j) for i, j in inner]
                place, features = (
                    (len(tokens), len(tokens) + len(words)),
                    scoring.named(values[step]),
                )
                made.append(
                    Step(
                        (start, end),
                        source,
                        row[TARGET],
                        place,
                        scores[step],
                        features,
                        bool(unknown[step]),
                    )
                )
                tokens += words
            score, total = (
                float(totals[number] @ scoring.vector),
                scoring.named(totals[number].tolist()),
            )
            translations.append(
                Translation(
                    " ".join(tokens), score, total, sorted(links), made, list(sheet.tokens), tokens
                )
            )
        return translations

    def explain(self, sheet: Sheet, forest: Forest, best: list[Translation]) -> Explanation:
        from smtdb.translation.explaining import explain_phrases

        return explain_phrases(sheet, forest, best, self.scoring, self.options.decoder or "")


def targets_of(problem: PhraseProblem) -> Targets:
    return Targets(*problem.rows.targets, after_tail=True)


def _runs(sheet: Sheet, forest: Forest, n: int) -> tuple[Sentences, Sentences]:
    """The n best derivations' options, in target order, and their words."""
    found = best_derivations(forest.graph, forest.goal, targets_of(sheet.problem), n)
    # Each derivation's edges run from its last phrase back to the first hypothesis.
    edges, starts = found.edges
    mirrored = (starts[:-1] + starts[1:] - 1).repeat(np.diff(starts)) - np.arange(len(edges))
    options = forest.graph.edges["option"][edges[mirrored]]
    return Sentences(options[options != NONE], starts - np.arange(len(starts))), found.words
