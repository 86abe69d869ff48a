"""Translating people's text: its sentences, in pieces if they are long, put together again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from smtdb.errors import InputError
from smtdb.store import taught
from smtdb.text.tokens import Segment
from smtdb.translation.demands import Demands
from smtdb.translation.pieces import best_choices, concatenated, cut, shifted
from smtdb.translation.results import Explanation, SearchCounts, Translation
from smtdb.translation.translator import Translator


def segments_of(translator: Translator, text: str) -> list[Segment]:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise InputError(f"{text[:40]!r} is not valid Unicode; give the text as UTF-8") from None
    return translator.resources.pipeline.segments(text)


def protected_tokens(segments: Sequence[Segment]) -> set[str]:
    return {segment.tokens[place] for segment in segments for place in segment.protected}


def _pieces(
    translator: Translator, segments: Sequence[Segment], tree: Any = None
) -> list[tuple[Sequence[str], Demands]]:
    pieces = [piece for segment in segments for piece in cut(segment.tokens)]
    protected, tree = protected_tokens(segments), tree if len(pieces) == 1 else None
    return [(p, translator.resources.glossary.demands(p, protected, tree)) for p in pieces]


def is_approved(translator: Translator, text: str, segments: Sequence[Segment]) -> bool:
    """Whether the user has taught a translation of all of it."""
    resources = translator.resources
    sources = [" ".join(segment.tokens) for segment in segments]
    return bool(resources.preferences) and (
        taught.approved_text(resources.store, text) is not None
        or all(taught.approved(resources.store, source) for source in sources)
    )


def nbest(translator: Translator, text: str, n: int, tree: Any = None) -> list[Translation]:
    segments = segments_of(translator, text)
    pieces = _pieces(translator, segments, tree)
    lists = [translator.nbest(piece, n, demands) for piece, demands in pieces]
    return _as_text(translator, text, segments, lists, n)


def confidences(translator: Translator, text: str) -> list[tuple[str, float]]:
    pieces = _pieces(translator, segments_of(translator, text))
    return [word for piece, demands in pieces for word in translator.confidences(piece, demands)]


def _as_text(
    translator: Translator,
    text: str,
    segments: Sequence[Segment],
    lists: Sequence[Sequence[Translation]],
    n: int,
) -> list[Translation]:
    distinct: dict[str, Translation] = {}  # different tokens can spell the same text
    for choice in [[only] for only in lists[0]] if len(lists) == 1 else best_choices(lists, n):
        remaining = iter(choice)
        sentences = [concatenated([next(remaining) for _ in cut(s.tokens)]) for s in segments]
        outputs = [(sentence.tokens, sentence.links) for sentence in sentences]
        written = translator.resources.pipeline.join(text, segments, outputs)
        if written not in distinct:
            whole = concatenated(sentences)
            distinct[written] = whole if whole.text == written else replace(whole, text=written)
    found, resources = list(distinct.values()), translator.resources
    if resources.preferences and (typed := taught.approved_text(resources.store, text)):
        found = [replace(found[0], text=typed), *(t for t in found[1:] if t.text != typed)]
    return found[:n]


def explain(translator: Translator, text: str, n: int) -> Explanation:
    segments = segments_of(translator, text)
    parts = [translator.explain(p, n, demands) for p, demands in _pieces(translator, segments)]
    whole = Explanation(
        translator.options.decoder or "",
        [],
        _as_text(translator, text, segments, [part.translations for part in parts], n),
        translator.scoring.named(translator.weights.tolist()),
        SearchCounts(
            sum(part.counts.made for part in parts),
            sum(part.counts.recombined for part in parts),
            sum(part.counts.pruned for part in parts),
        ),
    )
    for part in parts:
        read = len(whole.source_tokens)
        whole.options.update({shifted(span, read): o for span, o in part.options.items()})
        whole.future_costs.update({shifted(span, read): c for span, c in part.future_costs.items()})
        whole.stacks.extend(
            replace(
                stack,
                span=stack.span and shifted(stack.span, read),
                hypotheses=[
                    replace(shown, covered=tuple(place + read for place in shown.covered))
                    for shown in stack.hypotheses
                ],
            )
            if read
            else stack
            for stack in part.stacks
        )
        whole.source_tokens.extend(part.source_tokens)
    return whole
