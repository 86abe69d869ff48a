"""The dark and the light theme.

Text is styled with the names of terminal colours, such as "green". Each theme gives those names
values that read well on its background.
"""

from rich.terminal_theme import TerminalTheme
from textual.color import Color
from textual.theme import Theme

MUTED = "bright_black"


def _theme(name: str, *, dark: bool, greys: str, hues: str) -> tuple[Theme, TerminalTheme]:
    background, surface, panel, border, muted, foreground = greys.split()
    red, green, yellow, blue, magenta, _ = hues.split()
    theme = Theme(
        name,
        dark=dark,
        primary=blue,
        secondary=magenta,
        accent=yellow,
        success=green,
        warning=yellow,
        error=red,
        background=background,
        surface=surface,
        panel=panel,
        foreground=foreground,
        variables={
            "border-blurred": border,
            "footer-background": surface,
            "footer-key-foreground": blue,
            "input-selection-background": f"{blue} 35%",
            "scrollbar": border,
            "scrollbar-background": background,
        },
    )
    normal = [Color.parse(colour).rgb for colour in (background, *hues.split(), foreground)]
    bright = [Color.parse(muted).rgb, *normal[1:]]
    return theme, TerminalTheme(normal[0], normal[-1], normal, bright)


DARK, DARK_COLOURS = _theme(
    "smtdb-dark",
    dark=True,
    greys="#15181f #1e222c #292f3d #3b4356 #8690a8 #dbe0ec",
    hues="#f47f8f #9fd47c #ecbe6e #7fabf9 #c9a0f5 #62d3cd",
)
LIGHT, LIGHT_COLOURS = _theme(
    "smtdb-light",
    dark=False,
    greys="#fcfbf8 #f0eee8 #e4e1d9 #c2bfb6 #6c7080 #262a35",
    hues="#c02c44 #36761b #9a5b00 #1f5bc4 #8139c2 #00747d",
)
