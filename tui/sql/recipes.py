"""Ready-made queries. docs/sql.md has the same ones, and a test runs them all."""

RECIPES = {
    "Commonest phrase pairs": """\
SELECT source, target, count, p_target_given_source
FROM phrase_table
ORDER BY count DESC LIMIT 50""",
    "Rivals for the commonest phrase": """\
SELECT source, target, p_target_given_source, count
FROM phrase_table
WHERE source = (SELECT source FROM phrase_table ORDER BY count DESC)
ORDER BY p_target_given_source DESC""",
    "Most ambiguous phrases": """\
SELECT source, count(*) AS translations, sum(count) AS seen,
       max(p_target_given_source) AS best
FROM phrase_table
GROUP BY source HAVING seen >= 5
ORDER BY best LIMIT 50""",
    "A bilingual dictionary": """\
SELECT source, target, p_target_given_source, p_source_given_target
FROM lexicon
WHERE p_target_given_source > 0.5 AND p_source_given_target > 0.5
ORDER BY source""",
    "Paraphrases, by pivoting": """\
SELECT a.target AS phrase, b.target AS paraphrase,
       sum(a.p_source_given_target * b.p_target_given_source) AS p
FROM phrase_table a JOIN phrase_table b USING (source)
WHERE a.target <> b.target AND a.count >= 3 AND b.count >= 3
GROUP BY 1, 2 ORDER BY p DESC LIMIT 50""",
    "Idioms: sure as a whole, odd by word": """\
SELECT source, target, count, lex_target_given_source
FROM phrase_table
WHERE count >= 3 AND p_target_given_source > 0.5
ORDER BY lex_target_given_source LIMIT 50""",
    "Phrases that swap places": """\
SELECT source, target, prev_swap, prev_monotone, prev_discontinuous
FROM reordering
WHERE prev_swap > prev_monotone
ORDER BY prev_swap DESC LIMIT 50""",
    "Phrases by length": """\
SELECT length(source) - length(replace(source, ' ', '')) + 1 AS words,
       count(*) AS pairs, avg(count) AS mean_count
FROM phrase_table
GROUP BY words""",
    "Rules that swap their gaps": """\
SELECT source, target, count
FROM hiero_rules
WHERE target LIKE '%,2]%,1]%'
ORDER BY count DESC LIMIT 50""",
    "Words that come from nothing": """\
SELECT target, p_target_given_source
FROM lexicon
WHERE source IS NULL
ORDER BY 2 DESC LIMIT 20""",
    "Pairs that may be misaligned": """\
SELECT id, score, source_text, target_text
FROM scored_pairs
ORDER BY score LIMIT 50""",
    "Pairs with the longest jumps": """\
SELECT id, jump, source, target
FROM (SELECT sentence_id, max(abs(source_index - target_index)) AS jump
      FROM alignments GROUP BY 1 ORDER BY 2 DESC LIMIT 20)
JOIN sentence_pairs ON id = sentence_id
ORDER BY jump DESC""",
    "Pairs of very unequal length": """\
SELECT id, source_text, target_text,
       1.0 * length(source) / length(target) AS ratio
FROM sentence_pairs
WHERE source <> '' AND target <> ''
ORDER BY max(ratio, 1 / ratio) DESC LIMIT 50""",
    "How sentences begin": """\
SELECT ngram, log10_prob
FROM ngrams
WHERE lm = 'main' AND n = 2 AND ngram LIKE '<s> %'
ORDER BY log10_prob DESC LIMIT 20""",
    "N-grams of each order": """\
SELECT lm, n, count(*) AS ngrams, avg(log10_prob) AS mean_log10_prob
FROM ngrams
GROUP BY lm, n""",
    "Feature weights": """\
SELECT system, feature, weight
FROM weights
ORDER BY system, abs(weight) DESC""",
    "How long each job took": """\
SELECT id, kind, status,
       strftime('%s', finished_at) - strftime('%s', started_at) AS seconds
FROM jobs""",
    "What each edit set aside": """\
SELECT e.id, e.action, e.source, e.target, count(d.edit) AS set_aside
FROM edits e LEFT JOIN displaced_entries d ON d.edit = e.id
GROUP BY e.id""",
    "Mean ratings of each system": """\
SELECT system, count(*) AS ratings, avg(adequacy), avg(fluency)
FROM ratings
GROUP BY system""",
}
