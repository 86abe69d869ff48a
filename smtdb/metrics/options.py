"""The options of `evaluate translation`. The flags and the API's keywords are these fields."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike

from smtdb.errors import OptionError
from smtdb.validation import require_choice, require_range

METRICS = ("bleu", "chrf", "ter", "meteor", "ribes")
TOKENIZERS = ("13a", "intl", "zh", "char", "none")


@dataclass(frozen=True, kw_only=True)
class EvaluateOptions:
    metrics: str | Sequence[str] | None = None  # None: all
    tokenized: bool = False
    tokenizer: str | None = None  # None: the one that fits the references' script
    lowercase: bool = False  # for BLEU and chrF; the others always ignore case
    bleu_order: int = 4
    language: str | None = None  # of METEOR's stemmer
    synonyms: str | PathLike[str] | None = None
    worst: int = 0
    samples: int = 1000
    seed: int = 1
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name in self.metric_names or [""]:
            require_choice("metrics", name, METRICS)
        require_choice("tokenizer", self.tokenizer, TOKENIZERS)
        if self.tokenized and self.tokenizer not in (None, "none"):
            raise OptionError("--tokenized scores tokens as given; drop it or drop --tokenizer")
        require_range("bleu_order", self.bleu_order, 1, 9)
        require_range("worst", self.worst, 0, 1_000_000)
        require_range("samples", self.samples, 10, 100_000)
        require_range("seed", self.seed, 0, 2**32 - 1)

    @property
    def metric_names(self) -> list[str]:
        names = METRICS if self.metrics is None else self.metrics
        names = names.split(",") if isinstance(names, str) else names
        return list(dict.fromkeys(str(name).strip().lower() for name in names))
