"""Carrying the neural networks through an export, so that an import gives the same translations.

Moses has no such features, and takes the line of moses.ini that names their file for a comment.
The file is an uncompressed zip: two lists of words, and each parameter array as 16-bit floats.
"""

import zipfile
from pathlib import Path

import numpy as np

from smtdb.errors import InputError, ModelError
from smtdb.neural.networks import JointNetwork, JumpNetwork
from smtdb.store import networks
from smtdb.store.database import Store
from smtdb.translation.features import NEURAL_FEATURES

NETWORK_FEATURES = (*NEURAL_FEATURES, "guessed_words")  # a model has these when it has networks

_FLOAT = np.dtype("<f2")


def export_networks(store: Store, path: Path) -> None:
    trained = networks.load(store)
    members = {
        "source_words": "".join(f"{word} " for word in trained.source_words).encode(),
        "target_words": "".join(f"{word} " for word in trained.target_words).encode(),
    }
    for kind, network in (("joint", trained.joint), ("jump", trained.jump)):
        for name, part in network._asdict().items():
            members[f"{kind}/{name}"] = part.astype(_FLOAT).tobytes()
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data)


def import_networks(store: Store, path: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            if any(member.compress_type != zipfile.ZIP_STORED for member in archive.infolist()):
                raise ValueError("it was packed again")
            source, target = (
                archive.read(name).decode().split(" ")[:-1]
                for name in ("source_words", "target_words")
            )
            joint, jump = (
                [np.frombuffer(archive.read(f"{kind}/{name}"), _FLOAT) for name in names]
                for kind, names in (("joint", JointNetwork._fields), ("jump", JumpNetwork._fields))
            )
    except (OSError, EOFError, KeyError, RuntimeError, ValueError, zipfile.BadZipFile) as failure:
        raise _unusable(path) from failure
    networks.save(store, networks.Trained(source, target, JointNetwork(*joint), JumpNetwork(*jump)))
    try:
        networks.load(store)  # which checks every size
    except ModelError as failure:
        raise _unusable(path) from failure


def _unusable(path: Path) -> InputError:
    cure = "export them again, or remove the #smtdb line from moses.ini"
    return InputError.at(path, None, f"these networks are damaged; {cure}")
