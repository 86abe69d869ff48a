"""The options of `train`. The command line's flags and the API's keywords are these fields."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from os import PathLike

from smtdb.errors import OptionError
from smtdb.limits import MAX_LM_ORDER, MAX_PHRASE_LENGTH
from smtdb.validation import require_choice, require_range

FilePath = str | PathLike[str]

STEPS = ("corpus", "align", "phrases", "rules", "lm")
PRESETS = ("best", "moses")
ALIGNERS = ("best", "fast", "hmm", "ibm1", "ibm2", "ibm3", "ibm4", "ibm5")
SYMMETRIZATIONS = (
    "intersection",
    "union",
    "grow-diag",
    "grow-diag-final",
    "grow-diag-final-and",
    "posterior",
    "forward",
    "reverse",
)
PHRASE_METHODS = ("extract", "suffix-array", "em")
SMOOTHINGS = ("none", "good-turing", "kneser-ney")
BINARIZATIONS = ("none", "left", "right")


@dataclass(frozen=True, kw_only=True)
class TrainOptions:
    """None leaves the choice to the preset, or to the job that reads the option."""

    source_lang: str | None = None
    target_lang: str | None = None
    columns: str | Sequence[str | int] | None = None
    encoding: str | None = None
    tokenized: bool | None = None  # None: as the model remembers, and raw text for a new one

    steps: str | Collection[str] = ("align", "phrases", "lm")
    preset: str = "best"

    aligner: str = "best"
    iterations: int | None = None
    no_null: bool = False
    symmetrize: str | None = None
    alignments: FilePath | None = None

    max_phrase_length: int = 7
    phrase_method: str = "extract"
    sample_size: int | None = None
    smoothing: str | None = None
    reordering_sigma: float | None = None
    no_reordering: bool = False
    table_name: str = "main"

    max_gaps: int | None = None
    max_rule_words: int | None = None
    max_rule_span: int | None = None
    min_gap_words: int | None = None
    max_rule_symbols: int | None = None
    adjacent_gaps: bool | None = None
    min_rule_sentences: int | None = None
    min_rule_count: float | None = None
    source_trees: FilePath | None = None
    target_trees: FilePath | None = None
    binarize: str = "none"
    keep_structure: bool = False

    neural: bool | None = None

    lm_order: int = 5
    lm_text: FilePath | Sequence[FilePath] = ()

    dev: Sequence[FilePath] = ()  # a source file, then its references
    threads: int | None = None
    scheduler: str | None = None
    memory: str | int = "4G"
    seed: int = 1

    def __post_init__(self) -> None:
        for step in self.step_names:
            require_choice("steps", step, STEPS)
        require_choice("preset", self.preset, PRESETS)
        require_choice("aligner", self.aligner, ALIGNERS)
        require_choice("symmetrize", self.symmetrize, SYMMETRIZATIONS)
        require_choice("phrase_method", self.phrase_method, PHRASE_METHODS)
        require_choice("smoothing", self.smoothing, SMOOTHINGS)
        require_choice("binarize", self.binarize, BINARIZATIONS)
        require_range("iterations", self.iterations, 0, 1000)
        require_range("max_phrase_length", self.max_phrase_length, 1, MAX_PHRASE_LENGTH)
        require_range("reordering_sigma", self.reordering_sigma, 1e-6, 1e6)
        require_range("max_gaps", self.max_gaps, 0, 8)
        require_range("max_rule_words", self.max_rule_words, 1, MAX_PHRASE_LENGTH)
        require_range("max_rule_span", self.max_rule_span, 1, 1024)
        require_range("min_gap_words", self.min_gap_words, 1, 1024)
        require_range("min_rule_count", self.min_rule_count, 0.0, 1e6)
        require_range("max_rule_symbols", self.max_rule_symbols, 1, 28)
        require_range("min_rule_sentences", self.min_rule_sentences, 1, 10**6)
        require_range("sample_size", self.sample_size, 0, 10**9)
        require_range("lm_order", self.lm_order, 1, MAX_LM_ORDER)
        require_range("threads", self.threads, 1, 1024)
        require_range("memory", self.memory_bytes, 1 << 20, 1 << 50)
        require_range("seed", self.seed, 0, 2**32 - 1)
        if isinstance(self.dev, str | PathLike) or len(self.dev) == 1:
            raise OptionError("--dev takes a source file and its reference")
        if not re.fullmatch(r"[\w-]+", self.table_name):
            raise OptionError("--table-name takes letters, digits, - and _")

    @property
    def step_names(self) -> list[str]:
        steps = self.steps.split(",") if isinstance(self.steps, str) else self.steps
        return [step.strip() for step in steps]

    @property
    def lm_text_files(self) -> list[FilePath]:
        return [self.lm_text] if isinstance(self.lm_text, str | PathLike) else list(self.lm_text)

    @property
    def memory_bytes(self) -> int:
        size = re.fullmatch(r"(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?", str(self.memory), re.IGNORECASE)
        if size is None:
            raise OptionError(f"--memory {self.memory} is not a size; write it like 500M or 4G")
        return int(float(size[1]) * 1024 ** " KMGT".index((size[2] or " ").upper()))
