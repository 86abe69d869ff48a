"""Running an installed Moses: its usual recipe, its tuning, and its decoder Moses 2."""

import argparse
import gzip
import heapq
import io
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, repeat
from pathlib import Path

from benchmarks.harness import Run, run

_POP_LIMIT = 400
_TARGETS_KEPT = 100  # of each source, when binarising
_TUNING_ROUNDS = 8
_BAR = b" ||| "

Files = tuple[Path, Path]


@dataclass
class Moses:
    root: Path
    folder: Path  # to work in
    eflomal: Path | None = None
    fast_align: Path | None = None

    @classmethod
    def given(cls, options: argparse.Namespace, folder: Path) -> "Moses | None":
        if options.moses is None:
            return None
        folder.mkdir(exist_ok=True)
        return cls(options.moses, folder, options.eflomal, options.fast_align)

    def _program(self, name: str) -> Path:
        return self.root / "bin" / name

    def align(self, corpus: Files) -> Run:
        if not (self.eflomal and self.fast_align):
            sys.exit("Moses's recipe needs --eflomal, and --fast-align for atools")
        forward, reverse = self.folder / "forward", self.folder / "reverse"
        sides = ["-s", corpus[0], "-t", corpus[1], "-f", forward, "-r", reverse, "--overwrite"]
        join = ["-i", forward, "-j", reverse, "-c", "grow-diag-final-and"]
        links = self.folder / "aligned.grow-diag-final-and"
        aligned = run([self.eflomal, *sides])
        return aligned.then(run([self.fast_align / "atools", *join], stdout=links))

    def estimate(self, text: Path, memory: str = "1G") -> Run:
        arpa = self.folder / "lm.arpa"
        counted = run(
            [self._program("lmplz"), "-o", 5, "-S", memory, "-T", self.folder], text, arpa
        )
        return counted.then(run([self._program("build_binary"), arpa, self.folder / "lm.bin"]))

    def extract(self, corpus: Files, hierarchical: bool = False) -> Run:
        """Extract and score, after `align` and `estimate`. It writes moses.ini."""
        options = {
            "root-dir": self.folder,
            "model-dir": self.folder,
            "corpus": corpus[0].with_suffix(""),
            "f": corpus[0].suffix[1:],
            "e": corpus[1].suffix[1:],
            "alignment": "grow-diag-final-and",
            "lm": f"0:5:{self.folder / 'lm.bin'}:8",
            "score-options": "--GoodTuring",
            "first-step": 4,
            "cores": 2,
        }
        kind = ["--reordering=msd-bidirectional-fe"]
        if hierarchical:
            kind = ["--hierarchical", "--glue-grammar"]
        flags = [f"--{name}={value}" for name, value in options.items()]
        return run(["perl", self.root / "scripts/training/train-model.perl", *flags, *kind])

    def binarise(self) -> Run:
        """Pack the tables of moses.ini for Moses 2, and write packed.ini."""
        ini = (self.folder / "moses.ini").read_text()
        [(declared, table)] = re.findall(r"(PhraseDictionaryMemory .*path=(\S*-table.gz).*)", ini)
        reordering = re.findall(r"LexicalReordering .*path=(\S+)", ini)
        pruned, packed = self.folder / "pruned", self.folder / "packed"
        done = run([sys.executable, "-m", __name__, table, *reordering], stdout=pruned)
        kind = ["--num-lex-scores", 6] if reordering else ["--scfg"]
        scores = ["--num-scores", *re.findall(r"num-features=(\d+)", declared), "--log-prob"]
        options = ["--input-pt", pruned, "--output-dir", packed, *scores, *kind]
        done = done.then(run([self._program("CreateProbingPT"), *options]))
        pruned.unlink()

        probing = declared.replace("PhraseDictionaryMemory", "ProbingPT")
        ini = ini.replace(declared, probing.replace(table, str(packed)))
        for path in reordering:
            ini = ini.replace(f"path={path}", "property-index=0")
        for arpa in re.findall(r"path=(\S+\.arpa\.gz)", ini):
            done = done.then(run([self._program("build_binary"), arpa, self.folder / "lm.bin"]))
            ini = ini.replace(arpa, str(self.folder / "lm.bin"))
        if "[search-algorithm]" not in ini:
            ini += "\n[search-algorithm]\n1\n"
        (self.folder / "packed.ini").write_text(ini)
        return done

    def decode(
        self, source: Path, output: Path, threads: int, *options: object, beam: int = _POP_LIMIT
    ) -> Run:
        search = ["-cube-pruning-pop-limit", beam, "-threads", threads, *options]
        command = [self._program("moses2"), "-f", self.folder / "packed.ini", *search]
        return run(command, source, output)

    def scores(self, source: Path) -> list[float]:
        """The model score of each best translation."""
        nbest = self.folder / "best"
        self.decode(source, self.folder / "out", 2, "-n-best-list", nbest, 1)
        return [float(line.split("|||")[3]) for line in nbest.read_text().splitlines()]

    def tune(self, dev: Files, beam: int = _POP_LIMIT) -> Run:
        """K-best batch MIRA, as in mert-moses.pl. It rewrites the weights of packed.ini."""
        folder, ini, done = self.folder, self.folder / "packed.ini", Run(0, 0, "")
        nbest, weights = folder / "nbest", folder / "weights"
        lists: list[object] = []
        for number in range(_TUNING_ROUNDS):
            options = "-n-best-list", nbest, 100, "distinct"
            done = done.then(self.decode(dev[0], folder / "out", 2, *options, beam=beam))
            scores, features = folder / f"scores.{number}", folder / f"features.{number}"
            lists += ["--scfile", scores, "--ffile", features]
            command = [self._program("extractor"), *lists[-4:], "-r", dev[1], "-n", nbest]
            done = done.then(run(command))
            with nbest.open() as file:
                names = re.findall(r"(\S+)= ", file.readline().split("|||")[2])
            text = ini.read_text()
            lines = [re.findall(rf"(?m)^{name}= (.*)$", text)[0].split() for name in names]
            named = zip(names, lines, strict=True)
            weights.write_text("".join(f"{n}= {value}\n" for n, line in named for value in line))
            command = [self._program("kbmira"), *lists, "--dense-init", weights, "-o", weights]
            done = done.then(run(command))
            found = [float(line.split()[1]) for line in weights.read_text().splitlines()]
            values = iter([value / sum(map(abs, found)) for value in found])
            for name, line in zip(names, lines, strict=True):
                new = " ".join(str(next(values)) for _ in line)
                text = re.sub(rf"(?m)^{name}= .*$", f"{name}= {new}", text)
            ini.write_text(text)
        return done

    def text_bytes(self) -> int:
        """Of the tables of moses.ini and the ARPA file, uncompressed."""
        total = sum(path.stat().st_size for path in self.folder.glob("lm.arpa"))
        for path in [*self.folder.glob("*-table*.gz"), *self.folder.glob("lm.arpa.gz")]:
            with gzip.open(path) as file:
                total += file.seek(0, 2)
        return total


def _best_lines(table: Iterable[bytes], reordering: Iterable[bytes | None]) -> Iterator[bytes]:
    """The likeliest targets of each source, with their reordering scores as a property."""
    pairs = zip(table, reordering, strict=False)
    for _, group in groupby(pairs, lambda pair: pair[0].partition(_BAR)[0]):
        rivals = list(group)
        if len(rivals) > _TARGETS_KEPT:
            rivals = heapq.nlargest(_TARGETS_KEPT, rivals, lambda pair: _likelihood(pair[0]))
        for line, scores in rivals:
            if scores is None:
                yield line
                continue
            pair, _, orientations = scores.rstrip().rpartition(_BAR)
            assert line.startswith(pair + _BAR), "the two tables list different pairs"
            fields = line.rstrip(b"| \n").split(_BAR)
            yield _BAR.join([*fields, *[b""] * (6 - len(fields)), b"{{LexRO %s}}\n" % orientations])


def _likelihood(line: bytes) -> float:
    return float(line.split(_BAR, 3)[2].split()[2])


if __name__ == "__main__":
    table, *more = (io.BufferedReader(gzip.GzipFile(path), 1 << 20) for path in sys.argv[1:])
    sys.stdout.buffer.writelines(_best_lines(table, more[0] if more else repeat(None)))
