"""Language codes: their spellings, which match which, and those that names give away."""

import re
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

Languages = tuple[str | None, str | None]  # source and target

_CODE = r"[A-Za-z]{2,3}(?:[-_][A-Za-z]{4})?(?:[-_](?:[A-Za-z]{2}|\d{3}))?"
_NAMED_IN = ("en", "de", "fr", "es", "it", "pt", "nl", "pl", "ru", "ja", "zh")
# ISO 639 has these too, but in a file's name or a header they mean something else.
_OTHER_MEANINGS = ("src", "in", "iw", "ji", "jw", "mo", "sh", "ts", "per", "bin", "tmp", "may")


def normalized(code: str) -> str:
    """`en-US` for `EN_us`."""
    language, *parts = re.split("[-_]", code.strip())
    parts = [part.title() if len(part) == 4 else part.upper() for part in parts]
    return "-".join([language.lower(), *parts])


def base(code: str) -> str:
    return code.partition("-")[0]


def matches(one: str, other: str) -> bool:
    """`en` matches `en-US` and `eng`, but `en-GB` does not match `en-US`."""
    if one == other:
        return True
    (first, *first_parts), (second, *second_parts) = one.split("-"), other.split("-")
    if first != second and (len(first) == len(second) or _short(first) != _short(second)):
        return False
    return set(first_parts) <= set(second_parts) or set(second_parts) <= set(first_parts)


def best_matches(wanted: str, offered: Collection[str]) -> list[str]:
    return [wanted] if wanted in offered else [code for code in offered if matches(wanted, code)]


def _short(language: str) -> str:
    """`de` for `deu` or `ger`."""
    if len(language) != 3:
        return language
    from babel.core import get_global

    short = str(get_global("language_aliases").get(language, language))
    return short if len(short) == 2 else language


@cache
def _names(locale: str) -> dict[str, str]:
    """Each language's name, in one language, by its code."""
    from babel import Locale

    return dict(Locale(locale).languages)


def known_code(text: str) -> str | None:
    """The code, if the text is one of a language that has a two-letter code."""
    if not re.fullmatch(_CODE, text):
        return None
    language, *parts = normalized(text).split("-")
    if language in _OTHER_MEANINGS or (language := _short(language)) not in _names("en"):
        return None
    return "-".join([language, *parts]) if len(language) == 2 else None


def named_language(text: str) -> str | None:
    """The code for `German`, `Deutsch` or `allemand`."""
    name = text.casefold()
    for locale in _NAMED_IN:
        if code := _codes_by_name(locale).get(name):
            return code
    return None


@cache
def _codes_by_name(locale: str) -> dict[str, str]:
    return {
        name.casefold(): normalized(code)
        for code, name in _names(locale).items()
        if locale == "en" or len(code) == 2
    }


class NameParts(NamedTuple):
    """`train.de` is the `de` side of `train`."""

    stem: str
    side: str  # a language's code, or `source` or `target`


_SIDES = {"src": "source", "source": "source", "tgt": "target", "trg": "target", "target": "target"}


def side_in_name(name: str, wanted: Collection[str] = ()) -> NameParts | None:
    """Read `train.de`, `train.pt_BR`, `train_de.txt`, `de.txt`, `train.de.tok` or `train.src`."""
    plain = re.sub(r"(\.(txt|text|tok|lc|tc|bpe|clean|utf8))+$", "", name, flags=re.IGNORECASE)
    separators = "." if plain == name else "._-"
    for start in range(len(plain)):
        if plain[start - 1] in separators if start else plain != name:
            text = plain[start:]
            if _pair_in(text) and not re.search("[a-z][-_][A-Z]{2}$", text) and plain != name:
                return None
            if normalized(text) in wanted:
                return NameParts(plain[:start], normalized(text))
            if side := _SIDES.get(text.lower()) or known_code(text):
                return NameParts(plain[:start], side)
    return None


def pair_in_name(name: str) -> Languages:
    """The languages of `news.de-en.tsv` or `tatoeba-en-af.txt`."""
    for match in re.finditer(r"(?<![A-Za-z])(?=([a-z]{2,3}[-_][a-z]{2,3})(?![A-Za-z]))", name):
        if pair := _pair_in(match[1]):
            return pair
    return None, None


def _pair_in(text: str) -> tuple[str, str] | None:
    codes = [known_code(part) for part in re.split("[-_]", text)]
    if len(codes) == 2 and codes[0] and codes[1] and codes[0] != codes[1]:
        return codes[0], codes[1]
    return None
