"""Sends batches to the workers, and finds the shaders that kill them."""

import contextlib
import uuid
from collections.abc import Generator, Iterable, Iterator
from typing import Any, Self

import dask.config
from distributed import Client, Future, KilledWorker, LocalCluster, Scheduler, as_completed

from .. import _native, _plugins
from .._runner import Batch, Job
from .._shaders import Shader
from ._worker import Call, SentPlugins

_MOST_SHADERS_IN_A_BATCH = 128
_MOST_BYTES_IN_A_BATCH = 4 << 20

# Each thread of the cluster has one batch to work on, and one that waits.
_BATCHES_FOR_A_THREAD = 2

_BATCHES_BETWEEN_CLEARINGS = 8


class Cluster:
    """A runner that works on the cluster of `client`. Use it in a `with` statement.

    With no client, it starts a cluster on this machine's loopback address, with `workers` processes
    or one for each core, and stops that at the end.
    """

    threads = 1
    keeps_order = False

    def __init__(self, client: Client | None = None, *, workers: int | None = None) -> None:
        if client is not None and workers is not None:
            raise ValueError("a client has its own workers")
        with contextlib.ExitStack() as stack:
            self.client = client if client is not None else _start_locally(stack, workers)
            self._stack = stack.pop_all()
        self._plugins_name = f"planish-{uuid.uuid4().hex}"
        self._sent_plugins: tuple[str, ...] = ()
        self._finished_batches = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Stops the local cluster, if it has started one."""
        with self._stack:
            if self._sent_plugins:
                self._sent_plugins = ()
                self.client.unregister_worker_plugin(self._plugins_name)

    def call(self, job: Job, method: str, *arguments: Any) -> Any:
        return self._submit(job, method, arguments).result()

    def map(
        self, job: Job, shaders: Iterable[Shader], *arguments: Any
    ) -> Generator[Batch, None, None]:
        suspects: list[Shader] = []
        yield from self._spread(job, iter(shaders), arguments, suspects)
        # Dask blames every task of a worker that dies. With one shader at a time, it is right.
        for shader in suspects:
            try:
                result = self.call(job, "run", [shader.with_data()], *arguments)
            except KilledWorker:
                result = None
            yield Batch([shader], result)

    def _spread(
        self,
        job: Job,
        shaders: Iterator[Shader],
        arguments: tuple[Any, ...],
        suspects: list[Shader],
    ) -> Iterator[Batch]:
        """Keeps every thread busy. The shaders of a batch that Dask gives up on become suspects."""
        running: dict[Future[Any], list[Shader]] = {}
        finished = as_completed(loop=self.client.loop)
        sent = 0
        try:
            while True:
                # Workers come and go, as when a scheduler of batch jobs starts them one by one.
                room = _BATCHES_FOR_A_THREAD * max(1, sum(self.client.nthreads().values()))
                while len(running) < room:
                    # The first batches are small, so that a small corpus reaches every worker too.
                    batch, loaded = _take(shaders, min(_MOST_SHADERS_IN_A_BATCH, 1 + sent // room))
                    if not batch:
                        break
                    sent += len(batch)
                    future = self._submit(job, "run", (loaded, *arguments))
                    running[future] = batch
                    finished.add(future)
                if not running:
                    return
                future = next(finished)
                batch = running.pop(future)
                self._forget_sent_tasks()
                try:
                    result = future.result()
                except KilledWorker:
                    suspects.extend(batch)
                else:
                    yield Batch(batch, result)
        finally:
            if running:
                self.client.cancel(list(running))

    def _forget_sent_tasks(self) -> None:
        """For debugging, Dask keeps the last 1,000 messages of each connection, of up to 1 MB each.
        Ours hold the shaders, so that would be a gigabyte here, and one for each worker."""
        self._finished_batches += 1
        if self._finished_batches % _BATCHES_BETWEEN_CLEARINGS == 0:
            _clear_message_log(self.client.scheduler_comm)
            self.client.run_on_scheduler(_clear_logs_of_scheduler)

    def _submit(self, job: Job, method: str, arguments: tuple[Any, ...]) -> "Future[Any]":
        hashes = _plugins.hashes()
        if hashes != self._sent_plugins:
            self.client.register_plugin(SentPlugins(_plugins.loaded()), name=self._plugins_name)
            self._sent_plugins = hashes
        call = Call(job, method, arguments, _native.VERSION, hashes)
        future: Future[Any] = self.client.submit(call, key=f"planish-{uuid.uuid4().hex}")
        return future


def _clear_message_log(connection: object) -> None:
    # The log is no part of Dask's API, and so may be gone in a later version.
    getattr(connection, "recent_message_log", []).clear()


def _clear_logs_of_scheduler(dask_scheduler: Scheduler) -> None:
    for connection in dask_scheduler.stream_comms.values():
        _clear_message_log(connection)


def _take(shaders: Iterator[Shader], most: int) -> tuple[list[Shader], list[Shader]]:
    """The next batch, and the same with the contents of its files."""
    batch: list[Shader] = []
    loaded: list[Shader] = []
    size = 0
    for shader in shaders:
        batch.append(shader)
        loaded.append(shader.with_data())
        size += len(loaded[-1].data or b"")
        if len(batch) >= most or size >= _MOST_BYTES_IN_A_BATCH:
            break
    return batch, loaded


def _start_locally(stack: contextlib.ExitStack, workers: int | None) -> Client:
    # One more try tells a shader that kills its worker from one that was only there at the time.
    with dask.config.set({"distributed.scheduler.allowed-failures": 1}):
        cluster = LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # The scheduler has a web server even with no dashboard.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        )
    stack.enter_context(cluster)
    client = Client(cluster, set_as_default=False)
    stack.callback(client.close)
    return client
