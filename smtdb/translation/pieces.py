"""Cutting a long sentence into pieces that can be searched, and joining their translations."""

import heapq
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from smtdb.limits import MAX_DECODED_TOKENS
from smtdb.translation.results import Span, Translation

_PAUSES = (frozenset(".!?。！？"), frozenset(";:；"), frozenset(",、，"))  # the strongest first


def cut(tokens: Sequence[str]) -> list[Sequence[str]]:
    """Pieces within the limit, each ending at the strongest pause in its second half."""
    pieces, start = [], 0
    while len(tokens) - start > MAX_DECODED_TOKENS:
        ends = range(start + MAX_DECODED_TOKENS, start + MAX_DECODED_TOKENS // 2, -1)
        end = next((e for pause in _PAUSES for e in ends if tokens[e - 1] in pause), ends[0])
        pieces.append(tokens[start:end])
        start = end
    return [*pieces, tokens[start:]] if tokens else []


def best_choices(lists: Sequence[Sequence[Translation]], n: int) -> list[list[Translation]]:
    """The n best ways to take one translation from each list."""
    scores, trail = [0.0], []
    for rivals in lists:
        # An approved translation comes first whatever it scores.
        ordered = list(accumulate((rival.score for rival in rivals), min))
        sums = (
            (score + own, earlier, rank)
            for earlier, score in enumerate(scores)
            for rank, own in enumerate(ordered[: n // (earlier + 1)])
        )
        trail.append(heapq.nlargest(n, sums, key=lambda choice: choice[0]))
        scores = [score for score, _, _ in trail[-1]]
    choices = []
    for place in range(len(scores)):
        choice = []
        for rivals, kept in zip(reversed(lists), reversed(trail), strict=True):
            _, place, rank = kept[place]
            choice.append(rivals[rank])
        choices.append(choice[::-1])
    return choices


def shifted(span: Span, by: int) -> Span:
    return span[0] + by, span[1] + by


def concatenated(parts: Sequence[Translation]) -> Translation:
    if len(parts) == 1:
        return parts[0]
    whole = Translation("", 0.0, {}, [], [], [], [])
    for part in parts:
        read, written, steps = len(whole.source_tokens), len(whole.tokens), len(whole.steps)
        whole.links.extend((i + read, j + written) for i, j in part.links)
        whole.steps.extend(
            replace(
                step,
                span=shifted(step.span, read),
                target_span=shifted(step.target_span, written),
                children=tuple(child + steps for child in step.children),
            )
            for step in part.steps
        )
        whole.source_tokens.extend(part.source_tokens)
        whole.tokens.extend(part.tokens)
        for name, value in part.features.items():
            whole.features[name] = whole.features.get(name, 0.0) + value
    return replace(
        whole,
        text=" ".join(whole.tokens),
        score=sum((part.score for part in parts), 0.0),
        tree=" ".join(part.tree for part in parts if part.tree) or None,
    )
