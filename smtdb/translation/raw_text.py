"""The text pipeline of a model that was trained on raw text."""

from collections.abc import Sequence
from functools import partial

from smtdb.store import settings, text_habits
from smtdb.store.database import Store
from smtdb.text import writing
from smtdb.text.scripts import is_unspaced
from smtdb.text.segments import raw_segments
from smtdb.text.tokenizer import tokenize
from smtdb.text.tokens import Output, Segment
from smtdb.text.truecaser import Form, Truecaser


def stored_truecaser(store: Store, side: str) -> Truecaser:
    look_up = partial(text_habits.forms, store, side)
    return Truecaser(lambda word: [Form(*row) for row in look_up(word)])


class RawPipeline:
    tokenized = False

    def __init__(self, store: Store) -> None:
        self._source = stored_truecaser(store, "source")
        self._target = stored_truecaser(store, "target")
        self._style = writing.Style(
            settings.get(store, "target_lang"),
            settings.get(store, "target_capitals", True),
            text_habits.spacing(store),
        )

    def source_tokens(self, text: str) -> list[str]:
        return self._source.truecase(tokenize(text))

    def target_tokens(self, text: str) -> list[str]:
        return self._target.truecase_first(tokenize(text))

    def target_text(self, tokens: Sequence[str]) -> str:
        return writing.write_alone(tokens, self._style)

    def segments(self, text: str) -> list[Segment]:
        return raw_segments(text, self._source)

    def join(self, text: str, segments: Sequence[Segment], outputs: Sequence[Output]) -> str:
        parts: list[str] = []
        for segment, (tokens, links) in zip(segments, outputs, strict=True):
            if parts and "\n" in segment.gaps[0]:
                parts.append(segment.gaps[0])
            elif parts and not is_unspaced(parts[-1][-1:]):
                parts.append(" ")
            parts.append(writing.write(tokens, links, segment, self._style))
        return "".join(parts)
