"""`smtdb corpora`."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from smtdb.cli.output import FormatOption, ReportFormat, print_json, print_table, printable, say
from smtdb.errors import OptionError

if TYPE_CHECKING:
    from smtdb.formats.opus import Opus

command = typer.Typer(help="List and download public corpora from OPUS.", no_args_is_help=True)

_Code = Annotated[str, typer.Argument(help="A language's code, as OPUS writes it.")]
_AnyCode = Annotated[str | None, typer.Argument(help="A language's code, as OPUS writes it.")]
_Version = Annotated[str, typer.Option(help="The release.")]
_Server = Annotated[
    str | None,
    typer.Option(envvar="SMTDB_OPUS_URL", help="The address of OPUS's API, or a mirror."),
]
_Cache = Annotated[
    Path | None, typer.Option(envvar="SMTDB_CACHE", help="Where downloads go: ~/.cache/smtdb.")
]
_Timeout = Annotated[float, typer.Option(min=0.01, max=3600, help="Seconds of silence to bear.")]
_Retries = Annotated[int, typer.Option(min=0, max=100, help="Further tries after a failure.")]


@contextmanager
def _opus(server: str | None, cache: Path | None, timeout: float, retries: int) -> Iterator["Opus"]:
    from smtdb.cli.display import progress_display
    from smtdb.formats import opus
    from smtdb.formats.downloading import Downloader

    with progress_display() as progress:
        downloader = Downloader(timeout, retries)
        yield opus.Opus(server or opus.SERVER, cache or opus.default_cache(), downloader, progress)


@command.command("list")
def list_corpora(
    source: _AnyCode = None,
    target: _AnyCode = None,
    version: _Version = "latest",
    server: _Server = None,
    cache: _Cache = None,
    timeout: _Timeout = 30,
    retries: _Retries = 3,
    format: FormatOption = ReportFormat.text,
) -> None:
    """The corpora of two languages, with their licences. With no languages, some to start from."""
    if source is None:
        _print_catalogue(format)
        return
    if target is None:
        raise OptionError("give two languages, like `smtdb corpora list de en`")
    with _opus(server, cache, timeout, retries) as opus:
        releases = opus.releases(source, target, version)
    if format is ReportFormat.json:
        print_json([asdict(release) for release in releases])
        return
    rows = [
        (r.corpus, r.version, r.pairs, r.bytes and round(r.bytes / 1e6, 1), r.licence)
        for r in releases
    ]
    print_table(["Corpus", "Version", "Pairs", "MB", "Licence"], rows)


def _print_catalogue(format: ReportFormat) -> None:
    from smtdb.formats.opus import catalogue, licence

    rows = [(name, entry["about"], licence(name)) for name, entry in catalogue().items()]
    if format is ReportFormat.json:
        print_json([dict(zip(("corpus", "about", "licence"), row, strict=True)) for row in rows])
    else:
        print_table(["Corpus", "About", "Licence"], rows)
        say("`smtdb corpora list de en` lists all that OPUS has for a pair of languages.")


@command.command()
def languages(
    source: _AnyCode = None,
    server: _Server = None,
    cache: _Cache = None,
    timeout: _Timeout = 30,
    retries: _Retries = 3,
    format: FormatOption = ReportFormat.text,
) -> None:
    """OPUS's language codes: all, or those that it pairs with SOURCE."""
    with _opus(server, cache, timeout, retries) as opus:
        codes = opus.languages(source)
    if format is ReportFormat.json:
        print_json(codes)
    else:
        print(printable(" ".join(codes)))


@command.command()
def download(
    corpus: Annotated[str, typer.Argument(help="Its name, such as Tatoeba.")],
    source: _Code,
    target: _Code,
    version: _Version = "latest",
    server: _Server = None,
    cache: _Cache = None,
    timeout: _Timeout = 30,
    retries: _Retries = 3,
    format: FormatOption = ReportFormat.text,
) -> None:
    """Fetch a corpus into the cache, and print the paths of its source and target files."""
    with _opus(server, cache, timeout, retries) as opus:
        done = opus.download(corpus, source, target, version)
    files, notices = [str(done.source), str(done.target)], list(map(str, done.notices))
    if format is ReportFormat.json:
        print_json(asdict(done.release) | {"files": files, "notices": notices})
        return
    print(*files, sep="\n")
    say(f"Licence: {done.release.licence}")
    if notices:
        say(f"Its terms and credits are in {' and '.join(notices)}")
    say(f"Next: smtdb train MODEL {shlex.join(files)}")
