"""Which words of a text the model cannot translate."""

from collections import Counter
from collections.abc import Sequence

from smtdb.metrics.results import UnknownWords
from smtdb.store.database import Store
from smtdb.translation.options import DecodeOptions
from smtdb.translation.text import load_pipeline
from smtdb.translation.translator import Translator

_COMMONEST = 20


def count_unknown(store: Store, lines: Sequence[str]) -> UnknownWords:
    """A word is unknown if the decoder, given it alone, has to pass it through.

    Asking the decoder covers every kind of table. Text that is meant to pass through, such as an
    address or a placeholder, is not counted.
    """
    with store.reading():
        pipeline, translator = load_pipeline(store), Translator(store, DecodeOptions(beam=1))
        counts = Counter(
            token
            for line in lines
            for segment in pipeline.segments(line)
            for position, token in enumerate(segment.tokens)
            if position not in segment.protected
        )
        column = translator.feature_names.index("unknown_words")
        passed = [word for word in counts if translator.candidates([word], 1).features[0, column]]
    unknown = Counter({word: counts[word] for word in passed})
    rate = 100 * unknown.total() / counts.total() if counts else 0.0
    return UnknownWords(rate, unknown.total(), counts.total(), unknown.most_common(_COMMONEST))
