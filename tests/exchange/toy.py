"""A Moses system small enough to score by hand."""

import gzip
import sqlite3
from contextlib import closing

ARPA = """
\\data\\
ngram 1=6
ngram 2=3
ngram 3=1

\\1-grams:
-2\t<unk>
-99\t<s>\t-0.5
-1\t</s>
-0.6\tthe\t-0.25
-0.7\thouse\t-0.125
-0.9\thome

\\2-grams:
-0.2\t<s> the\t-0.05
-0.3\tthe house
-0.4\thouse </s>

\\3-grams:
-0.1\t<s> the house

\\end\\
"""

PHRASES = """\
das ||| the ||| 0.5 0.4 0.3 0.2 ||| 0-0 ||| 6 10 3
haus ||| house ||| 0.9 0.8 0.7 0.6 ||| 0-0 ||| 8 10 7
haus ||| home ||| 0.1 0.1 0.1 0.1 ||| 0-0 ||| 10 10 1
"""

REORDERING = """\
das ||| the ||| 0.6 0.1 0.3 0.5 0.2 0.3
haus ||| house ||| 0.7 0.2 0.1 0.2 0.2 0.6
haus ||| home ||| 0.2 0.2 0.6 0.2 0.2 0.6
"""

INI = """\
[input-factors]
0

[mapping]
0 T 0

[distortion-limit]
4

[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
Distortion
PhraseDictionaryMemory name=TM num-features=4 path=phrases input-factor=0 output-factor=0
LexicalReordering type=wbe-msd-bidirectional-fe-allff input-factor=0 output-factor=0 path=reordering
KENLM name=LM factor=0 path=lm.arpa order=3

[weight]
WordPenalty0= -0.75
PhrasePenalty0= 0.25
Distortion0= 0.35
TM= 0.1 0.2 0.3 0.4
LexicalReordering0= 0.11 0.12 0.13 0.14 0.15 0.16
LM= 0.5
"""

OLD_INI = """\
[input-factors]
0
[mapping]
T 0
[ttable-file]
0 0 0 4 phrases  # a comment
[lmodel-file]
8 0 3 lm.arpa
[ttable-limit]
20
0
[distortion-file]
0-0 msd-bidirectional-fe 6 reordering
[weight-d]
0.35
0.11
0.12
0.13
0.14
0.15
0.16
[weight-l]
0.5
[weight-t]
0.1
0.2
0.3
0.4
[weight-w]
-0.75
[weight-p]
0.25
[distortion-limit]
4
[verbose]
2
"""

RULES = """\
das [X][X] [X] ||| the [X][X] [X] ||| 0.5 0.4 0.3 0.2 ||| 0-0 1-1 ||| 6 10 3
haus [X] ||| house [X] ||| 0.9 0.8 0.7 0.6 ||| 0-0 ||| 8 10 7
[X][X] des [X][X] [X] ||| [X][X] &apos;s [X][X] [X] ||| 1 1 1 1 ||| 0-2 1-1 2-0 ||| 1 1 1
"""

GLUE = """\
<s> [X] ||| <s> [S] ||| 1 |||  ||| 0
[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0 ||| 0
[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| 2.718 ||| 0-0 1-1 ||| 0
"""

CHART_INI = """\
[mapping]
0 T 0
1 T 1
[search-algorithm]
3
[inputtype]
3
[non-terminals]
X
[max-chart-span]
12
1000
[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
PhraseDictionaryMemory name=TM num-features=4 path=rules
PhraseDictionaryMemory name=Glue num-features=1 path=glue
KENLM name=LM path=lm.arpa
[weight]
WordPenalty0= -0.75
PhrasePenalty0= 0.25
TM= 0.1 0.2 0.3 0.4
Glue= 0.6
LM= 0.5
"""

FILES = {
    "moses.ini": INI,
    "chart.ini": CHART_INI,
    "lm.arpa": ARPA,
    "phrases": PHRASES,
    "reordering": REORDERING,
    "rules": RULES,
    "glue": GLUE,
}


def lay_out(folder, changes=()):
    """Write the files, with other texts for some. None leaves a file out."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in (FILES | dict(changes)).items():
        if text is not None:
            data = text if isinstance(text, bytes) else text.encode()
            (folder / name).write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
    return folder


def rows(model, query, *parameters):
    with closing(sqlite3.connect(model)) as connection:
        return connection.execute(query, parameters).fetchall()


def weights(model, system="phrase"):
    return dict(rows(model, "SELECT feature, weight FROM weights WHERE system = ?", system))


def contents(model):
    """All that decides a translation."""
    tables = ("phrase_table", "hiero_rules", "ngrams", "weights", "settings")
    return {table: rows(model, f"SELECT * FROM {table} ORDER BY 1, 2") for table in tables}
