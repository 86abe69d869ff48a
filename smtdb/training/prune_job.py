"""The job that makes a model smaller, by dropping the phrase pairs and rules that matter least."""

from dataclasses import asdict, dataclass
from functools import partial

from smtdb.errors import ModelError
from smtdb.phrases.significance import is_significant
from smtdb.progress import Progress
from smtdb.store import corpus_writer, jobs, pruning, translation_models
from smtdb.store.database import Store
from smtdb.validation import require_range

# A rare word or pair of words has only rare rows, and without them it could not be translated.
_SPARED = {1: 10, 2: 2}


@dataclass(frozen=True, kw_only=True)
class PruneOptions:
    top: int | None = None
    min_count: float | None = None
    significance: bool = False

    def __post_init__(self) -> None:
        require_range("top", self.top, 1, 10**9)
        require_range("min_count", self.min_count, 0.0, 1e9)


DEFAULT = PruneOptions(top=30, significance=True)


@dataclass(frozen=True)
class Pruned:
    rows_before: int
    rows: int
    bytes_before: int
    bytes: int


def prune(store: Store, options: PruneOptions, progress: Progress) -> Pruned:
    options = DEFAULT if options == PruneOptions() else options
    bytes_before, before, after = pruning.file_bytes(store), 0, 0
    criteria = _criteria(store, options)
    with jobs.running(store, "prune", asdict(options)) as job:
        for table in pruning.TABLES.values():
            if rows := pruning.size(store, table):
                with progress.task(f"Pruning {table}"):
                    pruning.prune(store, table, criteria)
                before, after = before + rows, after + pruning.size(store, table)
        job.report = {"rows_before": before, "rows": after}
    with progress.task("Shrinking the file"):
        pruning.shrink(store)
    return Pruned(before, after, bytes_before, pruning.file_bytes(store))


def _criteria(store: Store, options: PruneOptions) -> pruning.Criteria:
    if not any(translation_models.of_system(store, system) for system in pruning.TABLES):
        raise ModelError(f"{store.path} has no phrases or rules to prune; run `smtdb train`")
    pairs = corpus_writer.last_id(store)
    if options.significance and not pairs:
        raise ModelError(
            f"{store.path} holds no corpus, whose size the test of significance needs;"
            " prune it with --top or --min-count"
        )
    test = partial(is_significant, pairs=pairs) if options.significance else None
    return pruning.Criteria(options.top, options.min_count, test, _SPARED)
