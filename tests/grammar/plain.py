"""Rules by plain enumeration: try every set of smaller span pairs as the gaps."""

import re
from collections import Counter, defaultdict
from itertools import combinations, pairwise

from phrases import plain
from pytest import approx


def rule_rows(path):
    rows = plain.rows(path, "SELECT * FROM hiero_rules")
    return {(r["lhs"], r["source"], r["target"]): r for r in rows}


def unnumbered(side):
    return re.sub(r",\d\]", "]", side)


def _side(words, start, end, gaps):
    """Its symbols, and the place of each position. `gaps` maps a start to an end and a text."""
    symbols, places = [], {}
    while start < end:
        places[start] = len(symbols)
        start, symbol = gaps.get(start, (start + 1, words[start]))
        symbols.append(symbol)
    return symbols, places


def _apart(spans, least):
    return all(b[0] - a[1] >= least for a, b in pairwise(sorted(spans)))


def _rules_of(f, e, links, whole, inside, limits):
    a, b, c, d, *labels = whole
    for size in range(limits.gaps + 1):
        for gaps in combinations(inside, size):
            if not _apart([g[:2] for g in gaps], 0 if limits.adjacent_gaps else 1):
                continue
            if not _apart([g[2:4] for g in gaps], 0):
                continue
            numbered = list(enumerate(gaps, 1))
            source, i_of = _side(f, a, b, {g[0]: (g[1], f"[{g[4]},{n}]") for n, g in numbered})
            target, j_of = _side(e, c, d, {g[2]: (g[3], f"[{g[5]},{n}]") for n, g in numbered})
            own = {
                (i, j) for i, j in links if a <= i < b and not any(g[0] <= i < g[1] for g in gaps)
            }
            if (
                (own or (size > 1 and not limits.needs_link))
                and len(source) <= limits.source_symbols
                and len(source) - size <= limits.source_words
                and len(target) - size <= limits.target_words
            ):
                inner = {(i_of[i], j_of[j]) for i, j in own | {(g[0], g[2]) for g in gaps}}
                lhs = "/".join(dict.fromkeys(labels))
                yield (lhs, " ".join(source), " ".join(target)), plain.link_text(inner)


def rule_counts(corpus, limits, source_nodes=None, target_nodes=None):
    """For each rule: its count by inner alignment, and the sentence pairs that it was seen in."""
    counts, seen_in = defaultdict(Counter), defaultdict(set)
    for k, (f, e, links) in enumerate(corpus):

        def labels(nodes, start, end, k=k):
            return [n[0] for n in nodes[k] if n[1:] == (start, end)] if nodes else ["X"]

        spans = [
            (a, b, c, d, f_label, e_label)
            for a, b, c, d in plain.consistent(f, e, links, limits.span)
            for f_label in labels(source_nodes, a, b)
            for e_label in labels(target_nodes, c, d)
        ]
        linked_f, linked_e = {i for i, _ in links}, {j for _, j in links}
        gaps = [
            s
            for s in sorted(spans)
            if s[1] - s[0] >= limits.smallest_gap
            and (
                limits.loose_gaps or ({s[0], s[1] - 1} <= linked_f and {s[2], s[3] - 1} <= linked_e)
            )
        ]
        for whole in spans:
            a, b, c, d = whole[:4]
            inside = [g for g in gaps if a <= g[0] and g[1] <= b and c <= g[2] and g[3] <= d]
            rules = list(_rules_of(f, e, links, whole, inside, limits))
            for key, inner in rules:
                counts[key][inner] += 1 / len(rules)
                seen_in[key].add(k)
    return counts, seen_in


def assert_rows_agree(rows, counts, corpus, kept=None):
    """The rows have the plain way's counts, relative frequencies and lexical weights."""
    totals = {key: sum(found.values()) for key, found in counts.items()}
    of_f, of_e = Counter(), Counter()
    for (lhs, f, e), count in totals.items():
        of_f[f] += count
        of_e[lhs, unnumbered(e)] += count
    e_given_f, f_given_e = plain.word_tables(corpus)
    assert rows.keys() == (counts.keys() if kept is None else kept)
    for key, row in rows.items():
        lhs, f, e = key
        assert counts[key][row["links"]] > max(counts[key].values()) - 1e-9
        source, target, links = plain.pair(f, e, row["links"])
        source, target = ([0 if w[0] == "[" else w for w in side] for side in (source, target))
        expected = {
            "count": totals[key],
            "p_target_given_source": totals[key] / of_f[f],
            "p_source_given_target": totals[key] / of_e[lhs, unnumbered(e)],
            "lex_target_given_source": plain.lexical_weight(e_given_f, source, target, links),
            "lex_source_given_target": plain.lexical_weight(
                f_given_e, target, source, {(j, i) for i, j in links}
            ),
        }
        assert {name: row[name] for name in expected} == approx(expected)
