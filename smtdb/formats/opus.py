"""OPUS, the open collection of parallel corpora: its listing API, and its plain-text releases."""

import hashlib
import io
import json
import os
import re
import tempfile
import time
import tomllib
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote, urlencode

from smtdb.errors import Error
from smtdb.formats.downloading import Downloader, DownloadError
from smtdb.formats.output import replacing_bytes
from smtdb.formats.sources import Source, is_zip, members
from smtdb.progress import Progress

SERVER = "https://opus.nlpl.eu/opusapi/"
_FRESH_SECONDS = 24 * 3600
_LISTING_BYTES = 64 << 20
_NOTICES = ("LICENSE", "README")


@cache
def catalogue() -> dict[str, dict[str, str]]:
    text = (resources.files("smtdb.corpora") / "catalogue.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)


def licence(corpus: str) -> str:
    entry = catalogue().get(corpus, {})
    page = entry.get("terms", f"https://opus.nlpl.eu/{quote(corpus)}")
    return entry.get("licence", f"see {page}")


def default_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "smtdb"


@dataclass(frozen=True)
class Release:
    corpus: str
    version: str
    pairs: int | None
    bytes: int | None  # zipped
    licence: str
    url: str


@dataclass(frozen=True)
class Download:
    release: Release
    source: Path
    target: Path
    notices: list[Path]  # the licence and the credits that came with it


@dataclass(frozen=True)
class Opus:
    server: str
    cache: Path
    downloader: Downloader
    progress: Progress

    def languages(self, source: str | None = None) -> list[str]:
        """All of them, or those that are paired with `source`."""
        query = {"languages": "True"} | ({"source": source} if source else {})
        return sorted(code for code in self._ask(query, "languages") if isinstance(code, str))

    def releases(self, source: str, target: str, version: str = "latest") -> list[Release]:
        """Each corpus that has this pair, the largest first."""
        query = {"source": source, "target": target, "preprocessing": "moses", "version": version}
        found = [
            self._release(row)
            for row in self._ask(query, "corpora")
            if not isinstance(row, dict)
            or {row.get("source"), row.get("target")} == {source, target}
        ]
        if not found:
            which = "" if version == "latest" else f" in version {version}"
            raise Error(
                f"OPUS has no corpus of {source} and {target}{which};"
                f" `smtdb corpora languages {source}` lists the codes"
            )
        return sorted(found, key=lambda release: (-(release.pairs or 0), release.corpus))

    def download(self, corpus: str, source: str, target: str, version: str = "latest") -> Download:
        """Two line-aligned files in the cache, fetched unless they are there."""
        releases = self.releases(source, target, version)
        release = next((r for r in releases if r.corpus.lower() == corpus.lower()), None)
        if release is None:
            names = ", ".join(each.corpus for each in releases)
            raise Error(f"OPUS has no corpus {corpus} of {source} and {target}; it has {names}")
        pair = "-".join(sorted([source, target]))
        folder = self.cache / "opus" / _file_name(f"{release.corpus}-{release.version}-{pair}")
        sides = {code: folder / _file_name(f"{release.corpus}.{code}") for code in (source, target)}
        if not all(path.is_file() for path in sides.values()):
            self._fetch(release, sides, folder)
        notices = [folder / name for name in _NOTICES if (folder / name).is_file()]
        return Download(release, sides[source], sides[target], notices)

    def _fetch(self, release: Release, sides: dict[str, Path], folder: Path) -> None:
        _make_folder(folder.parent)
        with ExitStack() as stack:
            file = stack.enter_context(tempfile.TemporaryFile(dir=folder.parent))
            with self.progress.task(f"Downloading {release.corpus}", release.bytes) as task:
                self.downloader.fetch(release.url, file, task.advance)
            file.seek(0)
            if not is_zip(file.read(4)):
                raise DownloadError(f"{release.url} is not a zip file; try again later")
            file.seek(0)
            inside = members(Source(release.url, lambda: nullcontext(file)), stack)
            wanted = {folder / n: m for m in inside for n in _NOTICES if m.name.endswith(f"/{n}")}
            wanted |= {path: _side(release, inside, code) for code, path in sides.items()}
            _make_folder(folder)
            # All appear together when the stack closes, or none if one is damaged.
            for path, member in wanted.items():
                stack.enter_context(replacing_bytes(path)).writelines(member.chunks())

    def _ask(self, query: dict[str, str], key: str) -> list[Any]:
        url = f"{self.server}?{urlencode(query)}"
        path = self.cache / "opus" / f"{hashlib.sha256(url.encode()).hexdigest()[:24]}.json"
        kept = _answer(path.read_bytes(), key) if path.is_file() else None
        if kept is not None and 0 <= time.time() - path.stat().st_mtime < _FRESH_SECONDS:
            return kept
        data = io.BytesIO()
        try:
            self.downloader.fetch(url, data, most=_LISTING_BYTES)
            if (answer := _answer(data.getvalue(), key)) is None:
                raise self._not_opus()
        except DownloadError as failure:
            if kept is None:
                raise
            self.progress.say(f"Using an older list, because {failure}")
            return kept
        with suppress(Error):  # a list can be shown without a cache
            _make_folder(path.parent)
            with replacing_bytes(path) as file:
                file.write(data.getvalue())
        return answer

    def _release(self, row: Any) -> Release:
        texts = (
            [row.get(key) for key in ("corpus", "version", "url")] if isinstance(row, dict) else []
        )
        if not texts or not all(isinstance(text, str) for text in texts):
            raise self._not_opus()
        corpus, version, url = map(str, texts)
        pairs, kilobytes = (_number(row.get(key)) for key in ("alignment_pairs", "size"))
        return Release(corpus, version, pairs, kilobytes and kilobytes * 1024, licence(corpus), url)

    def _not_opus(self) -> DownloadError:
        return DownloadError(f"{self.server} does not answer as OPUS does; check --server")


def _answer(data: bytes, key: str) -> list[Any] | None:
    try:
        answer = json.loads(data)[key]
    except (ValueError, LookupError, TypeError, RecursionError):
        return None
    return answer if isinstance(answer, list) else None


def _number(value: object) -> int | None:
    return int(str(value)) if re.fullmatch("[0-9]{1,18}", str(value)) else None


def _file_name(text: str) -> str:
    """A server's words never choose the folder."""
    return re.sub(r"^\.|[^\w.-]", "_", text)[:120]


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as failure:
        raise Error(
            f"{folder} cannot be made ({failure.strerror}); choose another --cache"
        ) from None


def _side(release: Release, inside: list[Source], code: str) -> Source:
    found = [member for member in inside if PurePosixPath(member.name).suffix == f".{code}"]
    if len(found) != 1:
        raise DownloadError(f"{release.url} has no single file of {code}; try another corpus")
    return found[0]
