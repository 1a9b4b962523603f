"""`planish opt`, for one shader in memory and for files."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._errors import Error, warn
from ._options import Options, StrPath, as_bytes, encode
from ._rows import Row, Rows, failure_summary
from ._runner import WORKER_DIED, Job, Runner, Threads
from ._shaders import Paths, Shader, find, path_list


def optimize(
    data: bytes | bytearray | memoryview | str,
    pipeline: str | None = None,
    *,
    path: StrPath | None = None,
    emit: str | None = None,
    **options: Unpack[Options],
) -> bytes:
    """Optimizes a shader in any language, and returns the bytes that `planish opt` would write.

    `pipeline` is pipeline text, such as `Os`. By default that of the config or the target runs.
    `path` is not opened: it tells the language and the stage, and is where `#include` starts.
    """
    job = Job.of(
        "OptimizeJob", options=encode(options), pipeline=pipeline, emit=emit, is_batch=False
    )
    optimized = job.start().run_one(as_bytes(data), path)
    warn(optimized["warnings"])
    warn(f"the side output `{suffix}` is not kept" for suffix, _ in optimized["side_outputs"])
    output: bytes = optimized["output"]
    return output


def optimize_files(
    paths: Paths,
    output: StrPath,
    pipeline: str | None = None,
    *,
    emit: str | None = None,
    runner: Runner | None = None,
    **options: Unpack[Options],
) -> Rows:
    """Optimizes files and folders into the folder `output`, which mirrors them.

    That folder must lie apart from the inputs. Each shader gets a row with its `output`, the
    `bytes` of that, its `warnings` and its `error`.
    """
    runner = runner or Threads()
    job = Job.of(
        "OptimizeJob", options=encode(options), pipeline=pipeline, emit=emit, is_batch=True
    )
    mirror = _Mirror(Path(output), runner.call(job, "extension"))
    mirror.require_apart_from(paths)
    rows = Rows()
    shaders = mirror.claim(find(paths, sort=runner.keeps_order))
    for batch in runner.map(job, shaders, runner.threads):
        results = batch.result or [{"error": WORKER_DIED} for _ in batch.shaders]
        rows._add([mirror.write(*pair) for pair in zip(batch.shaders, results, strict=True)])
    warn(failure_summary(rows))
    return rows


class _Mirror:
    """The folder of the outputs."""

    def __init__(self, folder: Path, extension: str) -> None:
        self._folder = folder
        self._resolved = folder.resolve()
        self._suffix = f".{extension}"

    def _name_of(self, shader: Shader) -> str:
        """`a.spv` keeps its name as SPIR-V, and `a.frag` becomes `a.frag.spv`."""
        keeps_name = shader.relative.lower().endswith(self._suffix)
        return shader.relative if keeps_name else shader.relative + self._suffix

    def require_apart_from(self, paths: Paths) -> None:
        advice = "give the outputs a folder of their own"
        for path in path_list(paths):
            if self._resolved.is_relative_to(Path(path).resolve()):
                raise Error(
                    f"{self._folder} is among the inputs under {path} ({advice})", "io", advice
                )
        for shader in find(paths, sort=False):
            if Path(os.path.realpath(shader.path)).is_relative_to(self._resolved):
                raise Error(
                    f"{self._folder} holds the input {shader.path} ({advice})", "io", advice
                )

    def claim(self, shaders: Iterator[Shader]) -> Iterator[Shader]:
        """Of two shaders that would share an output, the one that keeps its name has it, or else
        the first. The other fails alone."""
        taken: set[str] = set()
        for shader in shaders:
            name = self._name_of(shader)
            has_twin = name != shader.relative and os.path.exists(shader.path + self._suffix)
            if shader.error is None and (name in taken or has_twin):
                yield replace(shader, error=f"another input has the output {self._folder / name}")
            else:
                taken.add(name)
                yield shader

    def write(self, shader: Shader, result: dict[str, Any]) -> Row:
        row = {
            "shader": shader.name,
            "output": None,
            "bytes": None,
            "warnings": [],
            "error": result["error"],
        }
        if result["error"] is not None:
            return row
        path = self._folder / self._name_of(shader)
        try:
            for suffix, contents in result["side_outputs"]:
                self._write_file(Path(f"{path}.{suffix}"), contents)
            self._write_file(path, result["output"])
        except Error as error:
            return {**row, "error": str(error)}
        return {
            **row,
            "output": str(path),
            "bytes": len(result["output"]),
            "warnings": result["warnings"],
        }

    def _write_file(self, path: Path, contents: bytes) -> None:
        if not Path(os.path.realpath(path)).is_relative_to(self._resolved):
            raise Error(
                f"{path} is a link that leads out of {self._folder}, perhaps to an input", "io"
            )
        _native.write_file(path, contents)
