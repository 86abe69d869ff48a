"""Workers on a Dask cluster. They run the same functions on the same shards as threads do."""

import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any

from smtdb.errors import ClusterError
from smtdb.parallel import Pending, Result, Shard, Workers

_CONNECT_SECONDS = 4
_FIRST_WORKER_SECONDS = 10
_DESERTED_SECONDS = 60  # with no worker left, in which a new one may still come
_POLL_SECONDS = 2
_SHARDS_FOR_EACH_THREAD = 2  # one is on its way while the other runs


@dataclass(frozen=True, kw_only=True)
class Cluster(Workers):
    client: Any
    address: str
    threads: Workers
    only: tuple[str, ...] | None = None  # the workers that may be used, if not all

    @property
    def local(self) -> Workers:
        return self.threads

    @property
    def is_serial(self) -> bool:
        return False

    def _submitter(self, work: Callable[[Shard], Result]) -> Callable[[Shard], Pending[Result]]:
        # As a task and not as scattered data, so that it outlives the worker that holds it.
        shared = self._submit(pickle.loads, _packed(work))
        return lambda shard: _Remote(self, self._submit(_run, shared, _packed(shard)))

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        with self.explained(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self.client.submit(function, *arguments, pure=False, workers=self.only)

    def on_each(self, function: Callable[..., Result], *arguments: Any) -> dict[str, Result]:
        """Run it on every worker. Gives the results of those that could, by address."""
        with self.explained():
            only = self.only and [*self._alive()]
            results = self.client.run(function, *arguments, workers=only, on_error="return")
        return {name: got for name, got in results.items() if not isinstance(got, Exception)}

    def _alive(self) -> set[str]:
        return {name for name in self.client.nthreads() if self.only is None or name in self.only}

    @contextmanager
    def explained(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except KilledWorker as failure:
            raise ClusterError(
                f"a piece of work keeps killing the workers of {self.address};"
                " give them more memory, or lower --memory"
            ) from failure
        except Exception as failure:
            if isinstance(failure, OSError | CancelledError) or self.client.status != "running":
                raise ClusterError(
                    f"lost the scheduler {self.address}; start it, and run this again"
                ) from failure
            raise


@dataclass
class _Remote:
    cluster: Cluster
    future: Any

    def result(self) -> Any:
        last_manned = time.monotonic()
        while (data := self._poll()) is None:
            with self.cluster.explained():
                is_manned = bool(self.cluster._alive())
            if is_manned:
                last_manned = time.monotonic()
            elif time.monotonic() - last_manned > _DESERTED_SECONDS:
                raise ClusterError(
                    f"the scheduler {self.cluster.address} has no worker left;"
                    " start one, and run this again"
                )
        succeeded, value = pickle.loads(data)
        if succeeded:
            return value
        raise value

    def _poll(self) -> bytes | None:
        with self.cluster.explained(), suppress(TimeoutError):
            return bytes(self.future.result(_POLL_SECONDS))
        return None

    def cancel(self) -> None:
        self.future = None  # Dask forgets a task that nobody waits for


def _packed(value: object) -> bytes:
    """Dask's own serialisers give read-only arrays, for which kernels would be compiled anew."""
    return pickle.dumps(value, protocol=4)


def _run(work: Callable[[Any], Any], shard: bytes) -> bytes:
    """The work's own failures come back as values, so that they are not taken for Dask's."""
    try:
        return _packed((True, work(pickle.loads(shard))))
    except Exception as failure:
        return _packed((False, failure))


@contextmanager
def connected(address: str, threads: Workers) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError(
            '--scheduler needs Dask; run `pip install ".[cluster]"` in smtdb\'s folder'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as failure:
        raise ClusterError(
            f"no scheduler answers at {address}; start one with `dask scheduler`,"
            " and give the address that it prints"
        ) from failure
    try:
        yield _manned(Cluster(client=client, address=address, threads=threads))
    finally:
        with suppress(Exception):
            client.close(timeout=_CONNECT_SECONDS)


def _manned(cluster: Cluster) -> Cluster:
    """Wait for a worker, check that all have this smtdb, and count their threads."""
    deadline = time.monotonic() + _FIRST_WORKER_SECONDS
    with cluster.explained():
        while not (threads := cluster.client.nthreads()):
            if time.monotonic() > deadline:
                raise ClusterError(
                    f"the scheduler has no worker; start one with `dask worker {cluster.address}`"
                )
            time.sleep(0.1)
    found, own = cluster.on_each(version, "smtdb"), version("smtdb")
    for name in threads:
        if found.get(name) != own:
            raise ClusterError(f"the worker {name} lacks smtdb {own}; install that version there")
    count = _SHARDS_FOR_EACH_THREAD * sum(threads.values())
    return replace(cluster, count=count)
