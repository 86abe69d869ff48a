"""Joining the links of the two directions (Och and Ney 2003; Koehn, Och and Marcu 2003).

The growing heuristics start from the intersection, and add links of the union:

    grow-diag   a link beside or diagonal to a chosen one, if either of its words is still free
    -final      then any link with a free word
    -final-and  or instead, any link with both words free

The order matters, and is that of fast_align's atools. Rows are source words here.
"""

import numpy as np

from smtdb.align.grid import Grid, shape_of
from smtdb.arrays import Flags
from smtdb.compiled import in_place, inlined

# How many of a link's two words the final step needs to be free. 3 means no final step.
_FREE_WORDS = {"grow-diag": 3, "grow-diag-final": 1, "grow-diag-final-and": 2}
METHODS = ("posterior", "forward", "reverse", "intersection", "union", *_FREE_WORDS)


def symmetrize(method: str, grid: Grid, forward: Flags, reverse: Flags) -> Flags:
    """The cells that `method` chooses, given those that each direction chose."""
    if method in ("forward", "reverse"):
        return forward if method == "forward" else reverse
    if method == "union":
        return forward | reverse
    chosen = forward & reverse
    if method != "intersection":
        free_rows = np.ones(len(grid.emitted), np.bool_)
        free_columns = np.ones(len(grid.given), np.bool_)
        _grow(grid, forward, reverse, _FREE_WORDS[method], chosen, free_rows, free_columns)
    return chosen


@in_place
def _grow(
    grid: Grid,
    forward: Flags,
    reverse: Flags,
    final_free_words: int,
    chosen: Flags,
    all_free_rows: Flags,
    all_free_columns: Flags,
) -> None:
    for pair in range(grid.starts.shape[0] - 1):
        start, height, width = shape_of(grid, pair)
        free_rows = all_free_rows[grid.emitted_starts[pair] :]
        free_columns = all_free_columns[grid.given_starts[pair] :]
        step = 0  # 0 notes the intersection; 1 grows; 2 and 3 are final, forward then reverse
        while step < 4:
            grew = False
            for i in range(1, height):
                for j in range(1, width):
                    cell = start + i * width + j
                    if not (forward[cell] or reverse[cell]):
                        continue
                    free = np.int64(free_rows[i]) + np.int64(free_columns[j])
                    if step == 0:
                        wanted = chosen[cell]
                    elif step == 1:
                        wanted = free > 0 and _touches(chosen, start, height, width, i, j)
                    else:
                        offered = forward[cell] if step == 2 else reverse[cell]
                        wanted = offered and free >= final_free_words
                    if wanted:
                        chosen[cell], free_rows[i], free_columns[j] = True, False, False
                        grew = True
            if step != 1 or not grew:
                step += 1


@inlined
def _touches(chosen: Flags, start: int, height: int, width: int, i: int, j: int) -> bool:
    for row in range(i - 1, min(i + 2, height)):
        for column in range(j - 1, min(j + 2, width)):
            if chosen[start + row * width + column]:
                return True
    return False
