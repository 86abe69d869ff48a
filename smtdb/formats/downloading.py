"""Fetching a file over HTTP, with a timeout, retries, and resumption after a broken connection."""

from collections.abc import Callable
from dataclasses import dataclass
from http.client import HTTPException, IncompleteRead
from time import sleep
from typing import IO
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from smtdb.errors import Error

_PASSING_STATUSES = (408, 416, 425, 429, 500, 502, 503, 504)
_CHUNK_BYTES = 1 << 16


class DownloadError(Error):
    """A server did not give what was asked for."""


@dataclass(frozen=True)
class Downloader:
    timeout: float = 30  # seconds of silence
    retries: int = 3
    first_pause: float = 0.5  # seconds; it doubles with each retry

    def fetch(
        self, url: str, file: IO[bytes], advance: Callable[[int], object] = int, most: int = 1 << 50
    ) -> None:
        """Fill an empty file. `advance` is told of each change in its size."""
        if not url.lower().startswith(("http://", "https://")):
            raise DownloadError(f"{url} is not an http or https address; check --server")
        for attempt in range(self.retries + 1):
            sleep(min(30, self.first_pause * 2 ** (attempt - 1)) if attempt else 0)
            try:
                return self._fetch_rest(url, file, advance, most)
            except HTTPError as failure:
                cause = f"HTTP {failure.code}"
                failure.close()
                if failure.code not in _PASSING_STATUSES:
                    raise DownloadError(f"{url} gave {cause}; check the address") from failure
            except (URLError, HTTPException, ConnectionError, TimeoutError) as failure:
                cause = _cause(failure)
            except ValueError as failure:
                raise DownloadError(f"{url} is not a valid address; check --server") from failure
        raise DownloadError(
            f"{urlsplit(url).netloc} failed {self.retries + 1} times ({cause}); check the"
            " connection, or raise --timeout or --retries"
        )

    def _fetch_rest(
        self, url: str, file: IO[bytes], advance: Callable[[int], object], most: int
    ) -> None:
        have = file.tell()
        headers = {"User-Agent": "smtdb"} | ({"Range": f"bytes={have}-"} if have else {})
        with urlopen(Request(url, headers=headers), timeout=self.timeout) as response:
            if not response.headers.get("Content-Range", "").startswith(f"bytes {have}-"):
                advance(-have)
                file.truncate(file.seek(0))
            while chunk := _next_chunk(response):
                advance(file.write(chunk))
                if file.tell() > most:
                    raise DownloadError(f"{url} is far larger than it should be; check --server")
            if response.length:
                raise IncompleteRead(b"", response.length)


def _next_chunk(response: IO[bytes]) -> bytes:
    try:
        return getattr(response, "read1", response.read)(_CHUNK_BYTES)
    except OSError as failure:  # of the connection, such as TLS's, and not of our disk
        raise URLError(failure) from failure


def _cause(failure: Exception) -> str:
    reason = getattr(failure, "reason", failure)
    if isinstance(reason, TimeoutError):
        return "it timed out"
    return "the transfer broke off" if isinstance(reason, IncompleteRead) else str(reason)
