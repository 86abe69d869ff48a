"""How the metrics cut text into words: by sacrebleu's rules, so that scores can be compared."""

import re
from collections.abc import Sequence

import regex
from sacrebleu.metrics import BLEU

_LETTER = regex.compile(r"\p{L}")
_HAN = regex.compile(r"\p{Han}")
_OTHER_UNSPACED = regex.compile(
    r"[\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\p{Tibetan}]"
)
_INNER_SPACE = re.compile(r"[^\S \t]")
_PRIVATE_PLANE = 0x100000
_SAMPLE_LINES = 2000


def fitting_tokenizer(references: Sequence[str]) -> str:
    """`13a`, unless the text is in a script that puts no spaces between words."""
    text = "".join(references[:: 1 + len(references) // _SAMPLE_LINES])
    han, others = len(_HAN.findall(text)), len(_OTHER_UNSPACED.findall(text))
    # Latin names and code take several letters for each character of the text around them.
    if 5 * (han + others) <= len(_LETTER.findall(text)):
        return "13a"
    return "zh" if others < han / 10 else "char"


class WordCutter:
    def __init__(self, tokenizer: str) -> None:
        self.name = tokenizer
        self._tokenize = BLEU(tokenize=tokenizer).tokenizer

    def spaced(self, text: str) -> str:
        """The words, with white space between them and nowhere else."""
        if self.name == "none":
            # sacrebleu would split a given token at a no-break space, so that gets a stand-in.
            return _INNER_SPACE.sub(lambda space: chr(_PRIVATE_PLANE + ord(space[0])), text)
        return str(self._tokenize(text.rstrip()))

    def folded(self, text: str) -> list[str]:
        """The words in lower case."""
        return self.spaced(text).lower().split()
