"""Raw text as the decoder takes it: sentence by sentence."""

from itertools import pairwise

from smtdb.text.protected import is_protected
from smtdb.text.sentences import sentence_starts
from smtdb.text.tokenizer import token_spans, tokenize
from smtdb.text.tokens import Segment
from smtdb.text.truecaser import Truecaser


def raw_segments(text: str, truecaser: Truecaser) -> list[Segment]:
    spans = token_spans(text)
    if not spans:
        return []
    tokens = tokenize(text)
    written = [text[start:end] for start, end in spans]
    edges = [0, *(edge for span in spans for edge in span), len(text)]
    gaps = [_plain(text[start:end]) for start, end in zip(edges[::2], edges[1::2], strict=True)]
    return [
        Segment(
            truecaser.truecase(tokens[first:end]),
            frozenset(i for i, token in enumerate(tokens[first:end]) if is_protected(token)),
            written[first:end],
            gaps[first : end + 1],
        )
        for first, end in pairwise([*sentence_starts(tokens, gaps), len(tokens)])
    ]


def _plain(gap: str) -> str:
    """Line breaks and indentation are layout; any other run of blanks is one space."""
    if "\n" in gap:
        return "".join(blank for blank in gap if blank in " \t\r\n")
    return gap if gap in ("", "\u00a0", "\u202f") else " "
