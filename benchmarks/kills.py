"""Stop `train`, `tune` and `import` at random moments, and see that nothing is lost.

After each stop the model must pass `check` and still translate. The same command must then finish
with the rows of a run that was never stopped, and leave no other file.
"""

import argparse
import os
import random
import resource
import shutil
import signal
import time
from collections import Counter
from collections.abc import Callable
from importlib import resources
from pathlib import Path

import smtdb
from benchmarks.harness import scratch
from smtdb.cli.app import run

_RELATIONS = ("sentence_pairs", "alignments", "phrase_table", "hiero_rules", "ngrams", "weights")
_STEPS = ("--steps", "align,phrases,rules,lm", "--threads", "2")
_WAYS = ("SIGKILL", "Ctrl-C", "full disk")

Command = Callable[[Path], list[object]]


def _start(arguments: list[object], most_bytes: int | None = None) -> int:
    """Run a command in a fork of this process, whose kernels are loaded already."""
    if child := os.fork():
        return child
    code = 99
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        if most_bytes is not None:  # no file may grow past this
            resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))
        code = run(["--debug", *map(str, arguments)])
    except smtdb.Error:
        code = 1
    except OSError:
        code = 1 if most_bytes is not None else 99
    except KeyboardInterrupt:
        code = 130
    finally:
        os._exit(code)


def _wait(child: int) -> int:
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def _rows(path: Path) -> list[object]:
    with smtdb.open(path) as model:
        return [sorted(map(repr, model.sql(f"SELECT * FROM {name}"))) for name in _RELATIONS]


def _fresh(folder: Path, base: Path | None) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    if base:
        shutil.copy(base, folder / "model.db")
    return folder / "model.db"


def _stop(arguments: list[object], way: str, share: float, seconds: float, size: int) -> int:
    if way == "full disk":
        return _wait(_start(arguments, int(share**2 * size)))
    child = _start(arguments)
    time.sleep(0.02 + share * seconds)
    os.kill(child, signal.SIGKILL if way == "SIGKILL" else signal.SIGINT)
    return _wait(child)


def _verify(model: Path, had_tables: bool, where: str) -> None:
    if model.exists() or had_tables:
        with smtdb.open(model) as opened:
            if problems := opened.check():
                raise SystemExit(f"{where}: {problems}")
            if had_tables and opened.translate("Das Haus").text.lower() != "the house":
                raise SystemExit(f"{where}: it no longer translates")


def _scenarios(folder: Path) -> dict[str, tuple[Path | None, Command]]:
    """For each: the model to start from, and the command."""
    starter = Path(str(resources.files("smtdb.corpora"))) / "starter"
    parts = {"first": slice(0, 300), "more": slice(300, 600), "dev": slice(600, 640)}
    for language in ("de", "en"):
        lines = (starter / f"train.{language}").read_bytes().splitlines(keepends=True)
        for name, part in parts.items():
            (folder / f"{name}.{language}").write_bytes(b"".join(lines[part]))
    first, more, dev = ([folder / f"{name}.{side}" for side in ("de", "en")] for name in parts)
    base, arpa = folder / "base.db", folder / "extra.arpa"
    smtdb.train(base, *first, steps=_STEPS[1])
    with smtdb.open(base) as model:
        model.export("arpa", arpa)
    with smtdb.open(shutil.copy(base, folder / "warm.db")) as model:
        model.tune(*dev, rounds=1)
        model.check()
    return {
        "train a new model": (None, lambda model: ["train", model, *first, *_STEPS]),
        "train on more": (base, lambda model: ["train", model, *more, *_STEPS]),
        "tune": (base, lambda model: ["tune", model, *dev, "--rounds", "2"]),
        "import": (base, lambda model: ["import", model, arpa, "--name", "extra"]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100, help="how many commands to cut short")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    rng, stopped = random.Random(arguments.seed), Counter[str]()
    with scratch() as folder:
        plans = []
        for name, (base, command) in _scenarios(folder).items():
            model, started = _fresh(folder / "work", base), time.perf_counter()
            if _wait(_start(command(model))):
                raise SystemExit(f"{name} fails without being stopped")
            seconds = time.perf_counter() - started
            plans.append((name, base, command, seconds, model.stat().st_size, _rows(model)))
        while (done := stopped.total()) < arguments.kills:
            name, base, command, seconds, size, expected = plans[done % len(plans)]
            way, share, model = (
                _WAYS[done % len(_WAYS)],
                rng.random(),
                _fresh(folder / "work", base),
            )
            where = f"{name}, {way} at {share:.0%}"
            code = _stop(command(model), way, share, seconds, size)
            if code not in (0, 1, 130, -signal.SIGKILL):
                raise SystemExit(f"{where}: it crashed")
            _verify(model, base is not None, where)
            is_over = name == "tune" and _rows(model) == expected  # tuning again would go further
            if not is_over and (_wait(_start(command(model))) or _rows(model) != expected):
                raise SystemExit(f"{where}: running it again gave other rows")
            if others := [path.name for path in model.parent.iterdir() if path != model]:
                raise SystemExit(f"{where}: it left {others}")
            stopped[way] += code != 0
    print(f"Nothing was lost in {stopped.total()} stops: {dict(stopped)}")


if __name__ == "__main__":
    main()
