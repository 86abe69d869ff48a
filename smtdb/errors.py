"""Every failure that a user can cause. A message is one line: the cause, then the cure."""

from os import PathLike


class Error(Exception):
    """The base of all that smtdb raises on purpose."""


class OptionError(Error, ValueError):
    """An option has a value that it cannot take."""


class InputError(Error):
    """A file or a text cannot be read."""

    @classmethod
    def at(cls, path: str | PathLike[str], line: int | None, problem: str) -> "InputError":
        """The error for a place in a file. Lines count from 1."""
        return cls(f"{path}: {problem}" if line is None else f"{path}, line {line}: {problem}")


class LimitError(InputError):
    """The work is past one of the limits in docs/limits.md."""


class ModelError(Error):
    """The model is missing, damaged or too new, or lacks the table that the work needs."""


class Superseded(ModelError):
    """A part of the model that was being read page by page has been replaced."""


class BusyError(ModelError):
    """Another writer holds the model."""


class QueryError(Error):
    """An SQL query is wrong, or is not allowed."""


class ClusterError(Error):
    """The scheduler or its workers cannot be used."""


class Cancelled(Error):
    """The user stopped the work."""
