"""Moses's n-best format.

    0 ||| the house ||| LM0= -4.2 WordPenalty0= -2 TranslationModel0= -1.1 -0.4 ||| -1.3

As in Moses, the total includes the unknown-word penalty, and the list of features does not.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from smtdb.formats.moses_tokens import escape
from smtdb.store.database import Store
from smtdb.translation.moses_layout import UNKNOWN_WORDS, Layout
from smtdb.translation.results import Translation


@dataclass(frozen=True)
class NBestFormat:
    layout: Layout

    def lines(self, sentence: int, translations: Iterable[Translation]) -> list[str]:
        return [
            f"{sentence} ||| {escape(found.text)} ||| {self._features(found)} ||| {found.score:.7g}"
            for found in translations
        ]

    def _features(self, translation: Translation) -> str:
        words = []
        for name, scores in self.layout.scores.items():
            if name != UNKNOWN_WORDS:
                words += [f"{name}=", *(f"{s.value(translation.features):.7g}" for s in scores)]
        return " ".join(words)


def load(store: Store, system: str) -> NBestFormat:
    return NBestFormat(Layout.of(store, system))
