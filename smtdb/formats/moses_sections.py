"""The sections of a moses.ini that an import may pass over. Any other unread one stops it."""

# These steer Moses's pruning, output, logging or server. None changes a derivation's score.
HARMLESS = frozenset(
    """
    beam-threshold stack stack-diversity early-discarding-threshold translation-option-threshold
    max-partial-trans-opt max-trans-opt-per-coverage disable-discarding rule-limit
    cube-pruning-pop-limit cube-pruning-diversity cube-pruning-lazy-scoring
    cube-pruning-deterministic-search time-out segment-time-out
    mbr-size mbr-scale lmbr-pruning-factor
    n-best-list n-best-list-file n-best-list-size n-best-factor labeled-n-best-list n-best-trees
    include-segmentation-in-n-best include-alignment-in-n-best print-alignment-info-in-n-best
    print-alignment-info use-alignment-info alignment-output-file sort-word-alignment
    report-segmentation report-segmentation-enriched report-all-factors
    report-all-factors-in-n-best translation-details tree-translation-details
    translation-all-details output-hypo-score output-word-graph output-search-graph
    output-search-graph-extended output-search-graph-hypergraph output-unknowns
    print-id print-passthrough print-passthrough-in-n-best print-all-derivations
    mark-unknown unknown-word-prefix unknown-word-suffix start-translation-id
    verbose show-weights description input-file threads factor-delimiter source-label-overlap
    no-cache use-persistent-cache persistent-cache-size clean-lm-cache
    minphr-memory minlexr-memory ttable-limit
    server daemon serial server-port server-log server-maxconn server-timeout
    """.split()  # noqa: SIM905 - a list would take a line for each name
)

_OFF = {"0", "false", "no"}

# The values of each of these at which Moses does as smtdb does.
SWITCHES = {
    **dict.fromkeys(
        [
            "always-create-direct-transopt",
            "consensus-decoding",
            "decoding-graph-backoff",
            "drop-unknown",
            "early-distortion-cost",
            "lminimum-bayes-risk",
            "lmodel-oov-feature",
            "minimum-bayes-risk",
            "monotone-at-punctuation",
            "phrase-drop-allowed",
        ],
        _OFF,
    ),
    "inputtype": {"0", "3"},  # sentences; sentences that may have a tree
    "non-terminals": {"x"},
    "output-factors": {"0"},
    "xml-input": {"pass-through"},
}
