"""Telling whether a file has changed since a job read it."""

import hashlib
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from smtdb.training.options import FilePath


def file_digest(path: FilePath) -> str:
    """A pipe can be read only once, so it always counts as new. So does a file that fails."""
    with suppress(OSError, ValueError):  # its reader will say what is wrong
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return uuid4().hex
