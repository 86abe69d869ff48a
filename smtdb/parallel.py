"""Running shards of work side by side."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from queue import SimpleQueue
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

    def stream(self, work: Callable[[Shard], Result], shards: Iterable[Shard]) -> Iterator[Result]:
        """Like `map`, but a finished result never waits for a shard that is slow to arrive."""
        executor = self.executor
        if executor is None:
            yield from map(work, shards)
            return
        ready: SimpleQueue[Future[Result] | BaseException | None] = SimpleQueue()
        places, stopped = threading.Semaphore(8 * self.count), threading.Event()

        def feed() -> None:
            try:
                for shard in shards:
                    places.acquire()
                    if stopped.is_set():
                        return
                    ready.put(executor.submit(work, shard))
                ready.put(None)
            except BaseException as failure:
                ready.put(failure)

        threading.Thread(target=feed, daemon=True).start()
        try:
            while (future := ready.get()) is not None:
                if isinstance(future, BaseException):
                    raise future
                yield future.result()
                places.release()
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
