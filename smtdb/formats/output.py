"""Writing a file so that it is either whole or as it was."""

import bz2
import gzip
import io
import lzma
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from os import PathLike
from pathlib import Path
from typing import IO, Any, TextIO

from smtdb.errors import Error


@contextmanager
def replacing(path: str | PathLike[str]) -> Iterator[TextIO]:
    """A UTF-8 text file that takes the place of `path` when the block ends well."""
    with replacing_bytes(path) as binary:
        text = io.TextIOWrapper(binary, encoding="utf-8", newline="")
        try:
            yield text
        finally:
            text.detach()


@contextmanager
def replacing_bytes(path: str | PathLike[str]) -> Iterator[IO[bytes]]:
    """The same for bytes. A name that ends in .gz, .xz or .bz2 is compressed."""
    try:
        with _aside(Path(path)) as file, _compressing(Path(path), file) as packed:
            yield packed
    except BrokenPipeError:
        raise
    except OSError as failure:
        raise Error(
            f"{path} cannot be written ({failure.strerror or failure});"
            " check its folder, its permissions and the free space"
        ) from failure


@contextmanager
def _aside(path: Path) -> Iterator[IO[bytes]]:
    if path.exists() and (not path.is_file() or str(path).startswith(("/dev/std", "/dev/fd/"))):
        with path.open("ab") as stream:  # a pipe or /dev/stdout cannot be replaced
            yield stream
        return
    path = path.resolve()
    draft = path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _compressing(path: Path, file: IO[bytes]) -> AbstractContextManager[Any]:
    match path.suffix.lower():
        case ".gz":  # with no name and no time inside, equal text gives equal bytes
            return gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0)
        case ".xz":
            return lzma.LZMAFile(file, "wb", preset=3)
        case ".bz2":
            return bz2.BZ2File(file, "wb")
        case _:
            return nullcontext(file)
