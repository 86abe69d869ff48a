"""What every corpus reader is asked for, and what it gives."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from smtdb.errors import InputError
from smtdb.formats import languages
from smtdb.formats.languages import Languages


class Entry(NamedTuple):
    line: int
    source: str
    target: str
    skipped: str = ""  # why it is not a pair to learn from
    keeps_place: bool = False  # though skipped: so that files of links or trees stay in step


@dataclass(frozen=True)
class Request:
    source_lang: str | None = None
    target_lang: str | None = None
    columns: Sequence[str] | None = None
    encoding: str | None = None
    told: bool = False  # the user gave the languages, so they overrule a file's name

    @property
    def languages(self) -> Languages:
        return self.source_lang, self.target_lang

    def knowing(self, found: Languages) -> "Request":
        source, target = self.source_lang or found[0], self.target_lang or found[1]
        return replace(self, source_lang=source, target_lang=target)


@dataclass(frozen=True)
class Bitext:
    name: str
    format: str
    languages: Languages  # as far as the file shows them
    entries: Iterator[Entry]
    target_name: str | None = None  # of two line-aligned files


class OtherLanguages(InputError):
    """A file is sound, but is not in the languages that are wanted."""


def choose_languages(
    name: str, offered: Collection[str], request: Request, usual_source: str | None = None
) -> tuple[str, str]:
    """Which of a file's languages are source and target. `usual_source` is the file's own view."""
    source, target = (wanted and _only_match(name, wanted, offered) for wanted in request.languages)
    if source is None:
        others = [code for code in offered if code != target]
        usual = languages.best_matches(usual_source, others) if usual_source else []
        if len(usual) != 1 and len(others) != 1:
            flags = "--source-lang" if target else "--source-lang and --target-lang"
            raise _ambiguous(name, offered, flags)
        source = (usual if len(usual) == 1 else others)[0]
    if target is None:
        others = [code for code in offered if code != source]
        if len(others) != 1:
            raise _ambiguous(name, offered, "--target-lang")
        target = others[0]
    if source == target:
        raise _ambiguous(name, offered, "--source-lang and --target-lang")
    return source, target


def _only_match(name: str, wanted: str, offered: Collection[str]) -> str:
    found = languages.best_matches(wanted, offered)
    if not found:
        raise _lacking(name, offered, wanted)
    if len(found) > 1:
        raise several_match(name, None, wanted, found)
    return found[0]


def several_match(name: str, line: int | None, wanted: str, found: Sequence[str]) -> InputError:
    cure = "give the full code to --source-lang or --target-lang"
    return InputError.at(name, line, f"{wanted} could be {' or '.join(found)}; {cure}")


def _ambiguous(name: str, offered: Collection[str], flags: str) -> InputError:
    if len(offered) < 2:
        problem = f"it holds only one language ({', '.join(offered)}); give a file with two"
        return InputError.at(name, None, problem)
    return InputError.at(name, None, f"it holds {', '.join(offered)}; choose with {flags}")


def _lacking(name: str, offered: Collection[str], wanted: str) -> InputError:
    return OtherLanguages.at(
        name,
        None,
        f"it holds {', '.join(offered)}, but not {wanted}; choose among those with --source-lang"
        " and --target-lang, in a model of their own if need be",
    )


def is_reversed(name: str, found: Languages, request: Request) -> bool:
    """Whether a two-language file has the wanted source on its target side."""
    straight, crossed = _fit(found, request.languages), _fit(found[::-1], request.languages)
    if straight < 0 and crossed <= 0:
        offered = [code for code in found if code]
        absent = [c for c in request.languages if c and not languages.best_matches(c, offered)]
        raise _lacking(name, offered, " or ".join(absent) or "that pair")
    return crossed > straight


def _fit(found: Languages, wanted: Languages) -> int:
    """Negative if they clash; otherwise higher for closer codes."""
    known = [(one, other) for one, other in zip(found, wanted, strict=True) if one and other]
    if not all(languages.matches(one, other) for one, other in known):
        return -1
    return sum(1 + (one == other) for one, other in known)
