"""Writing the stored corpus, as it was read, for other tools."""

import re
from collections.abc import Iterator
from pathlib import Path

from smtdb.errors import ModelError
from smtdb.formats import delimited, languages, tmx
from smtdb.formats.output import replacing
from smtdb.formats.sources import FilePath
from smtdb.store import corpus_writer, settings
from smtdb.store.database import Store

_ROLES = ("source", "target")


def export_tmx(store: Store, path: FilePath) -> None:
    """TMX 1.4. A model that does not know its languages writes private-use codes."""
    with store.reading():
        pairs = (pair for pair in _pairs(store) if all(text.strip() for text in pair))
        with replacing(path) as file:
            tmx.write(file, _languages(store) or ("x-source", "x-target"), pairs)


def export_tsv(store: Store, path: FilePath) -> None:
    with store.reading():
        pairs, codes = _pairs(store), _languages(store)
        header = codes if codes and all(map(languages.known_code, codes)) else _ROLES
        with replacing(path) as file:
            delimited.write_tsv(file, header, pairs)


def export_text(store: Store, path: FilePath) -> None:
    """`PATH.de` and `PATH.en`, or `corpus.de` and `corpus.en` if the path is a folder."""
    stem = str(Path(path) / "corpus" if Path(path).is_dir() else Path(path))
    packing = next((end for end in (".gz", ".xz", ".bz2") if stem.endswith(end)), "")
    with store.reading():
        pairs = _pairs(store)
        one, other = (
            f"{stem.removesuffix(packing)}.{code}{packing}" for code in _languages(store) or _ROLES
        )
        with replacing(one) as source_file, replacing(other) as target_file:
            for source, target in pairs:
                source_file.write(_on_one_line(source))
                target_file.write(_on_one_line(target))


def _pairs(store: Store) -> Iterator[tuple[str, str]]:
    if not corpus_writer.last_id(store):
        raise ModelError(f"{store.path} holds no corpus; give `train` one first")
    return corpus_writer.texts(store)


def _languages(store: Store) -> tuple[str, str] | None:
    source, target = (str(settings.get(store, f"{role}_lang") or "") for role in _ROLES)
    are_codes = all(re.fullmatch(r"[A-Za-z0-9-]+", code) for code in (source, target))
    return (source, target) if are_codes and source != target else None


def _on_one_line(text: str) -> str:
    return re.sub(r"[\r\n]+", " ", text) + "\n"
