"""Files to read, wherever they lie: on disk, in a pipe, or inside a zip or tar archive."""

import os
import re
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import IO, cast

from smtdb.errors import Error, InputError
from smtdb.formats.compression import damaged_archive, require_modest_expansion, unpacked_chunks

FilePath = str | PathLike[str]

_PACKED_SUFFIX = re.compile(r"\.(gz|xz|bz2|zip)$", re.IGNORECASE)
_ARCHIVE_FAILURES = (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError)


@dataclass(frozen=True, eq=False)
class Source:
    """A file that can be opened, and the name that messages give it."""

    name: str
    open: Callable[[], AbstractContextManager[IO[bytes]]]
    packing: float = 1  # how much its archive expanded it

    @classmethod
    def at(cls, path: FilePath) -> "Source":
        name = os.fspath(path).encode(errors="backslashreplace").decode()
        return cls(name, lambda: Path(path).open("rb"))

    @property
    def plain_name(self) -> str:
        """`train.de` for `data/train.de.gz`."""
        return _PACKED_SUFFIX.sub("", Path(self.name).name)

    def chunks(self) -> Iterator[bytes]:
        """The file's bytes, unpacked if it is compressed."""
        with explained(self.name), self.open() as stream:
            yield from unpacked_chunks(stream, self.name, self.packing)

    def head(self) -> bytes:
        return next(self.chunks(), b"")


@contextmanager
def explained(name: str) -> Iterator[None]:
    """Turn a failure to read into an error that names the file."""
    try:
        yield
    except FileNotFoundError:
        raise InputError.at(name, None, "there is no such file; check the path") from None
    except IsADirectoryError:
        raise InputError.at(name, None, "this is a folder; name a file in it") from None
    except OSError as failure:
        problem = f"it cannot be read ({failure.strerror or failure}); check the file"
        raise InputError.at(name, None, problem) from failure
    except _ARCHIVE_FAILURES as failure:
        raise damaged_archive(name, failure) from failure


@contextmanager
def temporary_file() -> Iterator[IO[bytes]]:
    """Readers explain their own failures, so one that gets this far is the temporary file's."""
    try:
        with tempfile.TemporaryFile() as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as failure:
        raise Error(
            f"cannot write a temporary file ({failure.strerror or failure}); free some disk space,"
            " or set TMPDIR to a folder with more"
        ) from failure


def spooled(name: str, chunks: Iterable[bytes], stack: ExitStack) -> Source:
    """A copy that can be read many times, though by one reader at a time."""
    file = stack.enter_context(temporary_file())
    file.writelines(chunks)
    file.flush()

    @contextmanager
    def rewound() -> Iterator[IO[bytes]]:
        file.seek(0)
        yield file

    return Source(name, rewound)


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_archive(head: bytes) -> bool:
    return is_zip(head) or head[257:265] in (b"ustar\x0000", b"ustar  \x00")


def members(archive: Source, stack: ExitStack) -> list[Source]:
    """The files in a zip or tar archive, by name, without those that systems hide in it."""
    file = stack.enter_context(spooled(archive.name, archive.chunks(), stack).open())
    with explained(archive.name):
        list_members = _zip_members if is_zip(file.read(4)) else _tar_members
        size = file.seek(0, os.SEEK_END)
        file.seek(0)
        try:
            return sorted(list_members(archive.name, file, size), key=lambda member: member.name)
        except (ValueError, NotImplementedError) as failure:
            raise damaged_archive(archive.name, failure) from failure


def _zip_members(name: str, file: IO[bytes], size: int) -> Iterator[Source]:
    archive = zipfile.ZipFile(file)
    require_modest_expansion(name, size, sum(entry.file_size for entry in archive.infolist()))
    for entry in archive.infolist():
        if entry.filename and not entry.is_dir() and not is_hidden(entry.filename):
            packing = max(1, entry.file_size / max(entry.compress_size, 1))
            yield Source(f"{name}/{entry.filename}", partial(_unzip, name, archive, entry), packing)


def _unzip(name: str, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    if entry.flag_bits & 1:
        raise InputError.at(name, None, "the archive has a password; unpack it yourself")
    # zipfile puts no bound on what the other methods unpack in one step.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError.at(name, None, "the zip is not packed with Deflate; unpack it yourself")
    try:
        return archive.open(entry)
    except (ValueError, NotImplementedError, OverflowError) as failure:
        raise damaged_archive(name, failure) from failure


def _tar_members(name: str, file: IO[bytes], size: int) -> Iterator[Source]:
    archive = tarfile.TarFile(fileobj=file)
    require_modest_expansion(name, size, sum(entry.size for entry in archive))
    for entry in archive:
        if entry.isfile() and not is_hidden(entry.name):
            unpack = cast(Callable[[], IO[bytes]], partial(archive.extractfile, entry))
            member = entry.name.encode(errors="backslashreplace").decode()
            yield Source(f"{name}/{member}", unpack)


def is_hidden(path: str) -> bool:
    """Whether a system or an editor left this file, or a folder above it, beside the user's."""
    return any(
        part.startswith((".", "~$")) or part in ("__MACOSX", "Thumbs.db", "desktop.ini")
        for part in PurePosixPath(path).parts
    )


def only_member(archive: Source, stack: ExitStack) -> Source:
    inside = members(archive, stack)
    if len(inside) != 1:
        problem = f"it holds {len(inside)} files where one is needed; unpack it and name that one"
        raise InputError.at(archive.name, None, problem)
    return inside[0]
