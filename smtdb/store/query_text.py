"""What can be told from the text of a user's SQL, without running it."""

import re
import sqlite3

_FIRST_WORD = re.compile(r"(?:\s|;|--[^\n]*|/\*.*?(?:\*/|\Z))*+(\w*)(.?)", re.DOTALL)
_PARAMETER = re.compile(r"""'[^']*'|"[^"]*"|--[^\n]*|/\*.*?\*/|:([^\W\d]\w*)""", re.DOTALL)
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,17})(\.[0-9]+)?")


def statements(script: str) -> list[str]:
    """The script cut at the semicolons that end statements, without the empty ones."""
    found, start = [], 0
    for semicolon in re.finditer(";", script):
        if is_finished(script[start : semicolon.end()]):
            found.append(script[start : semicolon.end()])
            start = semicolon.end()
    return [text for text in (*found, script[start:]) if opening(text)]


def is_finished(script: str) -> bool:
    """Whether it ends with the semicolon of a whole statement."""
    return sqlite3.complete_statement(script.replace("\0", " ").encode(errors="replace").decode())


def opening(statement: str) -> str:
    """The first word, or else the first character, after any comments."""
    match = _FIRST_WORD.match(statement)
    assert match is not None
    return match[1].lower() or match[2]


def parameter_names(script: str) -> list[str]:
    return list(dict.fromkeys(filter(None, _PARAMETER.findall(script))))


def typed_value(text: str) -> str | float:
    """A number if it reads back as written: 5 and 0.5 do, 007 and 1.50 do not."""
    if match := _NUMBER.fullmatch(text):
        number = float(text) if match[2] else int(text)
        return number if str(number) == text else text
    return text
