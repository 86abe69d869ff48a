"""Viterbi search: the exact best translation that keeps the source's order.

With no reordering, a hypothesis is a position and the language models' states, and there are few
enough to keep them all. With no language model either, it is one node for each position:

    best[end] = max over options (start, end) of best[start] + score(option)
"""

import math

from smtdb.decode import stack, stacks
from smtdb.decode.hypotheses import Rules
from smtdb.decode.phrase_problem import PhraseProblem
from smtdb.decode.problem import Forest

DEFAULT_BUDGET = 5_000_000


def monotone(rules: Rules, budget: int) -> Rules:
    return rules._replace(beam=budget, threshold=math.inf, distortion_limit=0)


def search(
    problem: PhraseProblem,
    rules: Rules,
    budget: int,
) -> Forest:
    rules = monotone(rules, budget)
    return stacks.run(stack.exhaustively, problem, rules, budget=budget)
