"""Progress on stderr: live bars on a terminal, and one line a stage elsewhere."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console
from rich.text import Text

from smtdb.cli.output import printable
from smtdb.progress import Progress, Task, on_first_compile


class _Bar(Task):
    def __init__(self, display: bars.Progress, label: str, total: float | None) -> None:
        self._display = display
        self.id = display.add_task(printable(label), total=total, note="")
        self.last_note = ""

    def advance(self, amount: float = 1) -> None:
        self._display.advance(self.id, amount)

    def note(self, text: str) -> None:
        self.last_note = printable(text)
        self._display.update(self.id, note=self.last_note)


class _Display(Progress):
    def __init__(self, display: bars.Progress) -> None:
        self._display = display

    @contextmanager
    def task(self, label: str, total: float | None = None) -> Iterator[Task]:
        bar, started = _Bar(self._display, label, total), time.monotonic()
        try:
            yield bar
        finally:
            self._display.remove_task(bar.id)
        details = ", ".join(filter(None, [bar.last_note, f"{time.monotonic() - started:.1f} s"]))
        line = Text.assemble(("✓ ", "green"), printable(label), (f"  {details}", "dim"))
        self._display.console.print(line, soft_wrap=True)

    def say(self, message: str) -> None:
        self._display.console.print(Text(printable(message)), soft_wrap=True)


@contextmanager
def progress_display() -> Iterator[Progress]:
    console = Console(stderr=True)
    with bars.Progress(
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
        bars.TextColumn("{task.fields[note]}", style="dim", markup=False),
        console=console,
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
        disable=not console.is_terminal,
    ) as live:
        display = _Display(live)
        on_first_compile(display.say)
        yield display
