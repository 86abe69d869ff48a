"""A translator who knows each reference, and types it as the post-editing screen allows."""

import re
import time
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import smtdb

Pair = tuple[str, str]

_NEXT_WORD = re.compile(r"\s*\S*\s*")


class Worked(NamedTuple):
    suggestion: str  # before anything was typed
    keystrokes: int | None  # None for a sentence that is not in the typed sample
    teaching_seconds: float


def keystrokes(reference: str, suggestion: str, complete: Callable[[str], str]) -> int:
    """End takes all the rest if it is right, and Tab the next word. Otherwise a letter is typed.

    A new suggestion is looked for only before a word and after its first letter, though the screen
    offers one at every key. Enter is not counted, as it is needed with or without suggestions.
    """
    typed, keys = "", 0
    while typed != reference:
        if not suggestion.startswith(typed) or suggestion == typed:
            is_early = len(typed.rpartition(" ")[2]) <= 1
            suggestion = complete(typed) if is_early else typed
        word = typed + _NEXT_WORD.findall(suggestion[len(typed) :])[0]
        if suggestion == reference:
            typed = reference
        elif word != typed and reference.startswith(word):
            typed = word
        else:
            typed = reference[: len(typed) + 1]
        keys += 1
    return keys


def work_through(
    model: smtdb.Model, pairs: Sequence[Pair], teaches: bool, typed_every: int
) -> Iterator[Worked]:
    """Typing takes dozens of searches a sentence, so only a regular sample is typed."""
    for number, (source, reference) in enumerate(pairs):

        def complete(prefix: str, source: str = source) -> str:
            return model.complete(source, prefix).text

        suggestion = model.translate(source).text
        keys = None if number % typed_every else keystrokes(reference, suggestion, complete)
        started = time.perf_counter()
        if teaches:
            model.teach(source, reference)
        yield Worked(suggestion, keys, time.perf_counter() - started)
