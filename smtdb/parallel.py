"""Running shards of work side by side."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

Shard = TypeVar("Shard")
Result = TypeVar("Result")


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Workers:
    """An executor and its width. With no executor, shards run in the calling thread."""

    executor: Executor | None = None
    count: int = 1

    def map(self, work: Callable[[Shard], Result], shards: Iterable[Shard]) -> Iterator[Result]:
        """Results in the shards' order, with only a few waiting in memory.

        Results repeat at any thread count if the cut into shards does not depend on `count`.
        """
        if self.executor is None:
            yield from map(work, shards)
            return
        running: deque[Future[Result]] = deque()
        try:
            for shard in shards:
                running.append(self.executor.submit(work, shard))
                if len(running) > self.count:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        finally:
            for future in running:
                future.cancel()


SERIAL = Workers()


@contextmanager
def thread_workers(count: int | None) -> Iterator[Workers]:
    count = count or all_cores()
    if count == 1:
        yield SERIAL
        return
    with ThreadPoolExecutor(count, thread_name_prefix="smtdb") as executor:
        yield Workers(executor, count)
