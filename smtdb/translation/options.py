"""The options of `translate`. The command line's flags and the API's keywords are these fields."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from smtdb.limits import MAX_BEAM, MAX_DECODED_TOKENS
from smtdb.validation import require_choice, require_range

PHRASE_DECODERS = ("cube", "stack", "collins", "astar", "viterbi")
DECODERS = (*PHRASE_DECODERS, "chart")
DEFAULT_DISTORTION_LIMIT = 6
DEFAULT_TABLE_LIMIT = 20


@dataclass(frozen=True, kw_only=True)
class DecodeOptions:
    """None leaves the choice to the model, and then to the decoder."""

    decoder: str | None = None  # cube, or chart if the model has only rules
    beam: int | None = None
    threshold: float | None = None  # drop what scores this far below its stack's best
    distortion_limit: int | None = None  # -1: none
    table_limit: int | None = None  # 0: none
    final_jump: bool = False  # distortion also counts the jump to the end of the sentence
    no_lm: bool = False
    budget: int | None = None  # the hypotheses that `astar` and `viterbi` may make
    two_pass: bool = False  # chart: first without the language model, then with it
    naive_beam: bool = False  # chart: score every combination, without cube pruning
    mbr: bool = False  # order the best by minimum Bayes risk
    weights: Mapping[str, float] = field(default_factory=dict)  # in place of the stored ones

    def __post_init__(self) -> None:
        require_choice("decoder", self.decoder, DECODERS)
        require_range("beam", self.beam, 1, MAX_BEAM)
        require_range("threshold", self.threshold, 0.0, float("inf"))
        require_range("distortion_limit", self.distortion_limit, -1, 10 * MAX_DECODED_TOKENS)
        require_range("table_limit", self.table_limit, 0, 1_000_000)
        require_range("budget", self.budget, 1, 50_000_000)
        # A copy, as the caller may change theirs.
        object.__setattr__(self, "weights", dict(self.weights or {}))
        for feature, weight in self.weights.items():
            require_range(f"weight {feature}", weight, -1e9, 1e9)
