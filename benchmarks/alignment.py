"""Error rate, time and memory of each aligner, beside any peers that are installed.

    python -m benchmarks alignment [--aligners best,fast] [--sets es,hu,hansards-100k]
        [--fast-align FOLDER] [--eflomal PROGRAM] [--mgiza FOLDER]

An aligner learns from the gold sentences and the training text, without their links. Times are of
whole commands, so smtdb's include reading and storing the corpus and the lexicon.
A child starts with this process's memory, so a peak near 180 MB is only an upper bound.
"""

import lzma
import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from functools import partial
from itertools import islice
from pathlib import Path
from time import perf_counter

import numpy as np

from benchmarks.harness import SHARED, Run, report, run, scratch, smtdb
from benchmarks.peers import parser_with_peers
from smtdb.align.grid import Grid
from smtdb.align.symmetrize import symmetrize
from smtdb.arrays import Corpus, Links
from smtdb.formats.lines import read_lines
from smtdb.formats.links import Link, read_gold, read_links
from smtdb.metrics.alignment import score
from smtdb.training.options import ALIGNERS

TRAINING_PAIRS = {"hansards-10k": 10_000, "hansards-100k": 100_000, "hansards": None}
_RIVALS = {"fast_align": "fast", "eflomal": "best", "MGIZA": "ibm4"}
JOINS = ("intersection", "grow-diag-final-and")

# A peer works in the current folder, on `source`, `target` and `both`. It gives its peak memory,
# and its forward and its reverse links.
Directions = tuple[float, Iterator[set[Link]], Iterator[set[Link]]]


def main() -> None:
    parser = parser_with_peers(__doc__)
    parser.add_argument("--aligners", default=",".join(ALIGNERS))
    parser.add_argument("--sets", default="es,hu,hansards-100k")
    options = parser.parse_args()
    peers = {
        name: partial(peer, path)
        for name, peer, path in [
            ("fast_align", _fast_align, options.fast_align),
            ("eflomal", _eflomal, options.eflomal),
            ("MGIZA", _mgiza, options.mgiza),
        ]
        if path
    }
    aligners = list(filter(None, options.aligners.split(",")))
    for name in options.sets.split(","):
        with scratch() as folder, chdir(folder):
            gold = list(read_gold(_lay_out(name)))
            ours = {own: _measure_own(f"{name}, {own}", own, gold) for own in aligners}
            for peer, align in peers.items():
                theirs = _measure_peer(f"{name}, {peer}", align, gold)
                if (rival := _RIVALS[peer]) in ours:
                    report(f"{name}, time of {rival} over {peer}'s", ours[rival] / theirs)


def _lay_out(name: str) -> Path:
    """Write a set's text to the current folder, and give the path of its gold links."""
    folder = SHARED / "data" / ("hansards" if name in TRAINING_PAIRS else f"xl-wa/{name}")
    other = "fr" if name in TRAINING_PAIRS else name
    for side, language in ("source", "en"), ("target", other):
        with Path(side).open("wb") as file:
            if name in TRAINING_PAIRS:
                file.write((folder / f"test.{language}").read_bytes())
                with lzma.open(folder / f"train.{language}.xz") as training:
                    file.writelines(islice(training, TRAINING_PAIRS[name]))
            else:
                file.write((folder / f"corpus.{language}").read_bytes())
    with Path("both").open("w", encoding="utf-8") as both:
        pairs = zip(read_lines("source"), read_lines("target"), strict=True)
        both.writelines(f"{source} ||| {target}\n" for source, target in pairs)
    return folder / f"test.en-{other}.gold"


def _measure_own(label: str, aligner: str, gold: list[tuple[set[Link], set[Link]]]) -> float:
    from smtdb import open as open_model

    options = ["--tokenized", "--steps", "align", "--aligner", aligner]
    Path("few").write_text("a b ||| c d\n")
    smtdb("train", f"{aligner}-warm.db", "few", *options)  # so that no compiling is timed
    training = smtdb("train", f"{aligner}.db", "source", "target", *options)
    report(f"{label}: time", training.seconds, "s")
    report(f"{label}: peak memory", training.peak_mb, "MB")
    with open_model(f"{aligner}.db") as model:
        pairs = [model.stored_alignment(id) for id in range(1, len(gold) + 1)]
    Path(f"{aligner}.db").unlink()
    report(f"{label}: AER", score([set(pair.links) for pair in pairs], gold).aer, "%")
    if aligner != "best":  # whose stored parameters have seen these pairs' own links
        _report_joins(label, [p.forward for p in pairs], [p.reverse for p in pairs], gold)
    return training.seconds


def _measure_peer(
    label: str, align: Callable[[], Directions], gold: list[tuple[set[Link], set[Link]]]
) -> float:
    started = perf_counter()
    peak_mb, *directions = align()
    seconds = perf_counter() - started
    report(f"{label}: time", seconds, "s")
    report(f"{label}: peak memory of one process", peak_mb, "MB")
    forward, reverse = ([sorted(links) for links in islice(d, len(gold))] for d in directions)
    _report_joins(label, forward, reverse, gold)
    return seconds


def _report_joins(
    label: str,
    forward: list[list[Link]],
    reverse: list[list[Link]],
    gold: list[tuple[set[Link], set[Link]]],
) -> None:
    corpus = Corpus.of(*(list(islice(read_lines(s), len(gold))) for s in ("source", "target")))
    grid = Grid.of(corpus.source, corpus.target)
    chosen = np.zeros((2, grid.cells), np.bool_)
    for flags, direction in zip(chosen, (forward, reverse), strict=True):
        flags[grid.cells_of(Links.of(direction))] = True
    for method in JOINS:
        links = grid.links(symmetrize(method, grid, *chosen))
        found = [set(links.pair(index)) for index in range(len(gold))]
        report(f"{label}: AER, {method}", score(found, gold).aer, "%")


def _fast_align(folder: Path) -> Directions:
    command = [folder / "fast_align", "-i", "both", "-d", "-o", "-v"]
    runs = [run(command, stdout=Path("forward")), run([*command, "-r"], stdout=Path("reverse"))]
    return max(each.peak_mb for each in runs), read_links("forward"), read_links("reverse")


def _eflomal(program: Path) -> Directions:
    files = ["-s", "source", "-t", "target", "-f", "forward", "-r", "reverse", "--overwrite"]
    return run([program, *files]).peak_mb, read_links("forward"), read_links("reverse")


def _mgiza(folder: Path) -> Directions:
    """Moses's recipe: five iterations of Model 1 and of the HMM, three of Models 3 and 4."""

    def classes(side: str) -> Run:
        return run([folder / "mkcls", "-c50", "-n2", f"-p{side}", f"-V{side}.vcb.classes", "opt"])

    def direction(f: str, e: str) -> Run:
        run([folder / "snt2cooc", f"{f}.cooc", f"{f}.vcb", f"{e}.vcb", f"{f}_{e}.snt"])
        flags = (
            f"-CoocurrenceFile {f}.cooc -c {f}_{e}.snt -s {f}.vcb -t {e}.vcb -o from-{f} -ncpus 1"
            " -m1 5 -m2 0 -m3 3 -m4 3 -model4smoothfactor 0.4 -nsmooth 4 -p0 0.999 -nodumps 1"
            " -onlyaldumps 1"
        )
        return run([folder / "mgiza", *flags.split()])

    sides = ["source", "target"]
    with ThreadPoolExecutor(2) as pool:
        runs = [*pool.map(classes, sides), run([folder / "plain2snt", *sides])]
        runs += pool.map(direction, sides, sides[::-1])
    reverse = ({(i, j) for j, i in links} for links in _giza_links("target"))
    return max(each.peak_mb for each in runs), _giza_links("source"), reverse


def _giza_links(side: str) -> Iterator[set[Link]]:
    [path] = Path().glob(f"from-{side}.A3.final.part*")
    for line in islice(read_lines(path), 2, None, 3):
        cepts = re.findall(r"\(\{([ 0-9]*)\}\)", line)[1:]  # the first is NULL's
        yield {(i, int(j) - 1) for i, cept in enumerate(cepts) for j in cept.split()}
