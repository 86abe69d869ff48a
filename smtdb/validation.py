"""Checks of option values, with one wording for the command line and the API."""

from collections.abc import Collection, Mapping
from dataclasses import fields
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any, TypeVar

from smtdb.errors import OptionError

Options = TypeVar("Options")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def require_choice(name: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise OptionError(f"{_flag(name)} cannot be {value!r}; choose from {', '.join(choices)}")


def require_range(name: str, value: float | None, least: float, most: float) -> None:
    """The value must be a whole number if `least` is one."""
    kind, noun = (Integral, "whole number") if isinstance(least, int) else (Real, "number")
    if value is not None and not (isinstance(value, kind) and least <= value <= most):
        raise OptionError(
            f"{_flag(name)} cannot be {value!r}; the limit is a {noun} from {least:,} to {most:,}"
        )


def from_keywords(kind: type[Options], keywords: Mapping[str, Any]) -> Options:
    """Build a dataclass of options, naming any keyword that it does not have."""
    known = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    for keyword in keywords:
        if keyword not in known:
            choices = get_close_matches(keyword, known) or known
            raise OptionError(f"there is no option {keyword!r}; try {', '.join(choices)}")
    return kind(**keywords)
