"""The `smtdb` command: its verbs, and how failures become exit codes."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from smtdb.errors import Error, OptionError

# Each verb is the `command` of a module: a function, or a Typer for a group of commands.
VERBS = {
    "demo": "demo",
    "train": "train",
    "tune": "tune",
    "translate": "translate",
    "align": "align",
    "lookup": "lookup",
    "complete": "complete",
    "teach": "teach",
    "glossary": "glossary",
    "memory": "memory",
    "evaluate": "evaluate",
    "sql": "sql",
    "import": "import_",
    "export": "export",
    "prune": "prune",
    "info": "info",
    "check": "check",
    "corpora": "corpora",
    "leaves": "leaves",
    "tui": "tui",
}


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"smtdb {version('smtdb')}")
        raise typer.Exit


def _overview(
    debug: Annotated[bool, typer.Option("--debug", help="Show a failure's traceback.")] = False,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Statistical machine translation, with the whole model in one SQLite file.

    Start with `smtdb demo`.
    """


def build(verbs: Sequence[str] = tuple(VERBS)) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_overview)
    for verb in verbs:
        command = import_module(f"smtdb.cli.{VERBS[verb]}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=verb)
        else:
            app.command(verb)(command)
    return app


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and give its exit code."""
    words = list(arguments)
    debug = "--debug" in (words[: words.index("--")] if "--" in words else words)
    if debug:
        words.remove("--debug")  # so that it may stand anywhere
    try:
        app = build(words[:1] if words and words[0] in VERBS else tuple(VERBS))
        app(words, prog_name="smtdb")
    except SystemExit as exit:
        return 0 if isinstance(exit.__context__, BrokenPipeError) else int(exit.code or 0)
    except KeyboardInterrupt:
        return 130
    except Exception as failure:
        if debug:
            raise
        return _report(failure)
    return 0


def _report(failure: Exception) -> int:
    from smtdb.cli.output import printable

    if isinstance(failure, BrokenPipeError):
        return 0  # the reader has all that it wants
    if isinstance(failure, Error):
        message = str(failure)
    elif isinstance(failure, OSError):
        message = f"{failure.filename or 'input or output'}: {failure.strerror or failure}"
    elif isinstance(failure, MemoryError):
        message = "out of memory; lower --memory, --beam or --threads"
    else:
        message = f"internal error ({failure!r}); --debug shows where"
    print(f"smtdb: {printable(message)}", file=sys.stderr)
    return 2 if isinstance(failure, OptionError) else 1


def main() -> None:
    # smtdb's own threads do the parallel work, and idle BLAS threads slow its start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and caches make many lasting objects, and the collector would keep walking them.
    gc.set_threshold(200_000, 20, 100)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    code = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError as failure:
        code = code or _report(failure)
    sys.stderr.flush()
    # Every file is closed by now. This skips the compiler's slow teardown, and does not wait for a
    # thread that is blocked on stdin.
    os._exit(code)
