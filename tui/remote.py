"""Working the app from a script, with no terminal: for tests, screenshots and benchmarks."""

import asyncio
import re
import time
from collections.abc import Callable
from typing import Any, Self, TypeVar

from rich.cells import cell_len
from textual import events

from .app import SmtdbApp

Result = TypeVar("Result")

_GLANCE_SECONDS = 0.01
_PATIENCE_SECONDS = 600  # a first run compiles


class Remote:
    """Each action returns once the app has nothing left to do, so no caller waits by the clock."""

    def __init__(self, app: SmtdbApp, size: tuple[int, int] = (80, 24)) -> None:
        self.app = app
        self._runner = asyncio.Runner()
        self._session = app.run_test(size=size, notifications=True)

    def __enter__(self) -> Self:
        self.pilot = self._runner.run(self._session.__aenter__())
        self.settle()
        return self

    def __exit__(self, *_: object) -> None:
        with self._runner:
            self._runner.run(self._session.__aexit__(None, None, None))

    @property
    def screen(self) -> Any:
        return self.app.screen

    def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        """Whatever touches a widget must run inside the app's event loop."""

        async def inside() -> Result:
            return function(*arguments)

        return self._runner.run(inside())

    @property
    def text(self) -> str:
        """What a terminal would show."""
        strips = self.call(self.app.screen._compositor.render_strips)
        return "".join(f"{strip.text.rstrip()}\n" for strip in strips)

    def picture(self) -> str:
        """The same, as SVG that fetches no font."""
        svg = self.call(lambda: self.app.export_screenshot(simplify=True))
        return re.sub(r"\s*@font-face \{[^}]*\}", "", svg)

    def press(self, *keys: str, wait: bool = True) -> None:
        for key in keys:
            self._runner.run(self.pilot.press(key))
            if wait:
                self.settle()

    def type(self, text: str) -> None:
        """Type with no pause between the keys."""
        self.call(lambda: [self.app.post_message(events.Key(key, key)) for key in text])
        self.settle()

    def fill(self, **answers: object) -> None:
        """Put answers into the open form."""
        for name, answer in answers.items():
            self.call(self.screen.inputs[name].put, str(answer))
        self.settle()

    def click(self, text: str, times: int = 1) -> None:
        """Click on the first place that shows `text`."""
        y, line = next((y, line) for y, line in enumerate(self.text.split("\n")) if text in line)
        self._runner.run(
            self.pilot.click(offset=(cell_len(line.partition(text)[0]), y), times=times)
        )
        self.settle()

    def until(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            if time.monotonic() > deadline or not self.app.is_running:
                raise TimeoutError(f"the app stopped short of what was awaited:\n{self.text}")
            self._runner.run(asyncio.sleep(_GLANCE_SECONDS))

    def settle(self) -> None:
        """One message leads to another, so the app must be found quiet several times running."""
        quiet = 0

        def is_settled() -> bool:
            nonlocal quiet
            if not self.app.is_busy:
                self._runner.run(self.pilot.pause(0))  # every widget handles what it was sent
            quiet = quiet + 1 if self._is_quiet() else 0
            return quiet > 2 or not self.app.is_running

        self.until(is_settled)

    def _is_quiet(self) -> bool:
        screen = self.app.screen
        if self.app.is_busy or screen._layout_required or screen._callbacks:  # a timer does those
            return False
        nodes = [self.app, *screen.walk_children(with_self=True)]
        return not any(node.message_queue_size for node in nodes)
