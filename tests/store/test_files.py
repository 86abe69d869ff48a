"""Opening, migrating and sharing the model file."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib import resources
from pathlib import Path
from types import SimpleNamespace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import NullPool, create_engine

import smtdb
from smtdb.errors import BusyError, ModelError
from smtdb.store import jobs, versions
from smtdb.store.database import Store
from smtdb.store.schema import metadata, views

ROOT = Path(__file__).parents[2]


def run_sql(path, statement):
    with closing(sqlite3.connect(path)) as client, client:
        return client.execute(statement).fetchall()


def test_the_migrations_build_the_schema(tiny_path):
    with create_engine(f"sqlite:///{tiny_path}", poolclass=NullPool).connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
    stored = run_sql(tiny_path, "SELECT name, sql FROM sqlite_schema WHERE type = 'view'")
    assert dict(stored) == {name: f"CREATE VIEW {name} AS {query}" for name, query in views.items()}
    assert run_sql(tiny_path, "SELECT * FROM alembic_version") == [(str(versions.FORMAT_VERSION),)]


def test_every_relation_is_documented():
    page = (ROOT / "docs" / "schema.md").read_text("utf-8")
    assert [name for name in (*metadata.tables, *views) if f"`{name}`" not in page] == []


@pytest.mark.parametrize("kind", ["text", "database", "newer"])
def test_other_files_are_refused_and_left_alone(tiny_path, tmp_path, write, kind):
    corpus, path = (write("a.de", "eins"), write("a.en", "one")), tmp_path / "other.db"
    if kind == "text":
        path.write_text("precious " * 50)
    elif kind == "database":
        run_sql(path, "CREATE TABLE jobs (id)")
    else:
        run_sql(shutil.copy(tiny_path, path), "PRAGMA user_version = 99")
    before = path.read_bytes()
    for use in (smtdb.open, lambda model: smtdb.train(model, *corpus)):
        with pytest.raises(ModelError, match=r"other\.db (is not an smtdb|has format version 99)"):
            use(path)
    assert path.read_bytes() == before
    assert list(tmp_path.glob("other*")) == [path]


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    """A release with one more migration, whose last statement is given."""

    def install(last_statement):
        folder, version = tmp_path / "migrations", versions.FORMAT_VERSION
        shutil.copytree(str(resources.files("smtdb.migrations")), folder)
        (folder / "versions" / "later.py").write_text(
            "import os, signal\nfrom alembic import op\n"
            f"revision, down_revision = '{version + 1}', '{version}'\n"
            "def upgrade():\n    op.execute('DELETE FROM weights')\n"
            f"    op.execute('CREATE TABLE later (x)')\n    {last_statement}\n"
        )
        monkeypatch.setattr(versions, "resources", SimpleNamespace(files=lambda _: folder))
        monkeypatch.setattr(versions, "FORMAT_VERSION", version + 1)
        return folder

    return install


def test_an_older_model_is_migrated_when_opened(tiny_path, next_release):
    next_release("op.execute('INSERT INTO later VALUES (7)')")
    smtdb.open(tiny_path).close()
    assert run_sql(tiny_path, "SELECT x FROM later") == [(7,)]
    assert run_sql(tiny_path, "PRAGMA user_version") == [(versions.FORMAT_VERSION,)]


@pytest.mark.parametrize(
    "last", ["os.kill(os.getpid(), signal.SIGKILL)", "raise KeyboardInterrupt"]
)
def test_a_migration_that_is_cut_short_changes_nothing(tiny_path, next_release, monkeypatch, last):
    script = (
        "import smtdb, types; from smtdb.store import versions as v; v.FORMAT_VERSION += 1;"
        f"v.resources = types.SimpleNamespace(files=lambda _: {str(next_release(last))!r});"
        f"smtdb.open({str(tiny_path)!r})"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode < 0
    monkeypatch.undo()
    with smtdb.open(tiny_path) as model:
        assert model.check() == []
        assert model.weights()["lm"] == 0.5


def test_readers_go_on_while_a_job_writes_and_a_second_writer_is_told(tiny):
    writer = Store(tiny.path)
    with jobs.running(writer, "phrases", {}):
        writer.execute("DELETE FROM phrase_table")
        assert tiny.translate("haus").text == "house"
        with pytest.raises(BusyError, match=rf"phrases job that .*\(process {os.getpid()}\)"):
            smtdb.train(tiny.path, steps="lm", lm_order=2)
    assert tiny.translate("haus").text == "haus"
    writer.close()


def test_a_failed_job_changes_nothing_but_its_record(tiny):
    with pytest.raises(ZeroDivisionError), jobs.running(tiny._store, "phrases", {}):
        tiny._store.execute("DELETE FROM phrase_table")
        raise ZeroDivisionError
    assert tiny.translate("haus").text == "house"
    assert tiny.info()["jobs"][-1]["status"] == "failed"


def test_a_closed_model_is_one_file_that_needs_no_writing(tiny_path):
    with smtdb.open(tiny_path) as model:
        model.set_weights({"lm": 0.4})
    assert list(tiny_path.parent.iterdir()) == [tiny_path]
    assert run_sql(tiny_path, "PRAGMA journal_mode") == [("delete",)]
    before = tiny_path.read_bytes()
    with smtdb.open(tiny_path) as model:
        model.translate("haus")
    assert tiny_path.read_bytes() == before
    with pytest.raises(ModelError, match="is closed"):
        model.translate("haus")


@pytest.mark.parametrize("damage", ["cut", "overwritten", "array"])
def test_damage_is_reported_as_damage(cli, tiny_path, damage):
    data = tiny_path.read_bytes()
    if damage == "array":
        run_sql(tiny_path, "UPDATE packed_arrays SET data = zeroblob(length(data))")
    else:
        half = len(data) // 8
        tiny_path.write_bytes(
            data[:half] + (b"" if damage == "cut" else b"\x07" * (len(data) - half))
        )
    for command in (["check", tiny_path], ["translate", tiny_path, "haus"]):
        code, out, err = cli(*command)
        assert code == 1
        assert "damaged" in out + err


@pytest.mark.skipif(os.name != "posix", reason="it forks, and sends signals")
def test_kills_and_full_disks_lose_nothing():
    command = [sys.executable, "-m", "benchmarks.kills", "--kills", "6"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert "Nothing was lost in 6 stops" in done.stdout, done.stderr
