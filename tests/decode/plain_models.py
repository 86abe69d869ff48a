"""Random small models, and slow, plain searches of them that list every derivation."""

import math
import random
from functools import cache
from itertools import product

import numpy as np

from smtdb.lm.ngrams import MARKERS, Grams, NGrams
from smtdb.progress import Task
from smtdb.store import lm, translation_models, weights
from smtdb.store.database import Store
from smtdb.store.translation_models import ORIENTATIONS, SCORES, TranslationModel

SOURCE_WORDS, TARGET_WORDS = "abcd", "vwxyz"


class PlainLM:
    """A back-off model as a dictionary: n-gram -> (log10 probability, log10 back-off weight)."""

    def __init__(self, grams):
        self.grams, self.order = grams, max(map(len, grams))

    @classmethod
    def random(cls, rng, order):
        """Its n-grams are any at all, so contexts and suffixes may be missing, as after pruning."""
        grams = {(word,) for word in (*MARKERS, *TARGET_WORDS[:-1])}
        for n in range(2, order + 1):
            for _ in range(25):
                inner = rng.choices(TARGET_WORDS[:-1], k=n - 2)
                grams.add((rng.choice(["<s>", *"vwxy"]), *inner, rng.choice(["</s>", *"vwxy"])))
        backoffs = [0, 0, 0.25, -0.5, -0.125, -1]
        return cls(
            {
                gram: (-rng.randint(1, 96) / 32, rng.choice(backoffs) if len(gram) < order else 0)
                for gram in sorted(grams)
            }
        )

    def log10(self, context, word):
        if (*context, word) in self.grams:
            return self.grams[(*context, word)][0]
        return self.grams.get(context, (0, 0))[1] + self.log10(context[1:], word)

    def sentence(self, words, order=None, with_end=True):
        known = [word if (word,) in self.grams else "<unk>" for word in words]
        padded = ("<s>", *known, *(["</s>"] if with_end else []))
        reach = min(order or self.order, self.order) - 1
        logs = (self.log10(padded[max(k - reach, 0) : k], padded[k]) for k in range(1, len(padded)))
        return sum(logs) * math.log(10)

    def ngrams(self):
        vocabulary = [*MARKERS, *sorted({w for gram in self.grams for w in gram} - {*MARKERS})]
        orders = []
        for n in range(1, self.order + 1):
            grams = [gram for gram in self.grams if len(gram) == n]
            words = np.array([list(map(vocabulary.index, gram)) for gram in grams], np.int32)
            values = np.array([self.grams[gram] for gram in grams], np.float32).reshape(-1, 2)
            orders.append(Grams(words.reshape(-1, n), values[:, 0].copy(), values[:, 1].copy()))
        return NGrams(vocabulary, orders)


def write_model(path, system, rows, lms, feature_weights, **settings):
    """Rows are dictionaries of columns; `lms` maps names to plain models."""
    store = Store(path, create=True)
    with store.writing():
        translation_models.register(store, TranslationModel(system, **settings))
        table = "phrase_table" if system == "phrase" else "hiero_rules"
        for row in rows:
            store.insert(table, list(row), [list(row.values())])
        for name, model in lms.items():
            lm.save(store, name, model.ngrams(), "import", "", Task())
        weights.write(store, system, feature_weights)
    store.close()
    return path


class RandomModel:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.lms = {"main": PlainLM.random(rng, rng.randint(1, 4))}
        if seed % 3 == 0:
            self.lms["more"] = PlainLM.random(rng, 2)
        self.weights = {name: rng.uniform(-0.2, 1) for name in self.feature_names}
        self.weights |= {"unknown_words": -3.0, "lm": rng.uniform(0.3, 1)}
        if "more" in self.lms:
            self.weights["lm.more"] = rng.uniform(-0.5, 0.5)

    def scores(self):
        return {name: self.rng.uniform(0.05, 1) for name in SCORES}

    def local_score(self, row):
        words = [word for word in row["target"].split() if not word.startswith("[")]
        score = self.weights["phrase_count"] + self.weights["word_count"] * len(words)
        if SCORES[0] not in row:
            return score + self.weights["unknown_words"]
        return score + sum(self.weights[name] * math.log(row[name]) for name in SCORES)

    def lm_score(self, words, **how):
        names = {"main": "lm", "more": "lm.more"}
        return sum(self.weights[names[n]] * m.sentence(words, **how) for n, m in self.lms.items())

    def sentence(self, longest):
        """`q` is unknown."""
        return self.rng.choices(SOURCE_WORDS * 4 + "q", k=self.rng.randint(1, longest))


class RandomPhrases(RandomModel):
    feature_names = (*SCORES, *ORIENTATIONS, "word_count", "phrase_count", "distortion")

    def __init__(self, seed):
        super().__init__(seed)
        rng, self.rows = self.rng, {}
        sources = [
            *SOURCE_WORDS * 2,
            *(" ".join(rng.choices(SOURCE_WORDS, k=k)) for k in [2, 2, 3] * 4),
        ]
        for source in sources:
            target = " ".join(rng.choices(TARGET_WORDS, k=rng.choice([0, 1, 1, 1, 2, 3])))
            counts = {name: rng.randint(0, 4) for name in ORIENTATIONS}
            self.rows[source, target] = (
                {"source": source, "target": target} | self.scores() | counts
            )

    def write(self, path):
        rows = self.rows.values()
        return write_model(
            path, "phrase", rows, self.lms, self.weights, orientation_prior=[0.5] * 6
        )

    def derivations(self, words, limit, keep_gap_in_reach=True, done=frozenset(), last_end=0):
        """Every valid list of (start, end, row)."""
        if len(done) == len(words):
            yield []
            return
        gap = min(set(range(len(words))) - done)
        for start, end in product(range(len(words) + 1), repeat=2):
            if start >= end or done & set(range(start, end)) or abs(start - last_end) > limit:
                continue
            if keep_gap_in_reach and start > gap and end - gap > limit:
                continue
            source = " ".join(words[start:end])
            rows = [row for row in self.rows.values() if row["source"] == source]
            for row in rows or ([{"target": source}] if end == start + 1 else []):
                covered = done | set(range(start, end))
                for rest in self.derivations(words, limit, keep_gap_in_reach, covered, end):
                    yield [(start, end, row), *rest]

    def orientation_score(self, row, side, kind):
        if ORIENTATIONS[0] not in row:
            return 0
        total = sum(row[name] + 0.5 for name in ORIENTATIONS if name.startswith(side))
        return self.weights[f"{side}_{kind}"] * math.log((row[f"{side}_{kind}"] + 0.5) / total)

    def translations(self, words, limit, collins=False, final_jump=False, no_lm=False):
        """Each translation's best score."""
        best = {}
        how = {"order": 3, "with_end": False} if collins else {}
        lm_score = cache(lambda text: 0 if no_lm else self.lm_score(text.split(), **how))
        for derivation in self.derivations(words, limit, keep_gap_in_reach=not collins):
            text = " ".join(word for _, _, row in derivation for word in row["target"].split())
            score, last = lm_score(text), (None, 0, {})
            for start, end, row in derivation:
                score += self.local_score(row) - self.weights["distortion"] * abs(start - last[1])
                kind = (
                    "monotone"
                    if start == last[1]
                    else "swap"
                    if end == last[0]
                    else "discontinuous"
                )
                if not collins:
                    score += self.orientation_score(row, "prev", kind)
                    score += self.orientation_score(last[2], "next", kind)
                elif SCORES[0] not in row:
                    score -= self.weights["unknown_words"]
                last = start, end, row
            score -= final_jump * self.weights["distortion"] * (len(words) - last[1])
            best[text] = max(score, best.get(text, -math.inf))
        return best


class RandomGrammar(RandomModel):
    feature_names = (*SCORES, "word_count", "phrase_count", "glue", "sentence_count")

    def __init__(self, seed):
        super().__init__(seed)
        rng, self.rows = self.rng, {}
        self.max_span = rng.choice([3, 10])
        labels = "XY" if seed % 2 else "X"
        shapes = ["w"] * 8 + ["ww", "wg", "wg", "gw", "gw", "wgw", "gwg", "gwg", "wgg", "gg", "ggg"]
        for shape in shapes:
            source, target = [], rng.choices(TARGET_WORDS, k=rng.choice([0, 1, 1, 2, 3]))
            for kind in shape:
                gap = f"[{rng.choice(labels)},{sum(s.startswith('[') for s in source) + 1}]"
                source.append(rng.choice(SOURCE_WORDS) if kind == "w" else gap)
                if kind == "g":
                    target.insert(rng.randint(0, len(target)), gap)
            self.add(rng.choice(labels), " ".join(source), " ".join(target))
        if len(labels) > 1:
            self.add("Y", "[X,1]", "[X,1] v")

    def add(self, lhs, source, target):
        row = {"lhs": lhs, "source": source, "target": target}
        self.rows[lhs, source, target] = row | self.scores()

    def write(self, path):
        rows = self.rows.values()
        return write_model(path, "chart", rows, self.lms, self.weights, max_span=self.max_span)

    def translations(self, words):
        known = {row["source"] for row in self.rows.values()}
        rows = [*self.rows.values()]
        rows += [{"lhs": "X", "source": w, "target": w} for w in set(words) - known]

        def fillings(pattern, start, end):
            if not pattern or end - start < len(pattern):
                yield from [[]] if not pattern and start == end else []
            elif not pattern[0].startswith("["):
                if words[start] == pattern[0]:
                    yield from fillings(pattern[1:], start + 1, end)
            else:
                for middle in range(start + 1, end - len(pattern) + 2):
                    for rest in fillings(pattern[1:], middle, end):
                        for item in cell(start, middle, pattern[0][1]).items():
                            yield [item, *rest]

        @cache
        def cell(start, end, label):
            best = {}
            for row in rows if end - start <= self.max_span else ():
                for items in (
                    fillings(row["source"].split(), start, end) if row["lhs"] == label else ()
                ):
                    text = tuple(
                        word
                        for symbol in row["target"].split()
                        for word in (items[int(symbol[3]) - 1][0] if symbol[0] == "[" else [symbol])
                    )
                    score = self.local_score(row) + sum(score for _, score in items)
                    best[text] = max(score, best.get(text, -math.inf))
            return best

        glued = [{(): self.weights["sentence_count"]}]
        for end in range(1, len(words) + 1):
            glued.append({})
            for start, label in product(range(end), "XY"):
                for (left, a), (right, b) in product(
                    glued[start].items(), cell(start, end, label).items()
                ):
                    score = a + b + self.weights["glue"]
                    glued[end][left + right] = max(score, glued[end].get(left + right, -math.inf))
        return {" ".join(text): score + self.lm_score(text) for text, score in glued[-1].items()}
