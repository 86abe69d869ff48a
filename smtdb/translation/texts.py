"""Translating people's text: its sentences, in pieces if they are long, put together again."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from smtdb.errors import InputError
from smtdb.text.tokens import Segment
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


def nbest(translator: Translator, text: str, n: int, tree: Any = None) -> list[Translation]:
    segments = segments_of(translator, text)
    protected = protected_tokens(segments)
    pieces = [piece for segment in segments for piece in cut(segment.tokens)]
    tree = tree if len(pieces) == 1 else None
    lists = [translator.nbest(piece, n, protected, tree) for piece in pieces]
    return _as_text(translator, text, segments, lists, n)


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
    return list(distinct.values())


def explain(translator: Translator, text: str, n: int) -> Explanation:
    segments = segments_of(translator, text)
    protected = protected_tokens(segments)
    pieces = [piece for segment in segments for piece in cut(segment.tokens)]
    parts = [translator.explain(piece, n, protected) for piece in pieces]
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
