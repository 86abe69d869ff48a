"""Asking the model about a translation that it did not choose."""

from collections.abc import Sequence
from dataclasses import replace

from smtdb.decode.collins import fault
from smtdb.errors import InputError, LimitError, OptionError
from smtdb.limits import MAX_DECODED_TOKENS
from smtdb.store.options import TARGET
from smtdb.translation.demands import Demands
from smtdb.translation.phrase_system import PhraseSystem
from smtdb.translation.results import Forced, Scored, Translation
from smtdb.translation.texts import protected_tokens, segments_of
from smtdb.translation.translator import Translator

_TIE = 1e-6


def _one_sentence(translator: Translator, text: str) -> tuple[list[str], Demands]:
    segments = segments_of(translator, text)
    tokens = [token for segment in segments for token in segment.tokens]
    if not tokens:
        raise InputError("the source text is empty; give a sentence")
    if len(tokens) > MAX_DECODED_TOKENS:
        raise LimitError(f"the limit here is {MAX_DECODED_TOKENS} tokens; give a shorter text")
    return tokens, translator.resources.glossary.demands(tokens, protected_tokens(segments))


def _written(translator: Translator, translation: Translation) -> Translation:
    return replace(translation, text=translator.resources.pipeline.target_text(translation.tokens))


def force(translator: Translator, text: str, reference: str) -> Forced:
    if translator.options.mbr:
        raise OptionError("forced decoding compares scores, which --mbr does not; leave it out")
    tokens, demands = _one_sentence(translator, text)
    wanted = translator.resources.pipeline.target_tokens(reference)
    best = _written(translator, translator.nbest(tokens, 1, demands)[0])
    forced = translator.force(tokens, wanted, demands)
    if best.tokens == wanted:
        return Forced("found", "This is the decoder's own choice.", best, best)
    if forced is None:
        return Forced("unreachable", _why_unreachable(translator, tokens, wanted), best, None)
    forced, lead = _written(translator, forced), forced.score - best.score
    if lead > _TIE:
        reason = (
            f"The model prefers it by {lead:.2f}, but the search lost it."
            " Raise the beam or the table limit."
        )
        return Forced("search error", reason, best, forced)
    weights = translator.scoring.named(translator.weights.tolist())
    worst = min(weights, key=lambda f: weights[f] * (forced.features[f] - best.features[f]))
    reason = f"The model scores it {-lead:.2f} lower; it loses most on {worst}."
    return Forced("model error", reason, best, forced)


def _why_unreachable(translator: Translator, tokens: list[str], wanted: list[str]) -> str:
    sheet = translator.decoder.sheet(tokens, Demands(), wanted)
    words = sheet.rows.targets.words
    made = set(translator.vocabulary.decode(words[words >= 0]))
    if missing := [word for word in dict.fromkeys(wanted) if word not in made]:
        return f"No entry that fits this sentence gives: {' '.join(missing)}"
    return "Entries give all its words, but none of their allowed orders gives just these."


def score_derivation(
    translator: Translator, text: str, steps: Sequence[tuple[int, int, str]]
) -> Scored:
    system = translator.decoder
    if not isinstance(system, PhraseSystem):
        raise OptionError("only a derivation of phrases can be scored; choose a phrase decoder")
    tokens, demands = _one_sentence(translator, text)
    rules = system.validity
    spans = [(start, end) for start, end, _ in steps]
    if reason := fault(spans, len(tokens), rules.distortion_limit, rules.keep_gap_in_reach):
        return Scored(False, reason, None)
    sheet = system.sheet_of(tokens, demands, lambda _: True)
    scores, options = sheet.problem.table.options["score"], []
    for start, end, target in steps:
        here = (sheet.problem.spans == (start, end)).all(axis=1).nonzero()[0].tolist()
        rows = [option for option in here if sheet.row(option)[1][TARGET] == target]
        if not rows:
            source = " ".join(tokens[start:end])
            return Scored(False, f"no entry translates {source!r} as {target!r}", None)
        options.append(max(rows, key=scores.__getitem__))
    [translation] = system.translations(sheet, system.steps_of(sheet, [options]))
    return Scored(True, None, _written(translator, translation))
