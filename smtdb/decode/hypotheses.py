"""Growing a translation left to right: the moves that all the phrase decoders make.

A *hypothesis* is a node of the hypergraph. A *group* is the hypotheses that have translated the
same words and stopped at the same place, so the same spans may follow them. A *cube* is a group
with one such span: its members times the span's options. The decoders differ in which cells of
the cubes they score, and in what order.
"""

from typing import NamedTuple

import numpy as np

from smtdb.arrays import Floats, Ints
from smtdb.compiled import inlined
from smtdb.decode import neural
from smtdb.decode.containers import Record, Records, find_or_add, mix
from smtdb.decode.future import change_in_future
from smtdb.decode.hypergraph import MADE, NONE, RECOMBINED, Hypergraph, add_edge
from smtdb.decode.language import begin_state, end_score
from smtdb.decode.neural import Neural
from smtdb.decode.options import Options, score_in_context
from smtdb.decode.phrase_problem import span_number
from smtdb.decode.reordering import NEXT, jump, orientation
from smtdb.lm.automaton import LanguageModels, advance

HYPOTHESIS = np.dtype(
    [
        ("future", "f8"),
        ("coverage", "i8"),  # a signature of the translated positions
        ("history", "i8"),  # what it must remember of its words, beyond the language models' states
        ("origin", "i4"),  # the group that it grew from
        ("option", "i4"),
        ("next_member", "i4"),  # of its own group, which is in order of score
        ("start", "i2"),
        ("end", "i2"),
        ("stack", "i2"),  # how many words it has translated
        ("kept", "i2"),
    ],
    align=True,
)
GROUP = np.dtype([("first", "i4"), ("last", "i4"), ("first_gap", "i4")])
CUBE = np.dtype(
    [
        ("future", "f8"),
        ("distortion", "f8"),  # weighted
        ("coverage", "i8"),
        ("group", "i4"),
        ("first_option", "i4"),  # in `ranked`
        ("end_option", "i4"),
        ("start", "i2"),
        ("end", "i2"),
        ("stack", "i2"),
        ("may_swap", "i2"),  # whether the next phrase could lie just before this one
    ],
    align=True,
)
TALLY = np.dtype([("groups", "i8"), ("cubes", "i8"), ("goal", "i8"), ("epoch", "i8")])

NO_HISTORY, LAST_TWO_WORDS, PLACE_IN_REFERENCE = range(3)

_span_number = inlined(span_number)


class Rules(NamedTuple):
    """What makes a derivation valid, how it scores, and how hard the search prunes."""

    beam: int
    threshold: float
    distortion_limit: int
    final_jump: bool = False
    keep_gap_in_reach: bool = True  # so that no hypothesis is a dead end
    score_sentence_end: bool = True
    history: int = NO_HISTORY
    trace: bool = False  # keep some pruned hypotheses, to show them


class Search(NamedTuple):
    graph: Hypergraph
    table: Options
    future: Floats
    longest: int  # source phrase
    lms: LanguageModels
    neural: Neural
    opening: Ints
    rules: Rules
    lm_weights: Floats
    distortion_weight: float
    lexicalised: bool  # whether any orientation scores
    targets: Ints  # the options' words
    reference: Ints
    hypotheses: Records
    states: Ints  # [hypothesis]: of each language model, and last of the networks
    groups: Records
    room: Ints  # [group, position]: how many untranslated words begin there
    cubes: Records
    known: Records  # the signatures in the open stack
    heap: Records
    counts: Ints
    tally: Records


@inlined
def begin(search: Search) -> int:
    """Make node 0, which has taken the opening's steps, and its group. Gives its stack."""
    length, tally, first = search.room.shape[1] - 1, search.tally[0], search.hypotheses[0]
    add_edge(search.graph, 0, NONE, 0, 0.0)
    first.future, first.coverage, first.history = 0.0, 0, 0
    first.origin, first.option, first.next_member = 0, search.table.options.shape[0], NONE
    first.start, first.end, first.stack, first.kept = 0, 0, 0, True
    for lm in range(search.lm_weights.shape[0]):
        search.states[0, lm] = begin_state(search.lms, lm)
    search.states[0, -1] = neural.START
    for position in range(length + 1):
        search.room[0, position] = position < length
    for step in range(search.opening.shape[0]):
        _take_opening_step(search, step)
    tally.groups, tally.cubes, tally.epoch = 0, 0, 1
    tally.goal = 0 if first.stack == length else NONE
    open_group(search, 0)
    for start in range(length):
        if start == 0 or search.room[0, start - 1] == 0:
            first.future += search.future[start, start + search.room[0, start]]
    return int(first.stack)


@inlined
def _take_opening_step(search: Search, step: int) -> None:
    first, opening = search.hypotheses[0], search.opening
    first.option, first.start, first.end = opening[step, 0], opening[step, 1], opening[step, 2]
    first.stack += first.end - first.start
    for position in range(first.start, first.end):
        search.room[0, position] = 0
    words = search.table.options[first.option]
    for place in range(words.first_word, words.end_word):
        for lm in range(search.lm_weights.shape[0]):
            word = search.table.words[place, lm].number
            search.states[0, lm] = advance(search.lms, lm, search.states[0, lm], word)[1]
        if neural.is_present(search.neural):
            search.states[0, -1] = neural.next_state(search.neural, search.states[0, -1], place)


@inlined
def open_group(search: Search, node: int) -> int:
    """Start a group with one hypothesis in it."""
    number, hypothesis = int(search.tally[0].groups), search.hypotheses[node]
    search.tally[0].groups += 1
    group, run = search.groups[number], 0
    group.first = group.last = node
    group.first_gap = search.room.shape[1] - 1
    for position in range(search.room.shape[1] - 1, -1, -1):
        was_free = search.room[hypothesis.origin, position] > 0
        if was_free and not hypothesis.start <= position < hypothesis.end:
            run, group.first_gap = run + 1, position
        else:
            run = 0
        search.room[number, position] = run
    return number


@inlined
def add_cubes(search: Search, group: int, words: int) -> bool:
    """Add a cube for each span of so many words that may follow the group. False if out of room."""
    rules, tally, length = search.rules, search.tally[0], search.room.shape[1] - 1
    last, gap = search.hypotheses[search.groups[group].first], search.groups[group].first_gap
    latest = min(length - words, last.end + rules.distortion_limit)
    if rules.keep_gap_in_reach:
        latest = min(latest, max(gap, gap + rules.distortion_limit - words))
    if tally.cubes + length > search.cubes.shape[0]:
        return False
    for start in range(max(gap, last.end - rules.distortion_limit), latest + 1):
        span, end = search.table.rivals[_span_number(length, start, words)], start + words
        if search.room[group, start] < words or span.end == 0:
            continue
        gap_start, gap_end = start, start + search.room[group, start]
        while gap_start > gap and search.room[group, gap_start - 1]:
            gap_start -= 1
        cube = search.cubes[tally.cubes]
        tally.cubes += 1
        cube.group, cube.first_option, cube.end_option = group, span.first, span.end
        cube.start, cube.end, cube.stack = start, end, last.stack + words
        cube.may_swap = search.lexicalised and gap_start < start
        cube.coverage = last.coverage ^ mix(0, start) ^ mix(0, end)  # the edges of its runs
        change = change_in_future(search.future, gap_start, start, end, gap_end)
        cube.future = last.future + change if cube.stack < length else 0.0
        distance = abs(jump(last.end, start))
        if rules.final_jump and cube.stack == length:
            distance += abs(jump(end, length))
        cube.distortion = -search.distortion_weight * distance
    return True


@inlined
def reordered_score(search: Search, cube: Record, node: int, option: int) -> float:
    """A hypothesis's score with the reordering cost of putting an option after it."""
    last, scores = search.hypotheses[node], search.table.orientations
    kind = orientation(last.start, last.end, cube.start, cube.end)
    lexical = scores[option, kind] + scores[last.option, NEXT + kind]
    return float(search.graph.nodes[node].score + cube.distortion + lexical)


@inlined
def extend(search: Search, cube: Record, node: int, option: int, states: Ints, row: int) -> float:
    """The score of a hypothesis followed by an option. Its new states go in `states[row]`."""
    score = reordered_score(search, cube, node, option) + search.table.options[option].score
    ends = cube.stack == search.room.shape[1] - 1 and search.rules.score_sentence_end
    for lm in range(search.lm_weights.shape[0]):
        before = search.states[node, lm]
        log_prob, after = score_in_context(search.lms, lm, before, search.table, option)
        if ends:
            log_prob += end_score(search.lms, lm, after)
        score += search.lm_weights[lm] * log_prob
        states[row, lm] = after
    states[row, -1] = 0
    if neural.is_present(search.neural):
        words = search.table.options[option]
        fit, after = neural.walk(
            search.neural, search.states[node, -1], words.first_word, words.end_word
        )
        score += fit + (
            search.neural.jump_weight * neural.end_score(search.neural, after) if ends else 0.0
        )
        states[row, -1] = after
    search.counts[cube.stack, MADE] += 1
    return float(score)


@inlined
def next_history(search: Search, cube: Record, node: int, option: int) -> int:
    """The history after an option, or NONE if the option strays from the reference."""
    history, words = int(search.hypotheses[node].history), search.table.options[option]
    if search.rules.history == LAST_TWO_WORDS:
        for place in range(words.first_word, words.end_word):
            history = (history & 0x7FFFFFFF) << 31 | search.targets[place] + 1
    elif search.rules.history == PLACE_IN_REFERENCE:
        wanted = search.reference.shape[0]
        for place in range(words.first_word, words.end_word):
            if history == wanted or search.reference[history] != search.targets[place]:
                return NONE
            history += 1
        if cube.stack == search.room.shape[1] - 1 and history < wanted:
            return NONE
    return history


@inlined
def admit(
    search: Search,
    cube: Record,
    tail: int,
    option: int,
    score: float,
    history: int,
    states: Ints,
    row: int,
) -> int:
    """Put a scored hypothesis in the graph, recombined with its equal if there is one.

    Two are equal if no feature can tell them apart in the future. Complete ones all are.
    """
    graph, tally, new = search.graph, search.tally[0], int(search.graph.sizes[0].nodes)
    complete, signature = cube.stack == search.room.shape[1] - 1, 0
    if not complete:
        signature = mix(cube.coverage + history, cube.end << 16 | cube.start * cube.may_swap)
        signature ^= search.table.options[option].outlook
        for feature in range(states.shape[1]):
            signature = mix(signature, states[row, feature])
    node = find_or_add(search.known, tally.epoch, signature, new)
    graph.tails[add_edge(graph, node, option, 1, score)] = tail
    if node != new:
        search.counts[cube.stack, RECOMBINED] += 1
        return node
    made = search.hypotheses[node]
    made.future, made.coverage, made.history = cube.future, cube.coverage, history
    made.origin, made.option, made.next_member = cube.group, option, NONE
    made.start, made.end, made.stack, made.kept = cube.start, cube.end, cube.stack, False
    for feature in range(states.shape[1]):
        search.states[node, feature] = states[row, feature]
    if complete and tally.goal == NONE:
        tally.goal = node
    return node
