"""How long work reports itself, without knowing who draws it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Task:
    """One stage of the work. This one shows nothing."""

    def advance(self, amount: float = 1) -> None:
        """Count work as done. A display may raise `Cancelled` here to stop the job."""

    def note(self, text: str) -> None:
        """Show a short remark beside the stage, such as its perplexity."""


class Progress:
    """Receives the stages of a job. This one shows nothing; the faces subclass it."""

    @contextmanager
    def task(self, label: str, total: float | None = None) -> Iterator[Task]:
        yield Task()

    def say(self, message: str) -> None:
        """Tell the user something that should stay on screen."""


SILENT = Progress()

_compile_listeners: list[Callable[[str], None]] = []


def on_first_compile(listener: Callable[[str], None]) -> None:
    """Have `listener` told, once, if a kernel has to be compiled."""
    _compile_listeners.append(listener)


def announce_compiling() -> None:
    while _compile_listeners:
        _compile_listeners.pop()("Compiling for this machine. Later runs skip this step.")
