"""The best translations that begin with what the user has typed."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from smtdb.limits import MAX_DECODED_TOKENS
from smtdb.lm.ngrams import MARKERS
from smtdb.translation import texts
from smtdb.translation.phrase_system import PhraseSystem
from smtdb.translation.prefixes import readings
from smtdb.translation.results import Translation
from smtdb.translation.translator import Translator

_READINGS_TO_FINISH = 3
_TRANSLATIONS_TO_BEND = 20


def complete(translator: Translator, text: str, prefix: str, n: int) -> list[Translation]:
    pipeline = translator.resources.pipeline
    segments, words = texts.segments_of(translator, text), pipeline.target_tokens(prefix)
    tokens = [token for segment in segments for token in segment.tokens]
    if not words:
        return [replace(t, text=prefix + t.text) for t in texts.nbest(translator, text, n)]

    found: list[Translation] = []
    if texts.is_approved(translator, text, segments):
        found += [t for t in texts.nbest(translator, text, 1) if t.text.startswith(prefix)]
    is_searchable = 0 < len(tokens) <= MAX_DECODED_TOKENS and len(words) <= 2 * MAX_DECODED_TOKENS
    if isinstance(translator.decoder, PhraseSystem) and is_searchable:
        demands = translator.resources.glossary.demands(tokens, texts.protected_tokens(segments))
        sheet = translator.decoder.sheet_of(tokens, demands, None)
        is_partial = not prefix[-1].isspace()
        last = _whole_word(translator, words[-1], tokens) if is_partial else words[-1]
        fold = str if pipeline.tokenized else str.lower
        ways = readings(sheet, words, is_partial, last, lambda w: _estimate(translator, w), fold)
        finished = translator.decoder.finish(sheet, ways[: max(n, _READINGS_TO_FINISH)], n)
        for translation in sorted(finished, key=lambda t: -t.score):
            written = (
                pipeline.join(text, segments, [(translation.tokens, translation.links)])
                if len(segments) == 1
                else pipeline.target_text(translation.tokens)
            )
            found.append(_as_typed(translator, replace(translation, text=written), prefix, words))
    else:
        rivals = texts.nbest(translator, text, max(n, _TRANSLATIONS_TO_BEND))
        found += [_as_typed(translator, t, prefix, words) for t in _bent(rivals, words)]
    return _distinct(found)[:n]


def _distinct(translations: Sequence[Translation]) -> list[Translation]:
    first: dict[str, Translation] = {}
    for translation in translations:
        first.setdefault(translation.text, translation)
    return list(first.values())


def _estimate(translator: Translator, word: str) -> float:
    models = translator.resources.language.packed.values()
    weights = translator.scoring.weights.lm
    return sum(
        w * float(m.unigram_scores([word])[0]) for m, w in zip(models, weights, strict=False)
    )


def _whole_word(translator: Translator, start: str, source: Sequence[str]) -> str:
    """The word that is being typed: one of the source's, such as a name, or the likeliest known."""
    for model in list(translator.resources.language.packed.values())[:1]:
        copied = [
            w for w in source if w.startswith(start) and len(start) > 1 and not model.number(w)
        ]
        words = [w for w in list(model.numbers)[len(MARKERS) :] if w.startswith(start)]
        if copied or words:
            scores = model.unigram_scores(words)
            return copied[0] if copied else words[int(np.argmax(scores))]
    return start


def _bent(rivals: Sequence[Translation], words: list[str]) -> list[Translation]:
    """Where search cannot follow the prefix: each translation from where it best matches it."""
    bent = []
    for rival in rivals:
        head = [*rival.tokens[: len(words) + 10]]
        stems = [words[-1] if token.startswith(words[-1]) else token for token in head]
        blocks = SequenceMatcher(None, words, stems, autojunk=False).get_matching_blocks()[:-1]
        typed, made = (
            (blocks[-1].a + blocks[-1].size, blocks[-1].b + blocks[-1].size) if blocks else (0, 0)
        )
        last = head[made - 1] if typed == len(words) else words[-1]
        tokens = [*words[:-1], last, *rival.tokens[made + len(words) - typed :]]
        same = tokens == rival.tokens
        changed = replace(rival, text="", tokens=tokens, links=[], steps=[], tree=None)
        bent.append((sum(block.size for block in blocks), rival if same else changed))
    return [translation for _, translation in sorted(bent, key=lambda pair: -pair[0])]


def _as_typed(
    translator: Translator, translation: Translation, prefix: str, words: list[str]
) -> Translation:
    """The prefix stays exactly as it was typed, with its own capitals and spaces."""
    write = translator.resources.pipeline.target_text
    typed, tokens = prefix.strip(), translation.tokens
    for whole, head in ((translation.text, typed), (write(tokens), write(words))):
        if whole[: len(head)].lower() == head.lower():
            rest = whole[len(head) :]
            break
    else:
        rest = " ".join([tokens[len(words) - 1][len(words[-1]) :], *tokens[len(words) :]])
    return replace(translation, text=prefix + (rest.lstrip(" ") if prefix[-1].isspace() else rest))
