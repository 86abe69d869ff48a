"""Limits on input and on search. docs/limits.md states each one."""

MAX_TOKENS = 1024  # in a sentence; training skips a longer pair
MAX_DECODED_TOKENS = 200  # searched at once; `translate` splits a longer sentence
MAX_LINE_BYTES = 16 * 1024 * 1024
MAX_NBEST = 10_000
MAX_BEAM = 100_000
MAX_NESTING = 200  # of XML elements and of trees
MAX_EXPANSION = 1000  # unpacked bytes for each byte of an archive
MAX_LM_ORDER = 9
MAX_PHRASE_LENGTH = 20
