"""The options of `tune`, beside those of search. The flags and the API's keywords are these."""

from dataclasses import dataclass

from smtdb.limits import MAX_NBEST
from smtdb.validation import require_choice, require_range

METHODS = ("mira", "mert")


@dataclass(frozen=True, kw_only=True)
class TuneOptions:
    method: str = "mira"
    rounds: int = 12  # at most
    patience: int = 2  # stop after this many rounds in a row that gain nothing; 0: never
    nbest: int = 100
    epochs: int = 60  # MIRA's passes over the sentences, in each round
    step_limit: float = 0.001  # MIRA's C
    restarts: int = 5  # MERT's climbs from random points, in each round
    directions: int = 5  # MERT's random directions, in each pass
    seed: int = 1
    threads: int | None = None
    scheduler: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        require_choice("method", self.method, METHODS)
        require_range("rounds", self.rounds, 1, 1000)
        require_range("patience", self.patience, 0, 1000)
        require_range("nbest", self.nbest, 2, MAX_NBEST)
        require_range("epochs", self.epochs, 1, 10_000)
        require_range("step_limit", self.step_limit, 1e-6, 1000.0)
        require_range("restarts", self.restarts, 0, 1000)
        require_range("directions", self.directions, 0, 1000)
        require_range("seed", self.seed, 0, 2**32 - 1)
        require_range("threads", self.threads, 1, 1024)
