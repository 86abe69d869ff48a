"""A batch of phrase pairs or rules, column by column."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from smtdb.arrays import Ints, Sentences
from smtdb.phrases import ragged


@dataclass
class Records:
    """`texts` has a sequence of symbols for each record, and `facts` a number or a row of them.

    The texts are `source`, `target` and `links`; a rule may add `lhs`, `gap_order` and `tree`.
    """

    texts: dict[str, Sentences]
    facts: dict[str, NDArray[Any]]

    def __len__(self) -> int:
        return self.texts["source"].size

    def fields(self, *names: str) -> list[Sentences]:
        """Those of the named texts that these records have."""
        return [self.texts[name] for name in names if name in self.texts]

    def take(self, chosen: Ints) -> "Records":
        return Records(
            {name: ragged.take(text, chosen) for name, text in self.texts.items()},
            {name: fact.take(chosen, axis=0) for name, fact in self.facts.items()},
        )
