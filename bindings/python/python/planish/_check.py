"""`planish check` and `planish stats`, which each give a row for each entry point."""

from typing import Any, Unpack

from ._errors import warn
from ._gpu import DEFAULT_CHIP
from ._options import Options, encode
from ._rows import Row, Rows, failure_summary
from ._runner import Job, Runner, Threads, answers
from ._shaders import Paths, find

_CHECK_COLUMNS = ("entry", "verdict", "trials", "blocks", "reached", "culprit", "reason")
_STATS_COLUMNS = (
    "entry",
    "stage",
    "instructions",
    "cycles",
    "vgprs",
    "sgprs",
    "spills",
    "occupancy",
    "code_bytes",
)

# The other options change what is compiled, and so ask `stats` for the pipeline.
_SOURCE_OPTIONS = {"language", "stage", "entry", "defines", "include", "source_lines"}


def check(
    paths: Paths,
    pipeline: str | None = None,
    *,
    trials: int | None = None,
    seed: int = 0,
    search: int | None = None,
    tolerance: float | None = None,
    device: str = "interpreter",
    runner: Runner | None = None,
    **options: Unpack[Options],
) -> Rows:
    """Checks that a pipeline keeps what the shaders in files and folders compute.

    The `verdict` of a row is `passed`, `differed`, `skipped`, or `failed` for a file with an
    `error`. The other arguments are those of `planish check`.
    """
    if tolerance is not None and not 0 <= tolerance < 1:
        raise ValueError("the tolerance must be from 0 to below 1")
    job = Job.of(
        "CheckJob",
        options=encode(options),
        pipeline=pipeline,
        trials=trials,
        seed=seed,
        search=search,
        tolerance=tolerance,
        device=device,
    )
    failed = {**dict.fromkeys(_CHECK_COLUMNS), "verdict": "failed"}
    rows = _entry_points(runner or Threads(), job, paths, failed)
    warn(failure_summary(rows))
    return rows


def stats(
    paths: Paths,
    pipeline: str | None = None,
    *,
    gpu: str = DEFAULT_CHIP,
    runner: Runner | None = None,
    **options: Unpack[Options],
) -> Rows:
    """A GPU compiler's estimate of the shaders in files and folders.

    They are optimized first if a pipeline is given, or an option that is not about their source.
    """
    encoded = encode(options)
    optimizes = pipeline is not None or not _SOURCE_OPTIONS.issuperset(encoded)
    job = Job.of("StatsJob", options=encoded, pipeline=pipeline, optimizes=optimizes, gpu=gpu)
    rows = _entry_points(runner or Threads(), job, paths, dict.fromkeys(_STATS_COLUMNS))
    warn(failure_summary(rows))
    return rows


def _entry_points(runner: Runner, job: Job, paths: Paths, failed: dict[str, Any]) -> Rows:
    """`failed` has the cells of a file that has an error."""
    runner.call(job, "run", [], runner.threads)
    rows = Rows()
    for batch in runner.map(job, find(paths, sort=runner.keeps_order), runner.threads):
        new: list[Row] = []
        for shader, answer in answers(batch):
            for cells in answer.get("Ok", [failed]):
                new.append({"shader": shader.name, **cells, "error": answer.get("Err")})
        rows._add(new)
    return rows
