"""`planish tune`. The search runs in this process, and a runner scores its candidates."""

import contextlib
import json
import os
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Unpack

from . import _native
from ._errors import warn
from ._gpu import DEFAULT_CHIP
from ._options import Options, StrPath, encode
from ._plugins import plugins
from ._rows import Row, Rows, failure_summary
from ._runner import Job, Runner, Threads, answers, to_json
from ._shaders import Paths, Shader, of_found, path_list

Goal = Literal["size", "cost", "time", "cycles", "machine-instructions", "registers"]

_GPU_GOALS = ("cycles", "machine-instructions", "registers")


@dataclass(frozen=True, kw_only=True)
class Tuned:
    """The best pipeline of a search, which has passed its check.

    Each ratio is over the pipeline that the search started from, and is below 1 for a gain.
    """

    pipeline: str
    config: str
    """The TOML that `planish tune -o` writes."""
    summary: str
    tried: int
    search_ratio: float
    held_out_ratio: float
    """The ratio for the goal on the shaders that the search never saw. It is the one to expect."""
    held_out_size: float
    held_out_cost: float
    failed: list[Row]
    """Each `shader` that was left out, with its `error`."""


def tune(
    paths: Paths,
    pipeline: str | None = None,
    *,
    goal: Goal | None = None,
    goal_command: str | None = None,
    goal_timeout: float = 60,
    gpu: str | None = None,
    search: Literal["greedy", "random", "genetic"] = "greedy",
    budget: float = 60,
    candidates: int | None = None,
    seed: int = 0,
    holdout: float = 0.25,
    sample: int = 1000,
    log: StrPath | None = None,
    resume: bool = False,
    runner: Runner | None = None,
    **options: Unpack[Options],
) -> Tuned:
    """Searches for a better pipeline than `pipeline`, by default for size.

    The arguments are those of `planish tune`, with times in seconds.
    """
    if goal is not None and goal_command is not None:
        raise ValueError("give a goal or a goal_command, and not both")
    if gpu is not None and goal not in _GPU_GOALS:
        raise ValueError("this goal needs no GPU")
    if resume and log is None:
        raise ValueError("to resume, give the log")
    if not 0 <= holdout < 1:
        raise ValueError("the holdout must be from 0 to below 1")
    runner = runner or Threads()
    job = Job.of(
        "TuneJob",
        options=encode(options),
        pipeline=pipeline,
        goal=(goal or "size") if goal_command is None else "command",
        command=goal_command,
        command_timeout=goal_timeout,
        gpu=gpu or DEFAULT_CHIP,
        seed=seed,
    )
    arguments = {
        "search": search,
        "budget": budget,
        "candidates": candidates,
        "holdout": holdout,
        "sample": sample,
        "log": None if log is None else os.fspath(log),
        "resume": resume,
        "gpu": runner.call(job, "gpu_name"),
        "plugins": [str(path) for path in plugins()],
    }
    listed = path_list(paths)
    scoring = Scoring(runner, job, is_one_path=len(listed) == 1)
    try:
        winner, warnings = _native.tune(
            listed, job.arguments, to_json(arguments), scoring.take_step
        )
    finally:
        # If too few shaders are left, this says why.
        warn(failure_summary(scoring.failed))
    warn(warnings)
    return Tuned(**json.loads(winner), failed=list(scoring.failed))


class Scoring:
    """Takes the steps that the search asks for."""

    def __init__(self, runner: Runner, job: Job, *, is_one_path: bool) -> None:
        self._runner = runner
        self._job = job
        self._is_one_path = is_one_path
        self.failed = Rows()

    def take_step(
        self, step: str, found: list[tuple[Path, str, str | None]], seconds: float | None
    ) -> str:
        shaders = [of_found(item, self._is_one_path) for item in found]
        if json.loads(step) == "Read":
            return json.dumps(self._read(step, shaders))
        return json.dumps(self._all_or_first_failure(step, shaders, seconds))

    def _read(self, step: str, shaders: list[Shader]) -> list[dict[str, Any]]:
        by_shader: dict[Shader, dict[str, Any]] = {}
        for batch in self._runner.map(self._job, shaders, self._runner.threads, step):
            by_shader.update(answers(batch))
        in_order = [by_shader[shader] for shader in shaders]
        pairs = zip(shaders, in_order, strict=True)
        self.failed._add(
            [{"shader": it.name, "error": answer["Err"]} for it, answer in pairs if "Err" in answer]
        )
        return in_order

    def _all_or_first_failure(
        self, step: str, shaders: list[Shader], seconds: float | None
    ) -> list[dict[str, Any]] | None:
        """None, if the time runs out."""
        start = time.monotonic()
        done: list[dict[str, Any]] = []
        batches = self._runner.map(self._job, shaders, self._runner.threads, step)
        with contextlib.closing(batches):
            for batch in batches:
                for shader, answer in answers(batch):
                    if "Err" in answer:
                        return [{"Err": f"{shader.name}: {answer['Err']}"}]
                    done.append(answer)
                is_late = seconds is not None and time.monotonic() - start >= seconds
                if is_late and len(done) < len(shaders):
                    return None
        return done
