"""What runs on a worker."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from distributed import Worker, WorkerPlugin

from .. import _native, _plugins
from .._errors import Error
from .._runner import Job


class SentPlugins(WorkerPlugin):
    """Loads the client's plugins on each worker, also on one that joins or restarts later."""

    def __init__(self, plugins: tuple[_plugins.Plugin, ...]) -> None:
        self.plugins = plugins

    def setup(self, worker: Worker) -> None:
        for plugin in self.plugins:
            _plugins.load_sent(plugin, Path(worker.local_directory) / "planish-plugins")


@dataclass(frozen=True)
class Call:
    """One task. It takes no arguments, so that Dask does not search the shaders for keys."""

    job: Job
    method: str
    arguments: tuple[Any, ...]
    version: str
    plugin_hashes: tuple[str, ...]

    def __call__(self) -> Any:
        if self.version != _native.VERSION:
            raise Error(
                f"a worker has Planish {_native.VERSION}, and the client {self.version}", "missing"
            )
        if self.plugin_hashes != _plugins.hashes():
            advice = "a plugin cannot be unloaded, so restart the workers"
            raise Error(f"a worker has other plugins than the client ({advice})", "plugin", advice)
        return getattr(_started(self.job), self.method)(*self.arguments)


@functools.lru_cache(maxsize=2)
def _started(job: Job) -> Any:
    """A job keeps its device, its GPU and the shaders of a search from one batch to the next."""
    return job.start()
