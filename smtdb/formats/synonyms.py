"""A file of synonyms for METEOR: a set on each line, parted by commas, by tabs or by spaces."""

import re
from os import PathLike

from smtdb.errors import InputError
from smtdb.formats.lines import read_lines


def read_synonyms(path: str | PathLike[str], encoding: str | None = None) -> list[list[str]]:
    sets = []
    for number, line in enumerate(read_lines(path, encoding), 1):
        line = line.strip(" \t")
        if not line or line.startswith("#"):
            continue
        entries = re.split("[,\t]" if "," in line or "\t" in line else " ", line)
        words = [word for entry in entries if (word := entry.strip(" "))]
        for word in words:
            if " " in word:
                problem = f"{word[:40]!r} is several words, and METEOR matches single ones"
                raise InputError.at(path, number, f"{problem}; remove it, or add commas")
        if len(words) < 2:
            raise InputError.at(path, number, "a set needs two words or more; add its synonyms")
        sets.append(words)
    return sets
