"""What the user requires of one sentence's translation, whatever the model would prefer.

Protected tokens stay as they are, glossary terms are used, and banned wordings are not. All this
is settled before search, by leaving rows out and making some up, so it binds every decoder.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from smtdb.store.glossary import Term


@dataclass(frozen=True)
class Demands:
    protected: Collection[str] = ()
    terms: Sequence[Term] = ()  # those that occur in the sentence, with their sources as written
    bans: Sequence[Term] = ()
    inside_terms: Collection[int] = ()  # places between words where no phrase or rule may end
    approved_links: str | None = None  # given if the only term is the whole sentence, as approved
    tree: Any = None  # the sentence's own, for rules with source labels
    fold: Callable[[str], str] = field(default=str, compare=False)

    def __bool__(self) -> bool:
        return bool(self.protected or self.terms or self.bans)

    @classmethod
    def approving(cls, tokens: Sequence[str], target: str, links: str) -> "Demands":
        term = Term(" ".join(tokens), target, False)
        return cls(terms=[term], inside_terms=range(1, len(tokens)), approved_links=links)

    def made_up(self) -> list[tuple[str, str]]:
        """The sources and targets that must each be a row."""
        return [(token, token) for token in self.protected] + [term[:2] for term in self.terms]

    def longest_term(self) -> int:
        return max((term.source.count(" ") + 1 for term in self.terms), default=1)

    def concern(self, source: str) -> bool:
        """Whether any row of this source side could be turned away."""
        padded = f" {source} "
        return any(f" {text} " in padded for text, _ in self.made_up()) or any(
            self._applies(ban, source) for ban in self.bans
        )

    def allow(self, source: str, target: str) -> bool:
        if self.approved_links is not None:
            return False
        sides = (source.split(" "), target.split(" "))
        given, kept = (sorted(token for token in side if token in self.protected) for side in sides)
        return (
            given == kept
            and all(self._uses(t.source, target) >= _count(t.source, source) for t in self.terms)
            and not any(
                self._applies(ban, source) and _count(ban.target, self.fold(target))
                for ban in self.bans
            )
        )

    def _uses(self, term: str, target: str) -> int:
        """A term may have several targets, and any of them will do."""
        return sum(
            _count(own, target) for own in {t.target for t in self.terms if t.source == term}
        )

    def _applies(self, ban: Term, source: str) -> bool:
        return not ban.source or not set(ban.source.split(" ")).isdisjoint(
            self.fold(source).split(" ")
        )

    def broken_by(self, target: str) -> bool:
        """Whether rows that are each allowed have spelt a banned wording between them."""
        return any(" " in ban.target and _count(ban.target, self.fold(target)) for ban in self.bans)

    def stricter(self) -> "Demands":
        """With each banned wording's last word banned everywhere, so that none can be spelt."""
        last_words = [
            Term("", b.target.rpartition(" ")[2], True) for b in self.bans if " " in b.target
        ]
        return replace(self, bans=[*self.bans, *last_words])


def _count(part: str, text: str) -> int:
    return f" {text} ".replace(" ", "  ").count(f" {part.replace(' ', '  ')} ")


class Glossary:
    def __init__(self, terms: Iterable[Term], ignore_case: bool) -> None:
        self._fold: Callable[[str], str] = str.casefold if ignore_case else str
        self._targets: dict[str, list[str]] = {}
        self._bans: dict[str, list[Term]] = {}
        for source, target, banned in terms:
            key = self._fold(source)
            if banned:
                self._bans.setdefault(key, []).append(Term(key, self._fold(target), True))
            else:
                self._targets.setdefault(key, []).append(target)
        self._longest = max(
            (key.count(" ") + 1 for key in (*self._targets, *self._bans)), default=0
        )

    def demands(
        self, tokens: Sequence[str], protected: Collection[str], tree: Any = None
    ) -> Demands:
        """Of terms that overlap, the leftmost is taken, and of those the longest."""
        terms, bans, inside, free = [], list(self._bans.get("", ())), list[int](), 0
        for start in range(len(tokens)):
            for end in range(min(start + self._longest, len(tokens)), start, -1):
                source = " ".join(tokens[start:end])
                bans += self._bans.get(self._fold(source), ())
                if start >= free and (targets := self._targets.get(self._fold(source))):
                    terms += [Term(source, target, False) for target in targets]
                    inside, free = [*inside, *range(start + 1, end)], end
        in_terms = {token for term in terms for token in term.source.split(" ")}
        kept = {token for token in tokens if token in protected and token not in in_terms}
        return Demands(kept, terms, bans, set(inside), None, tree, self._fold)
