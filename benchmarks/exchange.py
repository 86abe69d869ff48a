"""Importing and exporting Moses's systems, and how often our search does as well as Moses's."""

from pathlib import Path

from benchmarks.harness import SHARED, report, scratch, smtdb

_SEARCH = {"phrase": ("--decoder", "stack", "--beam", 1000), "chart": ("--beam", 1000)}


def main() -> None:
    reference = SHARED / "reference"
    for system, search in _SEARCH.items():
        with scratch() as folder:
            model, nbest = folder / "m.db", folder / "nbest"
            imported = smtdb("import", model, reference / f"{system}.ini")
            report(f"{system}.ini: import", imported.seconds, "s")
            report(f"{system}.ini: its peak memory", imported.peak_mb, "MB")
            exported = smtdb("export", model, "moses", folder / "out")
            report(f"{system}.ini: export", exported.seconds, "s")
            options = (*search, "--format", "moses")
            smtdb("translate", model, *options, stdin=reference / "input.de", stdout=nbest)
            ours, theirs = _best_totals(nbest), _best_totals(reference / f"{system}.nbest")
        # Moses prints six digits.
        margins = [(ours[k] - total, max(1e-3, 5e-6 * abs(total))) for k, total in theirs.items()]
        label = f"{system}.ini: of {len(theirs)} best scores,"
        report(f"{label} below Moses's", sum(gain < -slack for gain, slack in margins))
        report(f"{label} above Moses's", sum(gain > slack for gain, slack in margins))


def _best_totals(nbest: Path) -> dict[int, float]:
    totals: dict[int, float] = {}
    for line in nbest.read_text("utf-8").splitlines():
        fields = line.split("|||")
        totals.setdefault(int(fields[0]), float(fields[3]))
    return totals
