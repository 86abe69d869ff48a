"""A* search: always expand the hypothesis with the highest score plus heuristic.

The heuristic never underestimates what is still to come, so the first complete hypothesis to be
taken is the best one. It gives every option the best score that any context could give its words,
and its best orientations, and counts only the jump back that an untranslated word makes certain.
"""

import math

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import in_place, inlined
from smtdb.decode import stacks
from smtdb.decode.containers import Record, heap_pop, heap_push
from smtdb.decode.future import future_costs
from smtdb.decode.hypergraph import KEPT, is_full
from smtdb.decode.hypotheses import Rules, Search, add_cubes, admit, begin, extend, open_group
from smtdb.decode.neural import add_ceilings
from smtdb.decode.options import Options
from smtdb.decode.phrase_problem import PhraseProblem
from smtdb.decode.problem import Forest
from smtdb.decode.reordering import NEXT
from smtdb.lm.automaton import NO_CONTEXT, LanguageModels, advance, find_arc, length_of
from smtdb.lm.bounds import Bounds
from smtdb.lm.ngrams import END

DEFAULT_BUDGET = 2_000_000


def search(
    problem: PhraseProblem,
    rules: Rules,
    bounds: Bounds,
    budget: int,
    floor: float,
    stop_at_best: bool,
) -> Forest:
    """`floor` is a score that the wanted derivations are known to reach, or -inf."""
    table, lms, weights = problem.table, problem.lms, problem.weights
    ceilings = table.options["score"] + max(-weights.distortion, 0) * problem.length * 2
    ceilings += table.orientations[:-1, :NEXT].max(axis=1)
    ceilings += np.maximum(table.orientations[:-1, NEXT:].max(axis=1), 0)  # the last one scores 0
    _add_word_bounds(table, lms, weights.lm, bounds, ceilings)
    neural_end = add_ceilings(problem.neural, problem.rows.targets.starts, ceilings)
    usable = table.usable()
    future = future_costs(problem.length, problem.spans[usable], ceilings[usable])

    ends = bounds.best[lms.models["first"] + 1 + END] + bounds.slack
    end_bound = float(weights.lm @ np.where(weights.lm >= 0, ends, bounds.worst))
    end_bound += neural_end
    states = np.empty((1, len(weights.lm) + 1), np.int64)

    def strategy(search: Search) -> bool:
        return _expand_best_first(search, states, end_bound, floor - 1e-6, stop_at_best)

    rules = rules._replace(beam=budget, threshold=math.inf)
    problem = problem._replace(future=future)
    return stacks.run(strategy, problem, rules, budget=budget)


@in_place
def _add_word_bounds(
    table: Options, lms: LanguageModels, weights: Floats, bounds: Bounds, ceilings: Floats
) -> None:
    for row in range(ceilings.shape[0]):
        option = table.options[row]
        for lm in range(weights.shape[0]):
            state = NO_CONTEXT
            for place in range(option.first_word, option.end_word):
                word = table.words[place, lm].number
                remembered = length_of(lms, lm, state)
                arc = find_arc(lms, lm, state, word)
                score, state = advance(lms, lm, state, word)
                if remembered == place - option.first_word:  # earlier words may still matter
                    best = bounds.best[lms.models[lm].first + arc] if arc else score
                    best += bounds.slack[lm]
                    score = best if weights[lm] >= 0 else bounds.worst[lm]
                ceilings[row] += weights[lm] * score


@inlined
def _heuristic(search: Search, cube: Record, option: int, end_bound: float) -> float:
    if cube.stack == search.room.shape[1] - 1:
        return 0.0
    scores, gap = search.table.orientations, search.groups[cube.group].first_gap
    outlook = max(scores[option, NEXT], scores[option, NEXT + 1], scores[option, NEXT + 2])
    jump_back = cube.end - gap if gap < cube.start else 0
    return float(cube.future + end_bound + outlook - max(search.distortion_weight, 0.0) * jump_back)


@in_place
def _expand_best_first(
    search: Search, states: Ints, end_bound: float, floor: float, stop_at_best: bool
) -> bool:
    begin(search)
    agenda, size, node, group = search.heap, 0, 0, 0
    while True:
        search.tally[0].cubes = 0
        for words in range(1, search.longest + 1):
            if not add_cubes(search, group, words):
                return False
        for number in range(search.tally[0].cubes):
            cube = search.cubes[number]
            for rank in range(cube.first_option, cube.end_option):
                option = search.table.ranked[rank]
                score = extend(search, cube, node, option, states, 0)
                promise = score + _heuristic(search, cube, option, end_bound)
                if promise < floor:
                    continue
                if is_full(search.graph):
                    return False
                head = admit(search, cube, node, option, score, 0, states, 0)
                if score == search.graph.nodes[head].score:
                    size = heap_push(agenda, size, promise, head)
        while search.hypotheses[node].kept:
            if size == 0:
                return True
            node, size = agenda[0].value, heap_pop(agenda, size)
        search.hypotheses[node].kept = True
        search.counts[search.hypotheses[node].stack, KEPT] += 1
        if node == search.tally[0].goal and stop_at_best:
            return True
        group = open_group(search, node)
