"""What each of SQLite's errors means for the person who owns the model."""

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from smtdb.errors import BusyError, Cancelled, Error, InputError, ModelError


def explain(failure: sqlite3.Error, path: Path) -> Error:
    match getattr(failure, "sqlite_errorcode", 0) & 0xFF:
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            return BusyError(f"{path} is held by {_holder(path)}; try again when that has ended")
        case sqlite3.SQLITE_FULL:
            return ModelError(f"{path}: the disk is full; free some space and run this again")
        case sqlite3.SQLITE_IOERR:
            return ModelError(
                f"{path}: reading or writing failed, perhaps because the disk is full;"
                " check the disk and run this again"
            )
        case sqlite3.SQLITE_READONLY:
            return ModelError(f"{path} is read-only; copy it to a folder that you can write to")
        case sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
            return ModelError(f"{path} cannot be opened; check its permissions and its folder's")
        case sqlite3.SQLITE_INTERRUPT:
            return Cancelled("stopped")
        case sqlite3.SQLITE_TOOBIG:
            return InputError(f"{path}: a text is too long for SQLite to store; shorten it")
        case _:
            return damaged(path, str(failure))


def damaged(path: Path, sign: str) -> ModelError:
    return ModelError(f"{path} is damaged ({sign}); restore a copy, or train a new model")


def _holder(path: Path) -> str:
    address = f"{path.absolute().as_uri()}?mode=ro"
    with suppress(sqlite3.Error), closing(sqlite3.connect(address, uri=True, timeout=0)) as reader:
        for kind, holder, since in reader.execute(
            "SELECT kind, holder, started_at FROM jobs WHERE status = 'running' ORDER BY id DESC"
        ):
            return f"the {kind} job that {holder} started at {since}"
    return "another program's transaction"
