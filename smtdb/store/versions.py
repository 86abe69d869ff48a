"""Recognising a model file, making one, and bringing an older one up to this format.

The header holds the format version, so a current model opens without importing Alembic.
"""

import os
import sqlite3
from contextlib import closing
from importlib import resources
from pathlib import Path

from smtdb.errors import ModelError

APPLICATION_ID = int.from_bytes(b"SMTD")
FORMAT_VERSION = 1  # the number of the last migration

_SQLITE_MAGIC = b"SQLite format 3\0"


def require_model(path: Path) -> None:
    """Refuse whatever is not a model that this release can read, without touching it."""
    if not path.exists():
        raise ModelError(f"{path} does not exist; make a model with `smtdb train` or `smtdb demo`")
    if not path.is_file():
        raise ModelError(f"{path} is not a file; give the path of a model")
    try:
        with closing(sqlite3.connect(f"{_uri(path)}?immutable=1", uri=True)) as header:
            application = header.execute("PRAGMA application_id").fetchone()[0]
            version = header.execute("PRAGMA user_version").fetchone()[0]
    except sqlite3.Error:
        application, version = _read_header(path)
    if application != APPLICATION_ID:
        raise ModelError(
            f"{path} is not an smtdb model; give a model's path, or a new one to train"
        )
    _refuse_newer(path, version)


def _read_header(path: Path) -> tuple[int, int]:
    # The last resort: closing a file releases the locks that this process's connections have on it.
    try:
        with path.open("rb") as file:
            header = file.read(100)
    except OSError as failure:
        raise ModelError(f"{path}: {failure.strerror}; check its permissions") from failure
    if not header.startswith(_SQLITE_MAGIC):
        return 0, 0
    return int.from_bytes(header[68:72]), int.from_bytes(header[60:64])


def _refuse_newer(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise ModelError(
            f"{path} has format version {version}, from a newer smtdb than this one, which reads"
            f" up to {FORMAT_VERSION}; upgrade smtdb"
        )


def address(path: Path) -> str:
    """The URI to connect to."""
    real = path.resolve()
    if os.access(real.parent, os.W_OK) or Path(f"{real}-wal").exists():
        return f"{_uri(path)}?mode=rw"
    return f"{_uri(path)}?immutable=1"  # in case it was left in WAL mode, which needs side files


def _uri(path: Path) -> str:
    return path.absolute().as_uri()


def create_if_absent(path: Path) -> bool:
    """Make an empty model, which appears whole or not at all. True if one was made."""
    if path.exists() and not (path.is_file() and path.stat().st_size == 0):
        return False
    aside = Path(f"{path}-new")
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as memory:
        memory.execute("PRAGMA page_size = 16384")  # bulk writes are a quarter quicker
        memory.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        _migrate(memory)
        image = memory.serialize()
    try:
        with aside.open("wb") as file:
            file.write(image)
            file.flush()
            os.fsync(file.fileno())
        remove(path)  # a deleted model's log must not be replayed into this one
        aside.replace(path)
    except OSError as failure:
        raise ModelError(
            f"{path} cannot be made: {failure.strerror}; choose another folder"
        ) from failure
    finally:
        if aside.exists():
            aside.unlink()
    return True


def remove(path: Path) -> None:
    for suffix in ("", "-wal", "-shm", "-journal"):
        Path(f"{path}{suffix}").unlink(missing_ok=True)


def upgrade(connection: sqlite3.Connection, path: Path) -> None:
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    _refuse_newer(path, version)  # the log may hold a newer header than the file does
    if version < FORMAT_VERSION:
        _migrate(connection)


def _migrate(connection: sqlite3.Connection) -> None:
    """Run every missing migration in one transaction."""
    from alembic import command
    from alembic.config import Config
    from sqlalchemy import StaticPool, create_engine
    from sqlalchemy.exc import DBAPIError

    config = Config()
    scripts = str(resources.files("smtdb.migrations"))
    config.set_main_option("script_location", scripts.replace("%", "%%"))
    engine = create_engine("sqlite://", creator=lambda: connection, poolclass=StaticPool)
    try:
        with engine.begin() as transaction:
            transaction.exec_driver_sql("BEGIN IMMEDIATE")
            config.attributes["connection"] = transaction
            command.upgrade(config, "head")
            transaction.exec_driver_sql(f"PRAGMA user_version = {FORMAT_VERSION}")
    except DBAPIError as failure:
        raise (failure.orig or failure) from None
