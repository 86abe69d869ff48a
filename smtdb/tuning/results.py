"""What tuning gives back."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Round:
    number: int  # 0 has the weights that the run began with
    bleu: float  # of the decoder's translations of the development set, with these weights
    candidates: int  # the distinct ones found so far
    weights: dict[str, float]


@dataclass(frozen=True)
class TuningRun:
    job_id: int
    system: str
    rounds: list[Round]
    best: Round  # whose weights the model now has
    sentences: int
    skipped: int  # lines that were blank on one side, or too long to search


@dataclass(frozen=True)
class WeightSet:
    """Weights that the model has or once had."""

    id: int
    system: str
    origin: str  # before tuning, tuned or before restoring
    saved_at: str
    bleu: float | None  # on the development set of the run that saved them
    weights: dict[str, float]
    current: bool
