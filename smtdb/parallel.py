"""Running shards of work side by side."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from queue import SimpleQueue
from typing import Any, Protocol, TypeVar

Shard = TypeVar("Shard")
Result = TypeVar("Result")
Result_co = TypeVar("Result_co", covariant=True)


class Pending(Protocol[Result_co]):
    def result(self) -> Result_co: ...
    def cancel(self) -> object: ...


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Workers:
    """An executor and its width. With no executor, shards run in the calling thread.

    These may be on other machines, so work and shards must be picklable, unless given to `local`.
    """

    executor: Executor | None = None
    count: int = 1

    @property
    def local(self) -> "Workers":
        """Threads of this process."""
        return self

    @property
    def is_serial(self) -> bool:
        return self.executor is None

    def _submitter(self, work: Callable[[Shard], Result]) -> Callable[[Shard], Pending[Result]]:
        executor = self.executor
        assert executor
        return lambda shard: executor.submit(work, shard)

    def map(self, work: Callable[[Shard], Result], shards: Iterable[Shard]) -> Iterator[Result]:
        """Results in the shards' order, with only a few waiting in memory.

        Results repeat at any thread count if the cut into shards does not depend on `count`.
        """
        if self.is_serial:
            yield from map(work, shards)
            return
        submit = self._submitter(work)
        running: deque[Pending[Result]] = deque()
        try:
            for shard in shards:
                running.append(submit(shard))
                if len(running) > self.count:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        finally:
            for future in running:
                future.cancel()

    def start(self, work: Callable[[Shard], Result], shard: Shard) -> Callable[[], Result]:
        """Begin one piece of work beside the caller's. Calling the result waits for it."""
        return partial(work, shard) if self.is_serial else self._submitter(work)(shard).result

    def stream(self, work: Callable[[Shard], Result], shards: Iterable[Shard]) -> Iterator[Result]:
        """Like `map`, but a finished result never waits for a shard that is slow to arrive."""
        if self.is_serial:
            yield from map(work, shards)
            return
        for [future] in batches_as_ready(map(self._submitter(work), shards), 1, 8 * self.count):
            yield future.result()


def batches_as_ready(items: Iterable[Shard], most: int, ahead: int = 0) -> Iterator[list[Shard]]:
    """Items in lists of up to `most`, none of which waits to be filled.

    A thread takes the items, up to `ahead` before they are asked for.
    """
    ready: SimpleQueue[Any] = SimpleQueue()
    places, stopped = threading.Semaphore(ahead or 4 * most), threading.Event()

    def feed() -> None:
        try:
            for item in items:
                ready.put([item])
                places.acquire()
                if stopped.is_set():
                    return
            ready.put(None)
        except BaseException as failure:
            ready.put(failure)

    threading.Thread(target=feed, daemon=True).start()
    batch: list[Shard] = []
    try:
        while isinstance(last := ready.get(), list):
            batch += last
            places.release()
            if len(batch) == most or ready.empty():
                yield batch
                batch = []
        if batch:
            yield batch
        if last is not None:
            raise last
    finally:
        stopped.set()
        places.release()


SERIAL = Workers()


@contextmanager
def thread_workers(count: int | None) -> Iterator[Workers]:
    count = count or all_cores()
    if count == 1:
        yield SERIAL
        return
    executor = ThreadPoolExecutor(count, thread_name_prefix="smtdb")
    try:
        yield Workers(executor, count)
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def workers_for(threads: int | None, scheduler: str | None) -> Iterator[Workers]:
    with thread_workers(threads) as local:
        if scheduler is None:
            yield local
            return
        from smtdb.cluster import connected

        with connected(scheduler, local) as cluster:
            yield cluster
