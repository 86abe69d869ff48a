"""Translating, and seeing why."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeVar

from smtdb.api.base import ModelBase
from smtdb.errors import OptionError, Superseded
from smtdb.limits import MAX_NBEST
from smtdb.progress import SILENT
from smtdb.store import weights
from smtdb.translation.options import DecodeOptions
from smtdb.translation.results import Explanation, Forced, Scored, Translation
from smtdb.validation import from_keywords, require_choice, require_range

if TYPE_CHECKING:
    from smtdb.store.database import Store
    from smtdb.translation.resources import Resources
    from smtdb.translation.translator import Translator

Result = TypeVar("Result")


class Translating(ModelBase):
    """Every `**options` here takes the options of `smtdb translate`, as keywords."""

    _resources: Resources | None = None
    _last_translator: tuple[DecodeOptions, Translator] | None = None

    def translate(self, text: str, **options: Any) -> Translation:
        return self.nbest(text, 1, **options)[0]

    def nbest(self, text: str, n: int, **options: Any) -> list[Translation]:
        """The n best translations that the search finds, all different, the best first."""
        from smtdb.translation import texts

        require_range("nbest", n, 1, MAX_NBEST)
        return self._run(texts.nbest, options, text, n)

    def translate_many(
        self,
        lines: Iterable[str],
        nbest: int = 1,
        threads: int | None = None,
        trees: str | PathLike[str] | None = None,
        *,
        scheduler: str | None = None,
        **options: Any,
    ) -> Iterator[list[Translation]]:
        """The n best of each line, in order, each as soon as it is ready.

        `trees` is a file with a tree for each line, for a grammar with source labels.
        """
        from smtdb.cluster import Cluster
        from smtdb.parallel import workers_for
        from smtdb.translation import texts
        from smtdb.translation.helpers import Brief, Team

        require_range("nbest", nbest, 1, MAX_NBEST)
        require_range("threads", threads, 1, 1024)
        chosen = from_keywords(DecodeOptions, options)
        first = self._translator(chosen)
        work: Iterable[tuple[str, Any]] = ((line, None) for line in lines)
        if trees is not None:
            from smtdb.translation.input_trees import with_trees

            work = with_trees(first, lines, trees)

        def translate_line(item: tuple[str, Any]) -> list[Translation]:
            return self._run(texts.nbest, chosen, item[0], nbest, item[1])

        with workers_for(threads, scheduler) as workers:
            if isinstance(workers, Cluster):
                from smtdb.translation import remote

                with remote.copied(self._store, workers, SILENT) as copies:
                    yield from copies.nbest(chosen, nbest, work)
            else:
                team = Team(translate_line, Brief(self._store.location, chosen, nbest))
                yield from team.nbest(work, workers)

    def complete(self, source: str, prefix: str, **options: Any) -> Translation:
        """The best translation that begins with the prefix, which may end inside a word."""
        return self.completions(source, prefix, 1, **options)[0]

    def completions(self, source: str, prefix: str, n: int, **options: Any) -> list[Translation]:
        from smtdb.translation import completing

        require_range("nbest", n, 1, MAX_NBEST)
        return self._run(completing.complete, options, source, prefix, n)

    def confidence(self, text: str, **options: Any) -> list[tuple[str, float]]:
        """Each token of the best translation, with the model's confidence in it, from 0 to 1."""
        from smtdb.translation import texts

        if options.get("decoder") == "astar":
            raise OptionError("astar keeps no rivals to weigh; choose another decoder")
        return self._run(texts.confidences, options, text)

    def explain(self, text: str, n: int = 10, **options: Any) -> Explanation:
        """The n best translations, with the options, future costs and stacks of their search."""
        from smtdb.translation import texts

        require_range("nbest", n, 1, MAX_NBEST)
        return self._run(texts.explain, options, text, n)

    def force(self, text: str, reference: str, **options: Any) -> Forced:
        """Decode to a given translation, to tell a search error from a model error."""
        from smtdb.translation import forcing

        return self._run(forcing.force, options, text, reference)

    def score_derivation(
        self, text: str, steps: Sequence[tuple[int, int, str]], **options: Any
    ) -> Scored:
        """Check and score phrases given in target order, each as (start, end, target)."""
        from smtdb.translation import forcing

        return self._run(forcing.score_derivation, options, text, steps)

    def moses_nbest(self, number: int, translations: Sequence[Translation]) -> list[str]:
        """The lines of Moses's n-best format, for the input with this number."""
        from smtdb.translation import moses_nbest

        system = "chart" if "glue" in translations[0].features else "phrase"
        return self._current(moses_nbest.load, system).lines(number, translations)

    def weights(self, system: str = "phrase") -> dict[str, float]:
        require_choice("system", system, ("phrase", "chart"))
        return weights.read(self._store, system)

    def set_weights(self, changes: Mapping[str, float], system: str = "phrase") -> None:
        """Store new weights for some features; the others keep theirs."""
        from smtdb.translation.features import default_weights

        with self._store.writing():
            stored, known = self.weights(system), default_weights(self._store, system)
            for name in DecodeOptions(weights=changes).weights:
                if name not in known:
                    raise OptionError(f"there is no feature {name!r}; there are {', '.join(known)}")
            weights.write(self._store, system, {**stored, **changes})

    def _run(
        self, work: Callable[..., Result], options: DecodeOptions | dict[str, Any], *arguments: Any
    ) -> Result:
        chosen = from_keywords(DecodeOptions, options) if isinstance(options, dict) else options
        try:
            return work(self._translator(chosen), *arguments)
        except Superseded:
            return work(self._translator(chosen), *arguments)

    def _load_resources(self, store: Store) -> Resources:
        from smtdb.translation.resources import Resources

        self._resources = Resources(store, self._resources)
        return self._resources

    def _translator(self, options: DecodeOptions) -> Translator:
        from smtdb.translation.translator import Translator

        with self._loading:
            resources, last = self._current(self._load_resources), self._last_translator
            if last is None or last[0] != options or last[1].resources is not resources:
                last = self._last_translator = options, Translator(resources, options)
            return last[1]
