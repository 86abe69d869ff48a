"""The app: the open model, the screens, and the keys that work everywhere."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar

from textual.app import App, SystemCommand
from textual.binding import Binding, BindingType
from textual.dom import DOMNode
from textual.screen import ModalScreen, Screen

import smtdb
from smtdb.cli.output import printable

from . import themes
from .facts import Facts
from .frame import SCREENS, MainScreen
from .jobs import Job
from .lanes import Lane
from .preferences import Preferences

_WATCH_SECONDS = 0.4
_EXIT_PATIENCE_SECONDS = 2.0


def _lazy_screen(module: str) -> Callable[[], Screen[Any]]:
    """A screen's code is imported when it is first shown."""
    return lambda: import_module(f".{module}", __package__).SCREEN()


class SmtdbApp(App[None]):
    TITLE = "smtdb"
    CSS_PATH = "app.tcss"
    MODES: ClassVar[dict[str, str | Callable[[], Screen[Any]]]] = {
        **{name: _lazy_screen(f"{name}.screen") for name in SCREENS},
        "welcome": _lazy_screen("welcome"),
    }
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (36, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        *(
            Binding(f"f{n},{n}", f"go('{name}')", label, False, tooltip=f"Go to {label}")
            for n, (name, label) in enumerate(SCREENS.items(), 1)
        ),
        Binding("question_mark,ctrl+g", "help", "Help", tooltip="Show this screen's keys"),
        Binding("ctrl+t", "toggle_theme", show=False, tooltip="Switch between light and dark"),
        Binding("ctrl+q", "quit", show=False, priority=True, tooltip="Quit"),
        Binding("q", "quit", show=False, tooltip="Quit"),
    ]

    def __init__(self, path: Path | None, preferences: Preferences | None = None) -> None:
        super().__init__()
        self.path = path
        self.preferences = preferences or Preferences()
        self.facts = Facts()
        self.job: Job | None = None
        self._model: smtdb.Model | None = None
        self._lanes: list[Lane] = []
        self._visits = 0  # that are under way
        self._watcher = Lane(self)
        self.writer = self.lane(self)  # for edits and judgements, in order
        self.trainer = self.lane(self)
        self.animation_level = "none"
        self.ansi_theme_dark, self.ansi_theme_light = themes.DARK_COLOURS, themes.LIGHT_COLOURS
        self.register_theme(themes.DARK)
        self.register_theme(themes.LIGHT)
        is_light = self.preferences.theme == themes.LIGHT.name
        self.theme = themes.LIGHT.name if is_light else themes.DARK.name

    @property
    def model(self) -> smtdb.Model:
        assert self._model is not None, "only the welcome screen is shown without a model"
        return self._model

    @property
    def is_busy(self) -> bool:
        return self._visits > 0 or any(lane.is_busy for lane in self._lanes)

    def is_free_for_a_job(self) -> bool:
        """If it is not, the user is told why."""
        if self.job is not None and self.job.is_running:
            self.tell(f"{self.job.name} is under way. x stops it")
            return False
        return True

    def lane(self, owner: DOMNode) -> Lane:
        self._lanes.append(Lane(owner))
        return self._lanes[-1]

    async def on_mount(self) -> None:
        if self.path is not None and self.path.exists():
            await self.open(smtdb.open(self.path))
        else:
            await self.switch_mode("welcome")

    async def open(self, model: smtdb.Model) -> None:
        self._model, self.path = model, model.path
        try:
            self.facts = Facts.of(model)
        except (smtdb.Error, ValueError) as failure:  # the SQL screen may still mend it
            self.complain(f"The settings cannot be read: {failure}")
        await self.switch_mode("translate")
        self.set_interval(_WATCH_SECONDS, self._watch_model)

    def on_unmount(self) -> None:
        if self.job is not None:
            self.job.cancel()
        lanes = [self._watcher, *self._lanes]
        for lane in lanes:
            lane.close()
        deadline = time.monotonic() + _EXIT_PATIENCE_SECONDS
        # A connection must not be closed under a thread that is using it.
        if all(lane.has_ended(deadline - time.monotonic()) for lane in lanes) and self._model:
            self._model.close()

    def change(
        self, work: Callable[[], str], failed: Callable[[str], object] | None = None
    ) -> None:
        """Write to the model, tell the user what `work` says of it, and show the effect."""
        self.writer.queue(work, self.changed, failed or self.complain)

    def changed(self, message: str) -> None:
        self.tell(message)
        self.writer.queue(partial(Facts.of, self.model), self._learn, self.complain)

    def tell(self, message: str) -> None:
        self.clear_notifications()
        self.notify(printable(message), timeout=4, markup=False)

    def complain(self, message: str) -> None:
        self.clear_notifications()
        self.notify(printable(message), severity="error", timeout=10, markup=False)

    def _watch_model(self) -> None:
        """Notice what other programs commit. While one has the file locked, just look again."""

        def look() -> Facts:
            return (
                self.facts if self.model.revision == self.facts.revision else Facts.of(self.model)
            )

        if not self._watcher.is_busy:
            self._watcher.run(look, self._learn, lambda _: None)

    def _learn(self, facts: Facts) -> None:
        if facts.revision > self.facts.revision:
            self.facts = facts
            if isinstance(self.screen, MainScreen):
                self.screen.catch_up()

    def visit(self, name: str, arrive: Callable[[Any], object]) -> None:
        """Show another screen, and hand it to `arrive`."""

        async def go() -> None:
            try:
                await self.switch_mode(name)
                arrive(self.screen)
            finally:
                self._visits -= 1

        self.clear_notifications()  # they are about this screen, and would cover part of the next
        self._visits += 1
        self.call_later(go)

    async def action_go(self, name: str) -> None:
        await self.switch_mode(name)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "go" or self._model is not None

    def action_help(self) -> None:
        from .help import Help

        self.push_screen(Help(self.screen))

    def action_toggle_theme(self) -> None:
        self.theme = (themes.LIGHT if self.current_theme.dark else themes.DARK).name
        self.preferences.remember_theme(self.theme)

    async def action_quit(self) -> None:
        from .widgets.forms import Confirm

        if self.job is None or not self.job.is_running or isinstance(self.screen, Confirm):
            self.exit()
        else:
            question = f"{self.job.name} is under way. Stop it and quit? Finished steps are kept."
            self.push_screen(Confirm(question), lambda sure: self.exit() if sure else None)

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        from .help import described_keys

        nodes: list[DOMNode] = [] if isinstance(screen, ModalScreen) else [screen, self]
        for node in nodes:
            for keys, binding in described_keys(node):
                yield SystemCommand(
                    binding.tooltip, keys, partial(self.run_action, binding.action, node)
                )
