"""Training on 100,000 pairs of Hansards and on all of them, and using both models.

It needs about 50 GB of disk.
"""

import argparse
import json
from datetime import datetime
from pathlib import Path

import smtdb as api
from benchmarks.harness import SHARED, report, scratch, smtdb
from benchmarks.systems import hansards, head, warm_up
from benchmarks.ui import first_rows, report_spread, timed

_WORDS = ("the", "house", "minister", "fisheries", "zebra")


def train(model: Path, pairs: int | None) -> float:
    corpus = hansards(model.parent, pairs)
    run = smtdb("train", model, *corpus, "--tokenized", "--memory", "4G")
    report(f"{model.stem}: train", run.seconds, "s")
    report(f"{model.stem}: peak memory", run.peak_mb, "MB")
    report(f"{model.stem}: model", model.stat().st_size / 1e6, "MB")
    query = "SELECT kind, started_at, finished_at, report FROM jobs"
    for job in json.loads(smtdb("sql", model, query, "--format", "json").out):
        started, finished = (datetime.fromisoformat(job[k]) for k in ("started_at", "finished_at"))
        report(f"{model.stem}: {job['kind']}", (finished - started).total_seconds(), "s")
        print(f"    {job['report'][:200]}")
    return run.seconds


def use(model: Path) -> None:
    test = head(SHARED / "data/hansards/test.en", 200, model.parent)
    runs = [smtdb("translate", model, "the house will now vote on the motion .") for _ in range(3)]
    report(f"{model.stem}: one sentence, least of three", min(r.seconds for r in runs), "s")
    report(f"{model.stem}: its peak memory", runs[0].peak_mb, "MB")
    run = smtdb("translate", model, "--threads", 1, stdin=test)
    report(f"{model.stem}: 200 sentences, 1 thread", run.seconds, "s")
    report(f"{model.stem}: their peak memory", run.peak_mb, "MB")
    with api.open(model) as opened:
        opened.lookup("parliament")
        report_spread(f"{model.stem}: look-up", [timed(opened.lookup, word) for word in _WORDS])
        searches = [opened.browse("phrase_table", word, match="prefix") for word in _WORDS]
        report_spread(f"{model.stem}: a page", [timed(first_rows, s, 100) for s in searches])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a folder to leave the models in")
    keep = parser.parse_args().keep
    with scratch() as temporary:
        warm_up(temporary, "--neural")
        seconds = []
        for name, pairs in (("100k", 100_000), ("all", None)):
            model = (keep or temporary) / f"{name}.db"
            seconds.append(train(model, pairs))
            use(model)
        report("Training time, all over 100k", seconds[1] / seconds[0])
