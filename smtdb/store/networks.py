"""The neural networks' parameters, packed at half precision."""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats
from smtdb.neural.networks import (
    FIRST_WORD,
    HISTORY,
    LONGEST_JUMP,
    MOST_WORDS,
    JointNetwork,
    JumpNetwork,
)
from smtdb.store import packed
from smtdb.store.database import Row, Store
from smtdb.store.failures import damaged

_FOLDER = "networks/"


class Trained(NamedTuple):
    source_words: list[str]  # from FIRST_WORD on
    target_words: list[str]
    joint: JointNetwork
    jump: JumpNetwork


def stamp(store: Store) -> tuple[Row, ...]:
    """Empty if the model has no networks, and different whenever they are."""
    return packed.stamp(store, _FOLDER)


def delete(store: Store) -> None:
    packed.delete(store, _FOLDER)


def save(store: Store, trained: Trained) -> None:
    packed.save_words(store, _FOLDER + "source_words", trained.source_words)
    packed.save_words(store, _FOLDER + "target_words", trained.target_words)
    for kind, network in (("joint", trained.joint), ("jump", trained.jump)):
        for name, part in network._asdict().items():
            packed.save(store, f"{_FOLDER}{kind}/{name}", part.astype(np.float16))


def load(store: Store) -> Trained:
    with store.reading():
        source, target = (
            packed.load_words(store, f"{_FOLDER}{s}_words") for s in ("source", "target")
        )
        f, e = FIRST_WORD + len(source), FIRST_WORD + len(target)
        joint = {"source": f, "target": e, "history": HISTORY, "output": e, "bias": e}
        jump = {"source": f, "passed": 2, "distance": 2 * LONGEST_JUMP + 1, "output": 1}
        try:
            if len(target) > MOST_WORDS:
                raise ValueError("it has too many words")
            return Trained(
                source,
                target,
                JointNetwork(*_parts(store, "joint", JointNetwork._fields, joint)),
                JumpNetwork(*_parts(store, "jump", JumpNetwork._fields, jump)),
            )
        except ValueError as failure:
            raise damaged(store.path, f"a network is malformed: {failure}") from failure


def _parts(store: Store, kind: str, names: tuple[str, ...], rows: dict[str, int]) -> list[Floats]:
    """Reshaping checks every size that a kernel relies on."""
    flat = {name: packed.load(store, f"{_FOLDER}{kind}/{name}", np.float16) for name in names}
    units = len(flat["source"]) // rows["source"]
    parts = [
        flat[name].astype(np.float32).reshape(rows.get(name, -1), 1 if name == "bias" else units)
        for name in names
    ]
    if not all(np.isfinite(part).all() for part in parts):
        raise ValueError("a parameter is not a number")
    return parts


def problems(store: Store) -> list[str]:
    if stamp(store):
        load(store)
    return []
