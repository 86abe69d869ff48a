"""Storing a corpus."""

from collections.abc import Sequence
from pathlib import Path

from smtdb.formats.lines import read_lines
from smtdb.store import jobs, settings
from smtdb.text.tokens import split_tokens
from smtdb.training.context import Context
from smtdb.training.options import FilePath


def add(context: Context, files: Sequence[FilePath]) -> None:
    if not files:
        return
    store, options = context.store, context.options
    job_settings = {"files": [str(file) for file in files]}
    done = jobs.last_done(store, "corpus")
    if done and done.settings == job_settings:
        return
    source, target = (read_lines(file, options.encoding) for file in files)
    with jobs.running(store, "corpus", job_settings):
        rows = (
            (" ".join(split_tokens(f)), " ".join(split_tokens(e)))
            for f, e in zip(source, target, strict=True)
        )
        store.insert("sentence_pairs", ["source", "target"], rows)
        settings.put(store, "tokenized", bool(options.tokenized))
        settings.put(store, "source_lang", options.source_lang or Path(files[0]).suffix[1:])
        settings.put(store, "target_lang", options.target_lang or Path(files[1]).suffix[1:])
