"""Writing a model's parts as other tools' files."""

from importlib import import_module
from os import PathLike
from pathlib import Path

from smtdb.api.base import ModelBase
from smtdb.errors import OptionError
from smtdb.progress import SILENT, Progress

# Each kind is written by the function `export_KIND` of a module in smtdb.translation.
KINDS = {
    "moses": "moses_export",
    "arpa": "arpa_export",
    "lexicon": "dictionaries",
    "shortlist": "dictionaries",
    "tmx": "corpus_export",
    "tsv": "corpus_export",
    "text": "corpus_export",
}


class Exporting(ModelBase):
    def export(
        self,
        kind: str,
        path: str | PathLike[str],
        *,
        name: str | None = None,
        system: str | None = None,
        progress: Progress = SILENT,
    ) -> None:
        """Write one of `KINDS`. `name` picks the language model of `arpa`, and `system` the
        `phrase` or the `chart` system of `moses`."""
        if kind not in KINDS:
            raise OptionError(
                f"there is no kind of export {kind!r}; choose from {', '.join(KINDS)}"
            )
        if name is not None and kind != "arpa":
            raise OptionError("--name picks a language model; use it with the kind arpa")
        if system is not None and kind != "moses":
            raise OptionError("--system picks what Moses is to run; use it with the kind moses")
        if Path(path).exists() and Path(path).samefile(self.path):
            raise OptionError(f"{path} is the model itself; export to another path")
        write = getattr(import_module(f"smtdb.translation.{KINDS[kind]}"), f"export_{kind}")
        extras = {"moses": (system, progress), "arpa": (name,)}.get(kind, ())
        with self._store.reading():
            write(self._store, Path(path), *extras)
