"""The symbols that one side of the rules is written with: its words, and its numbered gaps."""

from collections.abc import Sequence

import numpy as np

from smtdb.grammar.symbols import Gap, escape
from smtdb.phrases.spelling import Speller, ranks_of


class Alphabet:
    """Symbols sort as their texts do. The gaps of a label are consecutive symbols."""

    def __init__(self, words: Sequence[str], labels: Sequence[str], most_gaps: int) -> None:
        width = max(most_gaps, 1)
        gaps = [Gap(label, n) for label in labels for n in range(1, width + 1)]
        escaped = [escape(word) for word in words]
        keys = [(word, 0) for word in escaped] + [(f"[{label},", n) for label, n in gaps]
        symbols = ranks_of(keys)
        self.size = len(symbols)
        self.of_word = symbols[: len(words)]
        self.of_label = symbols[len(words) :: width].copy()  # as gap 1
        self.gap_number = np.zeros(self.size, np.int32)  # 0 for a word
        self.gap_number[symbols[len(words) :]] = [gap.number for gap in gaps]
        self.speller = Speller(escaped + [str(gap) for gap in gaps], symbols)
