"""What an evaluation gives back. Scores are on a scale of 100."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BleuParts:
    precisions: list[float]  # of 1-grams, 2-grams, ...
    brevity_penalty: float
    output_words: int
    reference_words: int


@dataclass(frozen=True)
class Comparison:
    """The output against a baseline, by one metric."""

    baseline: float  # its score
    difference: float  # the output's score minus the baseline's
    low: float  # with `high`, the difference's 95% confidence interval
    high: float
    wins: float  # the share of the resamples, from 0 to 1, in which the output is better
    p_value: float  # two-sided


@dataclass(frozen=True)
class ScoredSentence:
    line: int  # from 1
    scores: dict[str, float]
    output: str
    references: list[str]
    source: str | None


@dataclass(frozen=True)
class UnknownWords:
    """The source tokens that the model has no translation of."""

    rate: float  # percent of all source tokens
    count: int
    tokens: int
    commonest: list[tuple[str, int]]


@dataclass(frozen=True)
class Evaluation:
    scores: dict[str, float]
    sentences: list[dict[str, float]]  # the scores of each line
    signatures: dict[str, str]
    bleu_parts: BleuParts | None
    comparisons: dict[str, Comparison]  # empty without a baseline
    worst: list[ScoredSentence]
    unknown_words: UnknownWords | None
