"""IBM Model 1 (Brown et al. 1993): every alignment is as likely as any other.

    p(e, a | f) = prod_j t(e_j | f_a(j)) / (l_f + 1)
    p(a_j = i | e, f) = t(e_j | f_i) / sum_k t(e_j | f_k)

Without the NULL word, l_f takes the place of l_f + 1.
"""

from dataclasses import dataclass

import numpy as np

from smtdb.align.grid import Grid, shape_of
from smtdb.align.model import AlignmentModel
from smtdb.arrays import Floats
from smtdb.compiled import vectorized


@dataclass(frozen=True)
class Model1(AlignmentModel):
    null: bool

    def expect(self, grid: Grid, emissions: Floats, counts: Floats) -> tuple[Floats, float]:
        joint = emissions.copy()
        if not self.null:
            joint[grid.row_starts()[:-1]] = 0
        choices = np.maximum(grid.widths - (not self.null), 1)
        return joint, normalize(grid, joint) - float(np.log(choices) @ (grid.heights - 1))


def normalize(grid: Grid, joint: Floats) -> float:
    """Turn each p(e_j, a_j = i | f) into a posterior, in place, and give log p(e | f).

    This is the whole E step of any model in which words choose their links independently.
    """
    totals = np.ones(len(grid.emitted), np.float32)
    _normalize_rows(grid, joint, totals)
    return float(np.log(totals).sum(dtype=np.float64))


@vectorized
def _normalize_rows(grid: Grid, joint: Floats, totals: Floats) -> None:
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        for i in range(width):
            joint[start + i] = 0
        for j in range(1, height):
            row, total = joint[start + j * width :], np.float32(1e-30)
            for i in range(width):
                total += row[i]
            for i in range(width):
                row[i] /= total
            totals[grid.emitted_starts[pair] + j] = total
