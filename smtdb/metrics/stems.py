"""Snowball's stemmers, by language code."""

from collections.abc import Callable
from functools import cache

import snowballstemmer

_NAMES = {
    "ar": "arabic", "ca": "catalan", "cs": "czech", "da": "danish", "de": "german", "el": "greek",
    "en": "english", "eo": "esperanto", "es": "spanish", "et": "estonian", "eu": "basque",
    "fa": "persian", "fi": "finnish", "fr": "french", "ga": "irish", "hi": "hindi",
    "hu": "hungarian", "hy": "armenian", "id": "indonesian", "it": "italian", "lt": "lithuanian",
    "nb": "norwegian", "ne": "nepali", "nl": "dutch", "nn": "norwegian", "no": "norwegian",
    "pl": "polish", "pt": "portuguese", "ro": "romanian", "ru": "russian", "sr": "serbian",
    "sv": "swedish", "ta": "tamil", "tr": "turkish", "yi": "yiddish",
}  # fmt: skip


def stemmer_name(language: str) -> str | None:
    """The stemmer for `de`, `de-CH` or `German`, if Snowball has one."""
    language = language.lower()
    name = _NAMES.get(language.replace("_", "-").split("-")[0], language)
    return name if name in snowballstemmer.algorithms() else None


def stemmer(name: str | None) -> Callable[[str], str]:
    """With no name, every word is its own stem."""
    return cache(snowballstemmer.stemmer(name).stemWord) if name else str
