"""Between people's text and a model's tokens, in the way that the model was trained."""

import unicodedata
from collections.abc import Sequence
from typing import Literal, Protocol

from smtdb.store import settings
from smtdb.store.database import Store
from smtdb.text.tokens import Output, Segment, split_tokens

__all__ = ["Output", "Pipeline", "Segment", "load_pipeline"]


class Pipeline(Protocol):
    tokenized: bool

    def source_tokens(self, text: str) -> list[str]:
        """The tokens as `sentence_pairs` would have them."""

    def target_tokens(self, text: str) -> list[str]: ...

    def target_text(self, tokens: Sequence[str]) -> str: ...

    def segments(self, text: str) -> list[Segment]:
        """The sentences to decode: none if the text is blank."""

    def join(self, text: str, segments: Sequence[Segment], outputs: Sequence[Output]) -> str:
        """The translation of `text`, from those of its segments."""


def load_pipeline(store: Store) -> Pipeline:
    """A model that never stored a corpus has other tools' tables, and so takes tokens as given."""
    if settings.get(store, "tokenized", True):
        return TokenizedPipeline(
            settings.get(store, "source_accents"), settings.get(store, "target_accents")
        )
    from smtdb.translation.raw_text import RawPipeline  # its patterns take time to compile

    return RawPipeline(store)


class TokenizedPipeline:
    """Tokens are written as given. They are looked up with their accents in the corpus's form."""

    tokenized = True

    def __init__(self, source_accents: str | None, target_accents: str | None) -> None:
        self._source_accents, self._target_accents = source_accents, target_accents

    def source_tokens(self, text: str) -> list[str]:
        return split_tokens(_with_accents(text, self._source_accents))

    def target_tokens(self, text: str) -> list[str]:
        return split_tokens(_with_accents(text, self._target_accents))

    def target_text(self, tokens: Sequence[str]) -> str:
        return " ".join(tokens)

    def segments(self, text: str) -> list[Segment]:
        tokens = self.source_tokens(text)
        return [Segment(tokens, written=split_tokens(text))] if tokens else []

    def join(self, text: str, segments: Sequence[Segment], outputs: Sequence[Output]) -> str:
        words: list[str] = []
        for segment, (tokens, links) in zip(segments, outputs, strict=True):
            as_given = {j: segment.written[i] for i, j in links if segment.tokens[i] == tokens[j]}
            words += [as_given.get(position, token) for position, token in enumerate(tokens)]
        return " ".join(words)


def _with_accents(text: str, accents: str | None) -> str:
    forms: dict[str | None, Literal["NFC", "NFD"]] = {"composed": "NFC", "decomposed": "NFD"}
    return unicodedata.normalize(forms[accents], text) if accents in forms else text
