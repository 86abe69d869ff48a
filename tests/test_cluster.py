"""Real scheduler and worker processes on loopback, each worker with a folder of its own."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from itertools import islice

import pytest

import smtdb
from smtdb import cluster, parallel
from smtdb.errors import LimitError
from smtdb.progress import Task

TABLES = ["alignments", "lexicon", "phrase_table", "hiero_rules", "ngrams", "alignment_iterations"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Dask:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        deadline = time.monotonic() + 120
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        self.address = json.loads(file.read_text())["address"]

    def _start(self, *arguments):
        own = self.folder / str(len(self.processes))
        own.mkdir()
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        environment = os.environ | {"TMPDIR": str(own)}
        with (own / "log").open("w") as log:
            self.processes.append(subprocess.Popen(command, cwd=own, env=environment, stderr=log))
        return self.processes[-1]

    def add_workers(self, count):
        from distributed import Client

        with Client(self.address) as client:
            before = len(client.nthreads())
            options = "worker", self.address, "--nthreads", "1", "--no-nanny"
            workers = [self._start(*options) for _ in range(count)]
            client.wait_for_workers(before + count, timeout=120)
        return workers

    def stop(self):
        for process in self.processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    running = Dask(tmp_path_factory.mktemp("dask"))
    try:
        running.add_workers(2)
        yield running
    finally:
        running.stop()


@pytest.fixture
def empty_dask(tmp_path):
    running = Dask(tmp_path)
    yield running
    running.stop()


class Killer(smtdb.Progress, Task):
    """Kills a worker after the first shard of a stage."""

    def __init__(self, victims):
        self.victims, self.stage = victims, None

    @contextmanager
    def task(self, label, total=None):
        self.stage = label
        yield self

    def advance(self, amount=1):
        if victim := self.victims.pop(self.stage, None):
            victim.kill()


def rows(path):
    with smtdb.open(path) as model:
        return {table: list(model.sql(f"SELECT * FROM {table}")) for table in TABLES}


@pytest.mark.parametrize(
    "options",
    [{"steps": "align,phrases,rules,lm"}, {"aligner": "ibm4", "phrase_method": "em"}],
    ids=["best", "ibm4-em"],
)
def test_the_rows_are_a_local_runs_even_if_workers_die(dask, starter, tmp_path, options):
    train = partial(smtdb.train, **options)
    corpus = starter / "dev.de", starter / "dev.en"
    if "steps" in options:
        corpus = starter / "train.de", starter / "train.en"
    train(tmp_path / "local.db", *corpus)
    stages = ["Aligning words: HMMs in agreement", "Counting rules"] if "steps" in options else []
    killer = Killer(dict(zip(stages, dask.add_workers(len(stages)), strict=True)))
    train(tmp_path / "spread.db", *corpus, scheduler=dask.address, progress=killer)
    assert not killer.victims
    local = rows(tmp_path / "local.db")
    assert local["phrase_table"]
    assert rows(tmp_path / "spread.db") == local


def test_translations_are_a_local_runs_and_leave_no_copy(dask, starter, starter_model, cli):
    text = (starter / "test.de").read_text("utf-8") + "\n"
    command = "translate", starter_model, "--nbest", 2, "--format", "json"
    local = cli(*command, stdin=text)
    assert cli(*command, "--scheduler", dask.address, stdin=text).out == local.out
    assert local.out.count("\n") == text.count("\n")
    assert not list(dask.folder.glob("*/smtdb-*/*"))


def test_tuning_finds_a_local_runs_weights(dask, starter, own_model):
    dev = [(starter / f"dev.{side}").read_text("utf-8").splitlines()[:50] for side in ("de", "en")]
    with smtdb.open(own_model) as model:
        before = model.weights()
        local = model.tune(*dev, rounds=2)
        model.set_weights(before)
        assert model.tune(*dev, rounds=2, scheduler=dask.address).rounds == local.rounds


def test_a_workers_own_failure_arrives_as_it_is(dask, starter_model):
    with smtdb.open(starter_model) as model, pytest.raises(LimitError, match="--budget"):
        lines = ["Der kleine Hund schläft heute im Garten."]
        list(model.translate_many(lines, scheduler=dask.address, decoder="viterbi", budget=2))


def test_an_unreachable_scheduler_is_named_and_no_model_is_made(cli, write, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        done = cli("train", tmp_path / "m.db", write("c", "a ||| b"), "--scheduler", address)
    assert done.code == 1
    assert f"no scheduler answers at {address}" in done.err
    assert not (tmp_path / "m.db").exists()


def test_a_cluster_that_dwindles_away_is_reported(empty_dask, monkeypatch):
    for name in ("_FIRST_WORKER_SECONDS", "_DESERTED_SECONDS", "_POLL_SECONDS"):
        monkeypatch.setattr(cluster, name, 0.2)
    connected = partial(parallel.workers_for, 1, empty_dask.address)
    with pytest.raises(smtdb.Error, match="no worker; start one"), connected():
        pass
    [worker] = empty_dask.add_workers(1)
    with connected() as workers:
        results = workers.map(abs, range(-1000, 0))
        assert list(islice(results, 2)) == [1000, 999]
        worker.kill()
        with pytest.raises(smtdb.Error, match="no worker left"):
            list(results)
        empty_dask.scheduler.kill()
        with pytest.raises(smtdb.Error, match="lost the scheduler"):
            list(workers.map(abs, [1]))
