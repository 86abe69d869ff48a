"""The options of `import`. The command line's flags and the API's keywords are these fields."""

import re
from dataclasses import dataclass

from smtdb.errors import OptionError


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    name: str | None = None  # of one table or language model: `main` if free, else after the file
    replace: bool = False
    encoding: str | None = None
    source_lang: str | None = None
    target_lang: str | None = None

    def __post_init__(self) -> None:
        if self.name is not None and not re.fullmatch(r"[\w-]+", str(self.name)):
            raise OptionError("--name takes letters, digits, - and _")
