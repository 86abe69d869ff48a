"""Cutting raw text into tokens, by the same rules for every language.

A token is a protected piece (see `protected`), a word with its marks and inner hyphens and dots,
a clitic such as `'s` or `l'`, one character of a script with no spaces, or a punctuation mark.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import chain

from smtdb.text.protected import PROTECTED, SPACE_INSIDE, compiled
from smtdb.text.scripts import BLANK, LETTER

_ENCLITIC = rf"['’](?i:s|t|d|m|re|ve|ll)(?!{LETTER}|\p{{M}})"
_ELIDED = r"(?i:[cdjlmnst]|qu|jusqu|lorsqu|puisqu|un|all|dall|dell|nell|sull|quest|quell)"
_RUN = rf"{LETTER}(?:{LETTER}|[\p{{M}}\u200c\u200d]|\u00ad(?={LETTER}))*+"
_JOINT = rf"[-‐‑._·״׳]|(?!{_ENCLITIC})['’]|(?<=\d)[,:](?=\d)"
_TOKEN = compiled(
    rf"""
    [A-Za-z]++(?=[\ ,!?]|\.?$)  # the commonest case first, for speed
  | (?:{PROTECTED})\p{{M}}*+
  | (?<=[\w>}}]){_ENCLITIC}
  | {_ELIDED}(?!{_ENCLITIC})['’](?=\p{{L}})
  | {_RUN}(?:(?:{_JOINT}){_RUN})*+
  | (?:\.{{2,}}+|-{{2,}}+)\p{{M}}*+
  | \p{{GCB=Prepend}} | \p{{Regional_Indicator}}{{1,2}}\p{{M}}*+  # \X mishandles runs of these
  | (?![{BLANK}\p{{Cs}}])\X
    """
)
_MAY_SPAN_SPACES = re.compile(r"[<{%\d](?:(?<!\d)| \d\d\d)")
_SPACE = re.compile(r"[\s\x00-\x1f]")
_LONGEST_CACHED = 40


def tokenize(text: str) -> list[str]:
    pieces = text.split(" ")
    if _MAY_SPAN_SPACES.search(text) or max(map(len, pieces)) > _LONGEST_CACHED:
        return _tokens(text)
    return list(chain.from_iterable(map(_cached_tokens, pieces)))


def token_spans(text: str) -> list[tuple[int, int]]:
    """Where each token of `tokenize` begins and ends."""
    return [match.span() for match in _TOKEN.finditer(text)]


def _tokens(text: str) -> list[str]:
    return [_spelling(written) for written in _TOKEN.findall(text)]


_cached_tokens = lru_cache(maxsize=1 << 17)(_tokens)


def _spelling(written: str) -> str:
    """One spelling for all that look alike: composed, with no soft hyphens and no spaces."""
    if not written.isalnum():
        written = _SPACE.sub(SPACE_INSIDE, written.replace("\u00ad", ""))
    return unicodedata.normalize("NFC", written)
