"""`planish bench`, and its report."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Unpack

from . import _native
from ._errors import warn
from ._options import Options, StrPath, as_list, encode
from ._rows import Row, Rows
from ._runner import WORKER_DIED, Job, Runner, Threads
from ._shaders import Paths, find, path_list

Table = Literal["shaders", "repeats", "passes", "rules", "ratios"]


class Report:
    """What a benchmark has measured. `str` gives the tables that the command prints."""

    messages: Rows
    """Each error and warning about a shader, as its `shader`, `level` and `message`."""

    def __init__(self, report: _native.Report, messages: Rows) -> None:
        self._report = report
        self.messages = messages

    @classmethod
    def load(cls, paths: Paths) -> "Report":
        """Reads the JSON of a benchmark, or joins that of its shards."""
        first, *others = path_list(paths)
        report, warning = _native.Report.load(first, others)
        warn([warning] if warning else [])
        return cls(report, Rows())

    def header(self) -> dict[str, Any]:
        """How it was measured, and the totals of each contender: the JSON without its rows."""
        header: dict[str, Any] = json.loads(self._report.header())
        return header

    def rows(self, table: Table = "shaders") -> list[Row]:
        """One of the tidy tables, as `pandas.DataFrame` takes it."""
        columns, lines = self._report.table(table)
        return [dict(zip(columns, json.loads(line), strict=True)) for line in lines]

    def write_csv(self, path: StrPath, table: Table = "shaders") -> None:
        """Writes one of the tidy tables, without holding it in memory."""
        self._report.write_csv(table, path)

    def write_json(self, path: StrPath) -> None:
        """Writes what `--json` does, for a baseline or a merge."""
        self._report.write_json(path)

    def write_html(self, path: StrPath) -> None:
        """Writes the tables and the charts as one page."""
        _native.write_file(path, self._report.html().encode())

    def chart(self, metric: str = "instructions") -> str:
        """The ratios of one metric with their intervals and verdicts, as SVG."""
        return self._report.chart(metric)

    def __str__(self) -> str:
        return self._report.text()


def bench(
    paths: Paths,
    pipelines: str | Sequence[str] | Mapping[str, str] | None = None,
    *,
    ablate: str | Sequence[str] = (),
    peers: str | Sequence[str] = (),
    baseline: StrPath | None = None,
    repeats: int = 3,
    seed: int = 0,
    device: str | None = None,
    gpu: str | None = None,
    per_pass: bool = False,
    runner: Runner | None = None,
    **options: Unpack[Options],
) -> Report:
    """Measures pipelines on the shaders in files and folders, as `planish bench` does.

    `pipelines` is pipeline text, a list of that, or a dict of it by name. Each is compared with the
    first. `ablate` leaves things out of the first in turn: `passes`, `rules`, `fast-math`, or the
    names of some passes and rules. `per_pass` keeps the tables `passes` and `rules`.
    """
    runner = runner or Threads()
    job = Job.of(
        "BenchJob",
        options=encode(options),
        pipelines=_named(pipelines),
        ablate=as_list(ablate),
        peers=as_list(peers),
        repeats=repeats,
        seed=seed,
        device=device,
        gpu=gpu,
        per_pass=per_pass,
        # Shaders that share a device would be timed with each other's work.
        threads=runner.threads or (1 if device else None),
    )
    empty, _ = runner.call(job, "run", [])
    merge = _native.Merge(empty, baseline)
    messages = Rows()
    for batch in runner.map(job, find(paths, sort=runner.keeps_order)):
        if batch.result is None:
            merge.add_unread()
            said = [(shader.name, "error", WORKER_DIED) for shader in batch.shaders]
        else:
            results, said = batch.result
            said += [(name, "warning", message) for name, message in merge.add(results)]
        messages._add(
            [{"shader": name, "level": level, "message": text} for name, level, text in said]
        )
    report, warnings = merge.finish()
    warn(warnings + _summary(messages))
    return Report(report, messages)


def _named(
    pipelines: str | Sequence[str] | Mapping[str, str] | None,
) -> list[tuple[str, str]] | None:
    if pipelines is None:
        return None
    if isinstance(pipelines, Mapping):
        return list(pipelines.items())
    return [(text or "(no passes)", text) for text in as_list(pipelines)]


def _summary(messages: Rows) -> list[str]:
    first = next(iter(messages), None)
    if first is None:
        return []
    more = f"; the report's `messages` has {len(messages) - 1} more" if len(messages) > 1 else ""
    return [f"{first['shader']}: {first['message']}{more}"]
