"""What the decoders give back. Spans are half-open, and count tokens from 0."""

from dataclasses import dataclass, field

Span = tuple[int, int]


@dataclass(frozen=True)
class Step:
    """One phrase pair or rule of a derivation. Phrases come in target order, rules top down."""

    span: Span
    source: str  # with `target`, and a rule's `lhs`, the key of the row that it came from
    target: str
    target_span: Span
    score: float
    features: dict[str, float]
    unknown: bool = False  # the word passed through, because no row translates it
    lhs: str | None = None
    children: tuple[int, ...] = ()  # the steps that fill a rule's gaps, by their place in `steps`


@dataclass(frozen=True)
class Translation:
    text: str
    score: float  # the sum of weight × feature
    features: dict[str, float]
    links: list[tuple[int, int]]
    steps: list[Step]
    source_tokens: list[str]
    tokens: list[str]
    tree: str | None = None  # the target tree in Penn brackets, from a labelled grammar


@dataclass(frozen=True)
class SearchCounts:
    made: int = 0
    recombined: int = 0
    pruned: int = 0


@dataclass(frozen=True)
class Option:
    """A row that the search could use for a span."""

    source: str
    target: str
    score: float  # its own weighted features, and the language models' without context
    features: dict[str, float]
    lhs: str | None = None


@dataclass(frozen=True)
class Hypothesis:
    text: str
    covered: tuple[int, ...]  # source positions
    score: float
    estimate: float  # of what is still to come
    status: str  # kept, recombined or pruned
    lhs: str | None = None


@dataclass(frozen=True)
class Stack:
    """A phrase decoder's stack or a chart's cell, with its best hypotheses of each status."""

    words: int
    counts: SearchCounts
    hypotheses: list[Hypothesis]
    span: Span | None = None  # of a cell


@dataclass(frozen=True)
class Explanation:
    """The n best translations of a text, and the search that found them."""

    decoder: str
    source_tokens: list[str]
    translations: list[Translation]
    weights: dict[str, float]
    counts: SearchCounts
    options: dict[Span, list[Option]] = field(default_factory=dict)
    future_costs: dict[Span, float] = field(default_factory=dict)
    stacks: list[Stack] = field(default_factory=list)


@dataclass(frozen=True)
class Scored:
    """A given derivation: why it is invalid, or else its translation with its score."""

    valid: bool
    reason: str | None
    translation: Translation | None


@dataclass(frozen=True)
class Forced:
    """Why the decoder did or did not give a reference translation."""

    verdict: str  # found, search error, model error or unreachable
    reason: str
    best: Translation
    reference: Translation | None  # its best derivation, if the model can make it
