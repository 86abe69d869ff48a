"""Fixtures for all tests."""

import io
import shutil
import sys
from importlib import resources
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings
from store.tiny_model import tiny, tiny_path  # noqa: F401

import smtdb
from smtdb.cli.app import run

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=50,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("needs the public data and the peers' outputs in ../shared")
    return folder


@pytest.fixture(scope="session")
def starter():
    """The folder of the starter corpus."""
    return Path(str(resources.files("smtdb.corpora"))) / "starter"


@pytest.fixture(scope="session")
def starter_model(starter, tmp_path_factory):
    """The path of a model of the starter corpus, with phrases. Do not change it."""
    path = tmp_path_factory.mktemp("starter") / "starter.db"
    smtdb.train(path, starter / "train.de", starter / "train.en")
    return path


@pytest.fixture
def own_model(starter_model, tmp_path):
    """The path of a copy of `starter_model` to change."""
    return Path(shutil.copy(starter_model, tmp_path / "own.db"))


@pytest.fixture
def write(tmp_path):
    """write("a.de", "line", "line") makes a file of lines and gives its path."""

    def write_lines(name, *lines):
        path = tmp_path / name
        path.write_bytes("".join(f"{line}\n" for line in lines).encode())
        return path

    return write_lines


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch):
    """cli("translate", model, stdin="...") runs a command line in this process."""

    def run_command(*arguments, stdin=""):
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        buffer = io.BufferedReader(io.BytesIO(data))
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(buffer, encoding="utf-8"))
        capsys.readouterr()
        code = run([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return run_command
