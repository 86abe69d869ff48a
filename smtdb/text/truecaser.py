"""Giving words their natural case, and giving sentences their capitals back.

A capital at the start of a sentence says nothing, so there a word takes the form that it most
often has elsewhere: `Ein Hund` becomes `ein Hund`, while `Berlin ist` stays.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from smtdb.text.protected import is_protected
from smtdb.text.sentences import first_words


class Form(NamedTuple):
    """One way to write a word, with how often it stood inside a sentence, and first in one."""

    text: str
    inside: int
    first: int


def folded(token: str) -> str:
    """What all the forms of a word have in common."""
    return token.replace("İ", "i").lower().replace("’", "'")


def _has_case(token: str) -> bool:
    return token.lower() != token.upper() and not is_protected(token)


class FormCounter:
    def __init__(self) -> None:
        self._everywhere: Counter[str] = Counter()
        self._first: list[str] = []

    def __len__(self) -> int:
        return len(self._everywhere) + len(self._first)

    def add(self, tokens: Sequence[str]) -> None:
        self._everywhere.update(tokens)
        self._first += [tokens[position] for position in first_words(tokens)]

    def drain(self) -> Iterator[Form]:
        """The forms counted so far, which are then forgotten."""
        first = Counter(self._first)
        for token, count in self._everywhere.items():
            if _has_case(token):
                yield Form(token, count - first[token], first[token])
        self._everywhere, self._first = Counter(), []


class Truecaser:
    def __init__(self, forms_of: Callable[[str], Sequence[Form]]) -> None:
        """`forms_of` gives the corpus's forms of a folded word."""
        self._forms_of = forms_of
        self._natural = lru_cache(maxsize=1 << 16)(self._natural_form)

    def _natural_form(self, token: str, is_first: bool) -> str:
        forms = self._forms_of(folded(token)) if _has_case(token) else ()
        if not forms or (not is_first and any(f.text == token and f.inside for f in forms)):
            return token
        return max(forms, key=lambda form: (form.inside, form.first, form.text)).text

    def truecase(self, tokens: Sequence[str]) -> list[str]:
        """Also mend forms that the corpus never has, such as `HUND` or `hund` for `Hund`."""
        first = set(first_words(tokens))
        return [self._natural(token, position in first) for position, token in enumerate(tokens)]

    def truecase_first(self, tokens: list[str]) -> list[str]:
        """Change only first words, in place. For a sentence of the corpus, that is the same."""
        for position in first_words(tokens):
            tokens[position] = self._natural(tokens[position], True)
        return tokens


def capitalized(token: str, language: str | None) -> str:
    """The word as it begins a sentence. Names like `iPhone` and addresses stay as they are."""
    if token[1:2].isupper() or is_protected(token):
        return token
    return _dotted(token[0], language).title() + token[1:]


def shouted(token: str, language: str | None) -> str:
    return token if is_protected(token) else _dotted(token, language).upper()


def _dotted(text: str, language: str | None) -> str:
    is_turkic = (language or "").partition("-")[0] in ("tr", "az")
    return text.replace("i", "İ") if is_turkic else text
