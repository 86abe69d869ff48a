"""How tokens are spelt in Moses's files and in ARPA files.

Nearly all are written as they are. A character that the format would take for its own syntax
becomes a character reference with four hexadecimal digits: `|||` is `&#x007C;&#x007C;&#x007C;`.
Moses's tokeniser writes `&#124;` and `&#91;`, so a corpus that has those keeps them as they are.
"""

import re

_CODES = "(?:26|3C|5B|7C)"
_REFERENCE = re.compile(rf"&#x00({_CODES});")

# Whatever looks like a reference, and the language model's markers.
_NOT_IN_ARPA = rf"&(?=#x00{_CODES};)|<(?<![^ ]<)(?=(?:/?s|unk|UNK)>(?![^ ]))"
_ARPA_SYNTAX = re.compile(_NOT_IN_ARPA)
# Also the factor and field delimiter, and a token in square brackets, which would be a label.
_MOSES_SYNTAX = re.compile(rf"{_NOT_IN_ARPA}|\||\[(?<![^ ]\[)(?=[^ ]*\](?![^ ]))")


def _reference(match: re.Match[str]) -> str:
    return f"&#x{ord(match[0]):04X};"


def escape(text: str) -> str:
    """Tokens joined by spaces, as Moses can read them."""
    return _MOSES_SYNTAX.sub(_reference, text)


def escape_for_arpa(text: str) -> str:
    """The same for an ARPA file on its own, which can hold bars and brackets."""
    return _ARPA_SYNTAX.sub(_reference, text)


def unescape(text: str) -> str:
    return _REFERENCE.sub(lambda match: chr(int(match[1], 16)), text) if "&#x" in text else text
