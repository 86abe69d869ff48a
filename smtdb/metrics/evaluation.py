"""Scoring a system's output by several metrics: in all, by sentence, and against a baseline."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from smtdb.arrays import Floats
from smtdb.metrics import bootstrap
from smtdb.metrics.base import Metric
from smtdb.metrics.meteor import Meteor
from smtdb.metrics.options import EvaluateOptions
from smtdb.metrics.results import Evaluation, ScoredSentence, UnknownWords
from smtdb.metrics.ribes import Ribes
from smtdb.metrics.standard import Bleu, Chrf, Ter
from smtdb.metrics.words import WordCutter
from smtdb.progress import Progress


@dataclass(frozen=True)
class Lines:
    """Each sequence has an item for each line of the test set."""

    output: Sequence[str]
    references: Sequence[list[str]]
    baseline: Sequence[str] | None = None
    source: Sequence[str] | None = None


def build_metrics(
    options: EvaluateOptions, cutter: WordCutter, language: str, synonyms: Sequence[Sequence[str]]
) -> dict[str, Metric]:
    makers: dict[str, Callable[[], Metric]] = {
        "bleu": lambda: Bleu(cutter, options.lowercase, options.bleu_order),
        "chrf": lambda: Chrf(options.lowercase),
        "ter": lambda: Ter(cutter),
        "meteor": lambda: Meteor(cutter, language, synonyms),
        "ribes": lambda: Ribes(cutter),
    }
    return {name: makers[name]() for name in options.metric_names}


def evaluate(
    lines: Lines,
    metrics: dict[str, Metric],
    options: EvaluateOptions,
    unknown_words: UnknownWords | None,
    progress: Progress,
) -> Evaluation:
    counts = _count("Scoring", metrics, lines.output, lines.references, progress)
    totals = {name: rows.sum(axis=0).tolist() for name, rows in counts.items()}
    sentences = [
        {name: metrics[name].sentence_score(rows[line].tolist()) for name, rows in counts.items()}
        for line in range(len(lines.output))
    ]
    comparisons = {}
    if lines.baseline is not None:
        others = _count("Scoring the baseline", metrics, lines.baseline, lines.references, progress)
        comparisons = {
            name: bootstrap.compare(
                metric, counts[name], others[name], options.samples, options.seed
            )
            for name, metric in metrics.items()
        }
    bleu = metrics.get("bleu")
    return Evaluation(
        scores={name: metric.score(totals[name]) for name, metric in metrics.items()},
        sentences=sentences,
        signatures={name: metric.signature for name, metric in metrics.items()},
        bleu_parts=bleu.parts(totals["bleu"]) if isinstance(bleu, Bleu) else None,
        comparisons=comparisons,
        worst=_worst(lines, sentences, metrics, options.worst),
        unknown_words=unknown_words,
    )


def _count(
    label: str,
    metrics: dict[str, Metric],
    outputs: Sequence[str],
    references: Sequence[list[str]],
    progress: Progress,
) -> dict[str, Floats]:
    rows: dict[str, list[Sequence[float]]] = {name: [] for name in metrics}
    with progress.task(label, len(outputs)) as task:
        for output, wanted in zip(outputs, references, strict=True):
            for name, metric in metrics.items():
                rows[name].append(metric.count(output, wanted))
            task.advance()
    return {name: np.array(statistics, float) for name, statistics in rows.items()}


def _worst(
    lines: Lines, sentences: list[dict[str, float]], metrics: dict[str, Metric], count: int
) -> list[ScoredSentence]:
    """By the first metric, and then by the next. A blank line, rightly left blank, is no fault."""

    def merit(line: int) -> list[float]:
        scores = sentences[line].items()
        return [score if metrics[name].higher_is_better else -score for name, score in scores]

    worded = [
        line
        for line, output in enumerate(lines.output)
        if output.strip() or lines.references[line][0].strip()
    ]
    return [
        ScoredSentence(
            line + 1,
            sentences[line],
            lines.output[line],
            lines.references[line],
            lines.source[line] if lines.source else None,
        )
        for line in sorted(worded, key=merit)[:count]
    ]
