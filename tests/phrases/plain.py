"""Slow, plain extraction and scoring, for the compiled engine to agree with."""

import random
import sqlite3
from collections import Counter, defaultdict
from contextlib import closing
from itertools import combinations
from math import prod
from statistics import mean

import smtdb

ORIENTATIONS = [f"{s}_{o}" for s in ("prev", "next") for o in ("monotone", "swap", "discontinuous")]


def random_corpus(seed, size=30, longest=7, words="abcd"):
    """Triples of source tokens, target tokens and links, which mostly lie near the diagonal."""
    rng = random.Random(seed)
    corpus = []
    for _ in range(size):
        f = rng.choices(words, k=rng.randint(1, longest))
        e = rng.choices([w.upper() for w in words], k=max(1, len(f) + rng.randint(-1, 1)))
        near = ((i, i + rng.choice([0, 0, 0, 1, -1, 2])) for i in range(len(f)))
        links = {(i, j) for i, j in near if 0 <= j < len(e) and rng.random() < 0.85}
        if rng.random() < 0.3:
            links.add((rng.randrange(len(f)), rng.randrange(len(e))))
        corpus.append((f, e, links))
    return corpus


def pair(source, target, links):
    ends = (link.split("-") for link in links.split())
    return source.split(" "), target.split(" "), {(int(i), int(j)) for i, j in ends}


def link_text(links):
    return " ".join(f"{i}-{j}" for i, j in sorted(links))


def train(folder, corpus, name="m.db", steps="phrases", **options):
    """A model of a corpus of triples."""
    lines = {
        "c.de": [" ".join(f) for f, _, _ in corpus],
        "c.en": [" ".join(e) for _, e, _ in corpus],
        "c.links": [link_text(links) for _, _, links in corpus],
    }
    for file, text in lines.items():
        (folder / file).write_bytes("".join(f"{line}\n" for line in text).encode())
    options = {"tokenized": True, "alignments": folder / "c.links", "steps": steps, **options}
    smtdb.train(folder / name, folder / "c.de", folder / "c.en", **options)
    return folder / name


def rows(path, query):
    with closing(sqlite3.connect(path)) as connection:
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute(query)]


def phrase_rows(path):
    return {(r["source"], r["target"]): r for r in rows(path, "SELECT * FROM phrase_table")}


def consistent(f, e, links, longest):
    """Half-open (source start, source end, target start, target end), by the definition."""
    return [
        (a, b, c, d)
        for a, b in combinations(range(len(f) + 1), 2)
        for c, d in combinations(range(len(e) + 1), 2)
        if b - a <= longest
        and d - c <= longest
        and any(a <= i < b for i, _ in links)
        and all((a <= i < b) == (c <= j < d) for i, j in links)
    ]


def word_tables(corpus):
    """w(e|f) and w(f|e), each by (given word, word). NULL is None."""
    counts = Counter()
    for f, e, links in corpus:
        counts.update((f[i], e[j]) for i, j in links)
        counts.update((f[i], None) for i in set(range(len(f))) - {i for i, _ in links})
        counts.update((None, e[j]) for j in set(range(len(e))) - {j for _, j in links})
    of_f, of_e = Counter(), Counter()
    for (f, e), count in counts.items():
        of_f[f] += count
        of_e[e] += count
    return (
        {(f, e): count / of_f[f] for (f, e), count in counts.items()},
        {(e, f): count / of_e[e] for (f, e), count in counts.items()},
    )


def lexical_weight(table, given, words, links):
    """`links` are (position in given, position in words). A gap is not a string, and weighs 1."""
    return prod(
        mean([table[given[i], word] for i, k in links if k == j] or [table.get((None, word))])
        for j, word in enumerate(words)
        if isinstance(word, str)
    )


def orientations(f, e, links, span):
    a, b, c, d = span
    points = links | {(-1, -1), (len(f), len(e))}
    kinds = {(True, False): "monotone", (False, True): "swap"}
    return (
        "prev_" + kinds.get(((a - 1, c - 1) in points, (b, c - 1) in points), "discontinuous"),
        "next_" + kinds.get(((b, d) in points, (a - 1, d) in points), "discontinuous"),
    )


def phrase_counts(corpus, longest):
    """For each pair: a Counter of "count", of its orientations and of its inner alignments."""
    found = defaultdict(Counter)
    for f, e, links in corpus:
        for span in consistent(f, e, links, longest):
            a, b, c, d = span
            inner = frozenset((i - a, j - c) for i, j in links if a <= i < b)
            key = " ".join(f[a:b]), " ".join(e[c:d])
            found[key].update(["count", inner, *orientations(f, e, links, span)])
    return found


def margins(counts):
    """c(f) and c(e) of a mapping from (f, e) to counts."""
    of_f, of_e = Counter(), Counter()
    for (f, e), count in counts.items():
        of_f[f] += count
        of_e[e] += count
    return of_f, of_e
