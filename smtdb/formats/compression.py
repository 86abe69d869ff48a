"""The bytes of a stream, unpacked if they are gzip, xz or bzip2, within the limit on expansion."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any

from smtdb.errors import InputError, LimitError
from smtdb.limits import MAX_EXPANSION

CHUNK_BYTES = 1 << 18
FREE_BYTES = 64 << 20  # this much may be unpacked at any ratio
_STEP = 8192  # packed bytes read at once: reading far ahead would hide the ratio

_UNPACKERS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.open,
}


class _Counted(io.RawIOBase):
    """A stream with its first bytes put back, which counts what is read from it."""

    def __init__(self, head: bytes, read: Callable[[int], bytes]) -> None:
        self._head, self._read = head, read
        self.count = 0

    def read(self, size: int = -1) -> bytes:
        size = min(size, _STEP) if size > 0 else _STEP
        data, self._head = self._head[:size], self._head[size:]
        data = data or self._read(size)
        self.count += len(data)
        return data


def unpacked_chunks(stream: IO[bytes], name: str, packing: float = 1) -> Iterator[bytes]:
    """Bytes as they arrive. `packing` is how much an archive round the stream expanded it."""
    read = getattr(stream, "read1", stream.read)
    chunk = read(CHUNK_BYTES)
    for signature, unpacker in _UNPACKERS.items():
        if re.match(signature, chunk):
            packed = _Counted(chunk, read)
            yield from _within_limit(unpacker(packed), packed, name, packing)
            return
    while chunk:
        yield chunk
        chunk = read(CHUNK_BYTES)


def _within_limit(file: IO[bytes], packed: _Counted, name: str, packing: float) -> Iterator[bytes]:
    # Chunks are held back while the ratio is too high, so that refusal does not wait for a parser.
    held, size = [], 0
    try:
        with file:
            while chunk := file.read(CHUNK_BYTES):
                held.append(chunk)
                size += len(chunk)
                require_modest_expansion(name, packed.count / packing, size)
                if size > FREE_BYTES or size * packing <= MAX_EXPANSION * (packed.count - _STEP):
                    yield from held
                    held = []
    except (EOFError, OSError, zlib.error, lzma.LZMAError) as failure:
        raise damaged_archive(name, failure) from failure
    yield from held


def require_modest_expansion(name: str, packed: float, unpacked: int) -> None:
    if unpacked > max(FREE_BYTES, MAX_EXPANSION * packed):
        raise LimitError.at(
            name,
            None,
            f"it unpacks to more than {MAX_EXPANSION:,} times its size, the limit on an archive's"
            " expansion; if you trust it, unpack it yourself",
        )


def damaged_archive(name: str, failure: Exception) -> InputError:
    return InputError.at(
        name, None, f"the archive is damaged or cut short ({failure}); copy or download it again"
    )
