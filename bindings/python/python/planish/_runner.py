"""Where the batches of a corpus are worked on."""

import itertools
import json
import uuid
from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from typing import Any, Protocol

from . import _native
from ._shaders import Shader

WORKER_DIED = "the worker died on this shader"


@dataclass(frozen=True)
class Job:
    """All that a process needs to set up one of the job classes of `_native`."""

    class_name: str
    arguments: str
    token: str = field(default_factory=lambda: uuid.uuid4().hex)
    """It keeps a later job from finding what this one has cached, since files may have changed."""

    @classmethod
    def of(cls, class_name: str, /, **arguments: Any) -> "Job":
        return cls(class_name, to_json(arguments))

    def start(self) -> Any:
        return getattr(_native, self.class_name)(self.arguments)


def to_json(arguments: dict[str, Any]) -> str:
    return json.dumps(arguments, allow_nan=False, default=_plain_number)


def _plain_number(value: Any) -> Any:
    """Lets NumPy's scalars stand for Python's."""
    if not hasattr(value, "item"):
        raise TypeError(f"an argument has a wrong value: {value!r}")
    return value.item()


@dataclass(frozen=True)
class Batch:
    shaders: list[Shader]
    result: Any
    """What the job's `run` has returned. It is None for a shader that kills its worker."""


class Runner(Protocol):
    @property
    def threads(self) -> int | None:
        """How many shaders of one batch are worked on at once. None is one for each core."""

    @property
    def keeps_order(self) -> bool:
        """Whether the batches come back in the order of their shaders."""

    def call(self, job: Job, method: str, *arguments: Any) -> Any:
        """Calls one method of the job, which raises any error in its set-up."""

    def map(
        self, job: Job, shaders: Iterable[Shader], *arguments: Any
    ) -> Generator[Batch, None, None]:
        """Calls the job's `run` on each batch of the shaders, with `arguments` after it."""


class Threads:
    """Works in this process, on `count` threads or on one for each core."""

    # An interrupt is noticed between two batches.
    _BATCH_SHADERS = 256

    keeps_order = True

    def __init__(self, count: int | None = None) -> None:
        if count is not None and count < 1:
            raise ValueError("there must be at least one thread")
        self.threads = count
        self._last: tuple[Job, Any] | None = None

    def _started(self, job: Job) -> Any:
        last = self._last
        if last is None or last[0] != job:
            last = self._last = (job, job.start())
        return last[1]

    def call(self, job: Job, method: str, *arguments: Any) -> Any:
        return getattr(self._started(job), method)(*arguments)

    def map(
        self, job: Job, shaders: Iterable[Shader], *arguments: Any
    ) -> Generator[Batch, None, None]:
        remaining = iter(shaders)
        while batch := list(itertools.islice(remaining, self._BATCH_SHADERS)):
            yield Batch(batch, self.call(job, "run", batch, *arguments))


def answers(batch: Batch) -> list[tuple[Shader, dict[str, Any]]]:
    """Each shader with `{"Ok": value}` or `{"Err": message}`, for a job that answers in JSON."""
    if batch.result is None:
        return [(shader, {"Err": WORKER_DIED}) for shader in batch.shaders]
    return list(zip(batch.shaders, json.loads(batch.result), strict=True))
