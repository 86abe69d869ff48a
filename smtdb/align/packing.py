"""An aligner as a JSON description and flat arrays, and back again.

What comes back may be from anywhere, so it is checked before any kernel indexes with it.
"""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtdb.align.aligner import Aligner
from smtdb.align.best import AgreementAligner
from smtdb.align.diagonal import Diagonal
from smtdb.align.fertility import FertilityModel
from smtdb.align.grid import FIRST_WORD
from smtdb.align.hmm import Hmm
from smtdb.align.ibm1 import Model1
from smtdb.align.ibm2 import Model2
from smtdb.align.ladder import LexicalAligner
from smtdb.align.lexicon import Lexicon
from smtdb.align.model import AlignmentModel
from smtdb.align.soft_links import PairCounts
from smtdb.align.table import PairTable

Arrays = dict[str, NDArray[Any]]
Load = Callable[[str, str], NDArray[Any]]  # by name and type

_MODELS = {model.__name__: model for model in (Model1, Model2, Diagonal, Hmm, FertilityModel)}


def pack(aligner: Aligner) -> tuple[dict[str, Any], Arrays]:
    """All but the two vocabularies."""
    arrays: Arrays = {}
    description: dict[str, Any] = {
        direction: _pack_model(model, direction, arrays)
        for direction, model in zip(("forward", "reverse"), aligner.models, strict=True)
    }
    if isinstance(aligner, AgreementAligner):
        table, arrays["counts"] = aligner.counts
        description["letters"] = aligner.letters
    else:
        table, arrays["t_forward"], arrays["t_reverse"] = aligner.lexicon()
    return description, arrays | {"starts": table.starts, "targets": table.targets}


def _pack_model(model: AlignmentModel, path: str, arrays: Arrays) -> dict[str, Any]:
    description: dict[str, Any] = {"model": type(model).__name__}
    for field in fields(model):
        value = getattr(model, field.name)
        if isinstance(value, AlignmentModel):
            value = _pack_model(value, f"{path}/{field.name}", arrays)
        elif isinstance(value, np.ndarray):
            arrays[f"{path}/{field.name}"] = value
            value = {"shape": value.shape}
        description[field.name] = value
    return description


def unpack(description: Any, sources: list[str], targets: list[str], load: Load) -> Aligner:
    """Raises ValueError if the parts do not make an aligner."""
    sizes = FIRST_WORD + len(sources), FIRST_WORD + len(targets)
    _require(len(set(sources)) == len(sources) and len(set(targets)) == len(targets), "words")
    try:
        forward = _unpack_model(description["forward"], "forward", load)
        reverse = _unpack_model(description["reverse"], "reverse", load)
        _require(forward.is_sound(*sizes[::-1]) and reverse.is_sound(*sizes), "parameters")
    except (KeyError, TypeError, AttributeError) as failure:
        raise ValueError("the aligner's description is malformed") from failure
    table = _unpack_table(load, *sizes)

    def column(name: str) -> NDArray[Any]:
        values: NDArray[Any] = _numbers(load(name, "float32"))
        _require(len(values) == table.size, name)
        return values

    if "letters" not in description:
        lexicon = Lexicon(table, column("t_forward"), column("t_reverse"))
        return LexicalAligner(sources, targets, (forward, reverse), lexicon)
    letters = description["letters"]
    _require(isinstance(letters, list) and letters[:1] == [0], "stems")
    _require(all(type(n) is int for n in letters), "stems")
    counts = PairCounts(table, column("counts"))
    return AgreementAligner(sources, targets, (forward, reverse), counts, letters)


def _unpack_model(description: Any, path: str, load: Load) -> AlignmentModel:
    kind = _MODELS[description["model"]]
    parts: dict[str, Any] = {}
    for field in fields(kind):
        value, name = description[field.name], f"{path}/{field.name}"
        if field.type in (bool, int, float):
            parts[field.name] = field.type(_numbers(np.float64(value)))
        elif "shape" in value:
            dtype = "int32" if field.name.endswith("classes") else "float32"
            parts[field.name] = _numbers(load(name, dtype)).reshape(value["shape"])
        else:
            parts[field.name] = _unpack_model(value, name, load)
    return kind(**parts)


def _unpack_table(load: Load, source_words: int, target_words: int) -> PairTable:
    starts, targets = load("starts", "int64"), _numbers(load("targets", "int32"))
    _require(len(starts) == source_words + 1 and starts[0] == 0, "rows")
    _require(
        starts[1] > 0 and starts[-1] == len(targets) and (starts[1:] >= starts[:-1]).all(), "rows"
    )
    _require(targets[0] == 0 and targets.max() < target_words, "columns")
    return PairTable(starts, targets, target_words)


def _numbers(values: Any) -> Any:
    _require(np.isfinite(values).all() and (values >= 0).all(), "numbers")
    return values


def _require(condition: Any, part: str) -> None:
    if not condition:
        raise ValueError(f"the aligner's {part} are malformed")
