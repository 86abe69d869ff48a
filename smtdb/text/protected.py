"""What must come through translation unchanged: placeholders, tags, addresses and numbers.

Every repetition in these patterns is bounded or possessive, so that no line takes quadratic time.
"""

from functools import cache

import regex

from smtdb.text.scripts import LETTER, UNSPACED

SPACE_INSIDE = "␣"  # stands for white space inside a token, as in <a␣href="x">

TAG = r"""
    </?[A-Za-z0-9][\w:.-]{0,60}+
    (?:[\s␣]++[\w:.@-]{1,60}+(?:=(?:"[^"<]{0,2000}+"|'[^'<]{0,2000}+'|[^\s␣<>]{1,2000}+))?){0,40}+
    [\s␣]*+/?>
"""
_PRINTF_TAIL = r"""
    [-+\#0']{0,3}(?:\d{1,3}|\*)?(?:\.(?:\d{1,3}|\*))?
    (?:(?:hh|h|ll|l|L|q|z|j|t)(?=[diouxXfeg]))?(?:[A-Za-z@]|<PRI\w{1,12}>)
"""
_UNNAMED = rf"""
    (?<!\d)%{_PRINTF_TAIL} | %{_PRINTF_TAIL}(?!\p{{L}})  # but not in "100%ig"
  | \{{(?:[:!][^{{}}\s]{{0,20}})?\}}
"""
_NAMED = rf"""
    %(?:\d{{1,3}}\$|\([^()]{{1,80}}\)){_PRINTF_TAIL}
  | %[A-Z][A-Z_]{{2,40}}% | %% | %L?\d{{1,2}}(?![\w$]|\.\d)
  | \{{\{{[^{{}}]{{0,200}}+\}}\}} | \{{%[^{{}}]{{0,200}}+\}}
  | [$%\#]?\{{[\w.\[\]-]{{1,80}}+
    (?:[:!,](?:[^{{}}]|\{{(?:[^{{}}]|\{{[^{{}}]{{0,80}}+\}}){{0,300}}+\}}){{0,300}}+)?\}}
  | (?<!\w)\$[A-Za-z_][A-Za-z0-9_]*+
"""
CODE = rf"{TAG} | {_NAMED} | {_UNNAMED} | (?<![:\\])\\[nt] | &(?:[A-Za-z]{{2,10}}|\#x?\w{{1,7}});"

_IN_URL = rf"[^\s\p{{Cc}}<>\"“”„«»()\[\]\u3000-\u303f\uff00-\uff65{UNSPACED}]"
ADDRESS = rf"""
    (?:[A-Za-z]{{2,10}}://|www\.|mailto:)
    (?:{_IN_URL}|\({_IN_URL}{{0,200}}+\)|(?<=[/=\#])[{UNSPACED}]++){{1,4000}}(?<![.,;:!?'’…])
  | [A-Za-z0-9][A-Za-z0-9._+-]{{0,63}}+@[A-Za-z0-9-]{{1,63}}+(?:\.[A-Za-z0-9-]{{1,63}}+)++
  | (?<![\w/])~?(?:/(?>[A-Za-z0-9_.-]{{1,80}}(?<!\.))){{2,30}}+
  | (?<![\w-])--[a-z][a-z0-9-]*+
"""
NUMBER = rf"""
    (?:(?<![\w)\]%-])[-+−])?
    (?>\d{{1,3}}(?:[\ \u00a0\u2009\u202f␣]\d{{3}}(?!\d)){{1,8}}|\d++)
    (?:[-–.,:/'’٫٬]\d++){{0,16}}+(?!{LETTER})
"""
_CODE_STARTS = tuple("<%{$#\\&")
PROTECTED = rf"{CODE} | {ADDRESS} | {NUMBER}"


@cache
def compiled(pattern: str) -> regex.Pattern[str]:
    """On first use: these take long to compile, and plain prose needs few of them."""
    return regex.compile(pattern, regex.VERBOSE | regex.VERSION1)


def is_protected(token: str) -> bool:
    if token.isalnum() or len(token) == 1:
        return token.isdecimal()
    return compiled(PROTECTED).fullmatch(token) is not None


def is_code(token: str) -> bool:
    """Whether a program reads this token: it is a tag, a placeholder or an escape."""
    return token.startswith(_CODE_STARTS) and compiled(CODE).fullmatch(token) is not None


def is_tag(token: str) -> bool:
    return token.startswith("<") and compiled(TAG).fullmatch(token) is not None


def is_filled_by_position(token: str) -> bool:
    """Whether it is like `%s` or `{}`, which take their values in order."""
    return token.startswith(("%", "{")) and compiled(_UNNAMED).fullmatch(token) is not None


def codes_in(text: str) -> list[str]:
    return compiled(CODE).findall(text)
