"""A model small enough to know by heart. Its links, recipe and weights are all fixed."""

import shutil
from functools import cache
from pathlib import Path

import pytest

import smtdb

PAIRS = [
    ("das haus ist klein", "the house is small", "0-0 1-1 2-2 3-3"),
    ("das haus ist alt", "the house is old", "0-0 1-1 2-2 3-3"),
    ("ein haus ist teuer", "a home is dear", "0-0 1-1 2-2 3-3"),
    ("der hund ist klein", "the dog is little", "0-0 1-1 2-2 3-3"),
    ("der garten ist klein", "the garden is small", "0-0 1-1 2-2 3-3"),
    ("der hund schläft", "the dog is sleeping", "0-0 1-1 2-2 2-3"),
    ("ich habe das haus gesehen", "i have seen the house", "0-0 1-1 2-3 3-4 4-2"),
    ("ich habe den hund gesehen", "i have seen the dog", "0-0 1-1 2-3 3-4 4-2"),
    ("das haus hat ja einen garten", "the building has a garden", "0-0 1-1 2-2 4-3 5-4"),
    ("das ist kein haus", "that is no house", "0-0 1-1 2-2 3-3"),
    ("犬 は 小さい", "the dog is small", "0-1 1-2 2-3"),
    ("[bold] =1+1 \x1b[31m", "[/] @sum \x1b[0m", "0-0 1-1 2-2"),
]
WEIGHTS = {
    "p_target_given_source": 0.3,
    "p_source_given_target": 0.2,
    "lex_target_given_source": 0.1,
    "lex_source_given_target": 0.1,
    "lm": 0.5,
    "word_count": 0.4,
    "phrase_count": 0.2,
    "distortion": 0.3,
    "glue": 0.1,
    "unknown_words": -100.0,
}


def train(path, pairs=PAIRS, **options):
    files = [path.with_suffix(suffix) for suffix in (".de", ".en", ".links")]
    for file, lines in zip(files, zip(*pairs, strict=True), strict=True):
        file.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    recipe = {"steps": "align,phrases,rules,lm", "preset": "moses", "lm_order": 3} | options
    smtdb.train(path, *files[:2], alignments=files[2], tokenized=True, threads=1, **recipe)


@cache
def _original(folder):
    path = folder / "tiny.db"
    train(path)
    with smtdb.open(path) as model:
        for system in ("phrase", "chart"):
            fixed = {name: WEIGHTS.get(name, 0.0) for name in model.weights(system)}
            model.set_weights(fixed, system)
    return path


@pytest.fixture
def tiny_path(tmp_path_factory, tmp_path):
    """The path of a copy to change."""
    return Path(shutil.copy(_original(tmp_path_factory.getbasetemp()), tmp_path / "tiny.db"))


@pytest.fixture
def tiny(tiny_path):
    with smtdb.open(tiny_path) as model:
        yield model
