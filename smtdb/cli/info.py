"""`smtdb info`."""

from datetime import datetime
from typing import Any

import smtdb
from smtdb.cli.output import (
    FormatOption,
    ModelPath,
    ReportFormat,
    print_json,
    print_table,
    printable,
)


def command(model: ModelPath, output_format: FormatOption = ReportFormat.text) -> None:
    """Show the model's languages, tables, jobs and weights."""
    from rich.filesize import decimal

    with smtdb.open(model) as opened:
        info = opened.info()
    if output_format == ReportFormat.json:
        print_json(info)
        return
    languages = " → ".join(str(code or "?") for code in info["languages"].values())
    text = "tokenised" if info["tokenized"] else "raw"
    print(printable(f"{model}: {languages}, {text} text, {decimal(info['bytes'])}"), end="\n\n")
    tables = [
        (name, size["rows"], size["bytes"]) for name, size in info["tables"].items() if size["rows"]
    ]
    print_table(["relation", "rows", "bytes"], tables, "Tables")
    jobs = [
        (job["id"], job["kind"], job["status"], job["started_at"], _seconds(job), _summary(job))
        for job in info["jobs"]
    ]
    print_table(["id", "kind", "status", "started", "seconds", "report"], jobs, "Jobs")
    for table in info["translation_models"]:
        if dropped := table["details"].get("dropped"):
            print(printable(f"Left out of the {table['system']} system: {dropped}."), end="\n\n")
    for system, weights in info["weights"].items():
        print_table(["feature", "weight"], list(weights.items()), f"Weights of the {system} system")


def _seconds(job: dict[str, Any]) -> int | None:
    if job["finished_at"] is None:
        return None
    started, finished = (datetime.fromisoformat(job[key]) for key in ("started_at", "finished_at"))
    return round((finished - started).total_seconds())


def _summary(job: dict[str, Any]) -> str:
    facts = {k: round(v, 2) if isinstance(v, float) else v for k, v in job["report"].items()}
    simple = {k: v for k, v in facts.items() if v and not isinstance(v, dict | list)}
    return "; ".join(f"{key.replace('_', ' ')}: {value}" for key, value in simple.items())
