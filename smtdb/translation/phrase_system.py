"""The phrase-based system: a sentence's phrase pairs, its decoders, and their derivations."""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from smtdb.arrays import Ints, Sentences, starts_of
from smtdb.decode import collins, cube, stack, viterbi
from smtdb.decode.hypotheses import Rules
from smtdb.decode.nbest import Targets, best_derivations
from smtdb.decode.phrase_problem import PhraseProblem, pose
from smtdb.decode.problem import Forest
from smtdb.decode.reordering import reordering_features
from smtdb.limits import MAX_BEAM, MAX_DECODED_TOKENS, MAX_PHRASE_LENGTH
from smtdb.store.database import Row
from smtdb.store.options import FIRST_SCORE, LINKS, TARGET
from smtdb.store.translation_models import TranslationModel
from smtdb.translation.options import DecodeOptions
from smtdb.translation.resources import Resources
from smtdb.translation.results import Explanation, Span, Step, Translation
from smtdb.translation.rows import Accept, RowReader
from smtdb.translation.sheet import Scoring, Sheet, Steps, entries_of, parse_links

_FORCED_BEAM = 5000


class PhraseReader(RowReader):
    def __init__(self, resources: Resources, limit: int | None) -> None:
        super().__init__(resources, limit)
        self.longest = max(model.max_span or MAX_PHRASE_LENGTH for model in self.models)
        self._suffix_arrays = {}
        for model in self.models:
            if model.on_demand:
                from smtdb.translation import on_demand

                self._suffix_arrays[model.name] = on_demand.load(self.store, model)

    def _rows(self, model: TranslationModel, source: str, limit: int | None) -> list[Row]:
        if source.count(" ") >= (model.max_span or MAX_PHRASE_LENGTH):
            return []
        if not model.on_demand:
            return super()._rows(model, source, limit)
        rows = self._suffix_arrays[model.name].rows(source)
        return sorted(rows, key=lambda row: (-row[FIRST_SCORE], -row[FIRST_SCORE + 2]))[:limit]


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

    def sheet(
        self,
        tokens: Sequence[str],
        protected: Collection[str] = (),
        reference: Sequence[str] | None = None,
        constituents: Any = None,
    ) -> Sheet:
        if reference is None:
            limit = (self.options.table_limit or 0) * len(self.reader.models)
            return self.sheet_of(tokens, protected, None, limit)
        text = f" {' '.join(reference)} "
        return self.sheet_of(
            tokens, protected, lambda _, row: not row[TARGET] or f" {row[TARGET]} " in text, 0
        )

    def sheet_of(
        self, tokens: Sequence[str], protected: Collection[str], accept: Accept | None, limit: int
    ) -> Sheet:
        length = len(tokens)
        sources = {
            (start, end): " ".join(tokens[start:end])
            for start in range(length)
            for end in range(start + 1, min(start + self.reader.longest, length) + 1)
        }
        found = entries_of(self.reader, sources.values(), protected, accept)
        entries, spans = [], []
        for (start, end), source in sources.items():
            own = found.get(source)
            if not own and end == start + 1:
                is_known = accept is not None and source in found
                own = [self.reader.stand_in(source, source in protected, is_known)]
            if own:
                entries += own
                spans += [(start, end)] * len(own)
        rows = self.reader.joined(entries, len(self.scoring.weights.lm) > 0)
        row_spans = np.repeat(np.array(spans), [len(entry.rows) for entry in entries], axis=0)
        problem = pose(length, rows, row_spans, self.scoring.lms, self.scoring.weights, limit)
        return Sheet(tokens, entries, rows, problem)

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

        rough = cube.search(problem, self.rules)
        scores = best_derivations(rough.graph, rough.goal, targets_of(problem), n).scores
        floor = float(scores[-1]) if len(scores) == n else -math.inf
        has_lms = len(problem.weights.lm) > 0
        bounds = self.reader.language.bounds if has_lms else astar.bounds_of(problem.lms)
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
        found = best_derivations(forest.graph, forest.goal, targets_of(sheet.problem), n)
        # Each derivation's edges run from its last phrase back to the empty hypothesis.
        edges, starts = found.edges
        lengths = starts[1:] - starts[:-1]
        mirrored = (starts[:-1] + starts[1:] - 1).repeat(lengths) - np.arange(len(edges))
        options = forest.graph.edges["option"][edges[mirrored]]
        runs = Sentences(options[options >= 0], starts - np.arange(len(starts)))
        return self.steps(sheet, runs, found.words)

    def steps(self, sheet: Sheet, options: Sentences, words: Sentences) -> Steps:
        rows, count = sheet.rows, len(options.words)
        jumps, orientations = np.zeros(count), np.zeros((count, rows.orientations.shape[1]))
        final_end = len(sheet.tokens) if self.rules.final_jump else -1
        reordering_features(
            *options, sheet.problem.spans, rows.orientations, final_end, jumps, orientations
        )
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
        )
        return Steps(options, features, words)

    def steps_of(self, sheet: Sheet, options: list[int]) -> Steps:
        """The one derivation that takes these options in this order."""
        words = np.concatenate([sheet.rows.targets.sentence(option) for option in options])
        run = Sentences(np.array(options, np.int32), starts_of([len(options)]))
        return self.steps(sheet, run, Sentences(words, starts_of([len(words)])))

    def translations(self, sheet: Sheet, steps: Steps) -> list[Translation]:
        scoring, totals = self.scoring, steps.totals()
        options, values = steps.options.words.tolist(), steps.features.tolist()
        spans: list[Span] = sheet.problem.spans[steps.options.words].tolist()
        scores = (steps.features @ scoring.vector).tolist()
        unknown = sheet.rows.features[steps.options.words, self.reader.names.index("unknown_words")]
        translations = []
        for number, (first, last) in enumerate(pairwise(steps.options.starts.tolist())):
            tokens: list[str] = []
            made, links = [], []
            for step in range(first, last):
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
