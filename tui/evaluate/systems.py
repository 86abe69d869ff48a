"""Running a test set through two systems, and scoring them."""

import shlex
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import smtdb
from smtdb.errors import InputError, OptionError
from smtdb.formats.lines import read_lines
from smtdb.metrics.results import Evaluation
from smtdb.progress import Progress
from smtdb.translation.options import DECODERS, DecodeOptions
from smtdb.validation import from_keywords

from ..widgets.forms import number

_SQLITE_MAGIC = b"SQLite format 3\0"


@dataclass(frozen=True)
class System:
    """This model or another, with options; or a file of translations."""

    name: str
    path: Path | None
    options: dict[str, Any]

    @classmethod
    def parse(cls, text: str) -> "System":
        """From words such as `stack beam=10`, `other.db chart` or `output.txt`."""
        path, options = None, dict[str, Any]()
        for word in [text] if text and Path(text).expanduser().is_file() else _words(text):
            name, equals, value = word.partition("=")
            if word in DECODERS:
                options["decoder"] = word
            elif Path(word).expanduser().is_file() and path is None:
                path = Path(word).expanduser()
            elif equals:
                options[name.replace("-", "_")] = (
                    value if name == "decoder" else number(name, value)
                )
            else:
                raise OptionError(
                    f"{word} is no file, decoder or option; write a system like stack beam=10"
                )
        from_keywords(DecodeOptions, options)
        return cls(text or "default", path, options)

    def translate(self, model: smtdb.Model, sources: list[str], progress: Progress) -> list[str]:
        if self.path is not None and not _is_model(self.path, model):
            return _lines_like(self.path, sources)
        with ExitStack() as stack:
            chosen = model if self.path is None else stack.enter_context(smtdb.open(self.path))
            task = stack.enter_context(progress.task(f"Translating with {self.name}", len(sources)))
            outputs = []
            for best, *_ in chosen.translate_many(sources, **self.options):
                outputs.append(best.text)
                task.advance()
            return outputs


def _words(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError:
        raise OptionError(f"{text} has a quotation mark that is never closed") from None


def _is_model(path: Path, own: smtdb.Model) -> bool:
    if path.samefile(own.path):  # closing the file here would drop SQLite's locks on it
        return True
    with path.open("rb") as file:
        return file.read(len(_SQLITE_MAGIC)) == _SQLITE_MAGIC


def _lines_like(path: Path, sources: list[str]) -> list[str]:
    lines = list(read_lines(path))
    if len(lines) != len(sources):
        raise InputError(
            f"{path} has {len(lines):,} lines and the source {len(sources):,};"
            " give files with a line for each sentence"
        )
    return lines


@dataclass(frozen=True)
class Trial:
    sources: list[str]
    references: list[str]
    outputs: dict[str, list[str]]  # by system, of which there are one or two
    evaluations: dict[str, Evaluation]  # the second is compared with the first


def run_trial(
    model: smtdb.Model,
    source: Path,
    reference: Path,
    systems: list[System],
    tokenized: bool,
    progress: Progress,
) -> Trial:
    sources = list(read_lines(source))
    references = _lines_like(reference, sources)
    outputs = {system.name: system.translate(model, sources, progress) for system in systems}
    first = outputs[systems[0].name]
    evaluations = {
        name: smtdb.evaluate(
            output,
            references,
            baseline=None if output is first else first,
            tokenized=tokenized,
            metrics="bleu,chrf,ter",
            progress=progress,
        )
        for name, output in outputs.items()
    }
    return Trial(sources, references, outputs, evaluations)
