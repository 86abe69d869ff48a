"""`smtdb corpora`, against a server on the loopback interface that answers as OPUS's API does."""

import json
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from formats.reading import read
from formats.samples import zipped

from smtdb.formats import downloading

ARCHIVE = zipped(
    {
        "README": "about",
        "LICENSE": "terms",
        "Tatoeba.de-en.de": "Hund\nKatze\n",
        "Tatoeba.de-en.en": "dog\ncat\n",
        "Tatoeba.de-en.xml": "<cesAlign/>",
    }
)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        server.seen.append((address.path, self.headers["Range"]))
        is_listing = address.path == "/opusapi/"
        faults = server.listing_faults if is_listing else server.faults
        fault = faults.pop(0) if faults else None
        if isinstance(fault, int):
            self.send_error(fault)
        elif fault == "silence":
            server.ending.wait()
        elif is_listing:
            self.answer(fault or json.dumps(self.listing(dict(parse_qsl(address.query)))).encode())
        else:
            self.answer(fault if isinstance(fault, bytes) else ARCHIVE, fault)

    def listing(self, query):
        if "languages" in query:
            return {"languages": ["en"] if query.get("source") == "de" else ["en", "de"]}
        if {query["source"], query["target"]} != {"de", "en"} or query["preprocessing"] != "moses":
            return {"corpora": []}
        row = {"source": "de", "target": "en", "version": "v1", "size": 1, "url": self.server.url}
        sizes = {"../[b]Odd": "", "Tatoeba": 2}
        return {"corpora": [row | {"corpus": c, "alignment_pairs": n} for c, n in sizes.items()]}

    def answer(self, body, fault=None):
        wanted = self.headers["Range"] if fault != "no ranges" else None
        start = int(wanted[6:-1]) if wanted else 0
        self.send_response(206 if start else 200)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(body) - 1}/{len(body)}")
        self.send_header("Content-Length", str(len(body) - start))
        self.end_headers()
        self.wfile.write(body[start : start + 100 if fault == "cut" else None])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    root = f"http://127.0.0.1:{server.server_port}"
    server.url, server.ending = f"{root}/de-en.txt.zip", threading.Event()
    server.seen, server.faults, server.listing_faults = [], [], []
    monkeypatch.setenv("SMTDB_OPUS_URL", f"{root}/opusapi/")
    monkeypatch.setenv("SMTDB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(downloading, "sleep", lambda _: None)
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    yield server
    server.ending.set()
    server.shutdown()
    server.server_close()


def download(cli, *options, corpus="tatoeba"):
    return cli("corpora", "download", corpus, "en", "de", *options)


def test_listing_shows_sizes_and_licences(cli, server):
    rows = json.loads(cli("corpora", "list", "de", "en", "--format", "json").out)
    assert [(row["corpus"], row["pairs"]) for row in rows] == [("Tatoeba", 2), ("../[b]Odd", None)]
    table = cli("corpora", "list", "de", "en").out
    assert "CC BY 2.0 FR" in table
    assert "[b]Odd" in table
    assert cli("corpora", "languages").out == "de en\n"
    assert cli("corpora", "languages", "de").out == "en\n"


def test_the_catalogue_needs_no_server(cli, server):
    assert "Europarl" in cli("corpora", "list").out
    assert server.seen == []


def test_a_download_is_ready_to_train_on_and_is_cached(cli, server):
    first = download(cli)
    assert read(*first.out.splitlines()).pairs == [("dog", "Hund"), ("cat", "Katze")]
    assert "CC BY 2.0 FR" in first.err
    assert (Path(first.out.splitlines()[0]).parent / "LICENSE").read_text() == "terms"
    assert download(cli).out == first.out
    assert len(server.seen) == 2


def test_an_old_list_serves_when_the_server_does_not(cli, server, tmp_path):
    first = download(cli)
    for listing in tmp_path.glob("cache/opus/*.json"):
        os.utime(listing, (0, 0))
    server.listing_faults += [503] * 4
    again = download(cli)
    assert (again.out, "older list" in again.err) == (first.out, True)


def test_failures_are_retried_and_a_broken_transfer_is_resumed(cli, server):
    server.faults += [503, "cut", "cut"]
    assert len(read(*download(cli).out.splitlines()).pairs) == 2
    assert [wanted for _, wanted in server.seen[1:]] == [None, None, "bytes=100-", "bytes=200-"]


def test_a_server_without_ranges_starts_again(cli, server):
    server.faults += ["cut", "no ranges"]
    assert len(read(*download(cli).out.splitlines()).pairs) == 2


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        ([404], "HTTP 404"),
        ([500, 500], "failed 2 times (HTTP 500)"),
        (["silence"] * 2, "timed out"),
        ([b"<html>"], "not a zip file"),
        ([ARCHIVE[:-30]], "damaged or cut short"),
        ([zipped({"x.de": "a"})], "no single file of en"),
    ],
    ids=range(6),
)
def test_a_failed_download_says_why_and_leaves_nothing(cli, server, tmp_path, faults, message):
    cli("corpora", "list", "en", "de")
    server.faults += faults
    failed = download(cli, "--retries", 1, "--timeout", 0.1 if "silence" in faults else 30)
    assert (failed.code, message in failed.err) == (1, True)
    assert [path.suffix for path in tmp_path.glob("cache/opus/*")] == [".json"]


def test_wrong_names_list_the_right_ones(cli, server):
    assert "it has Tatoeba" in download(cli, corpus="Nothing").err
    assert "smtdb corpora languages de" in cli("corpora", "list", "de", "xx").err


@pytest.mark.parametrize("body", [b"<html>", b'{"corpora": [1]}', b"[]"])
def test_another_kind_of_server_is_named(cli, server, body):
    server.listing_faults.append(body)
    assert "does not answer as OPUS does" in cli("corpora", "list", "de", "en").err


def test_a_server_chooses_neither_a_folder_nor_a_local_file(cli, server, tmp_path):
    paths = download(cli, corpus="../[b]Odd").out.splitlines()
    assert {Path(path).resolve().parents[1] for path in paths} == {
        tmp_path.resolve() / "cache/opus"
    }
    server.url = (tmp_path / "mine.zip").as_uri()
    assert "not an http or https address" in download(cli, "--version", "v1").err
