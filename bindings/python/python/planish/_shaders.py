"""The shaders of a corpus."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from . import _native
from ._errors import Error
from ._options import StrPath, as_list

Paths = StrPath | Sequence[StrPath]


@dataclass(frozen=True, slots=True)
class Shader:
    path: str
    """It is absolute, since a worker may be in another folder."""
    name: str
    """What rows call it."""
    relative: str
    """Its path under the folder where it was found."""
    error: str | None = None
    """Why it cannot be read."""
    data: bytes | None = None
    """With none, the file is read where the work is done."""

    def with_data(self) -> "Shader":
        if self.error is not None:
            return self
        try:
            return replace(self, data=_native.read_file(self.path))
        except Error as error:
            return replace(self, error=str(error))


def path_list(paths: Paths) -> list[str]:
    listed = [os.fspath(path) for path in as_list(paths)]
    if not listed:
        raise Error("no file or folder of shaders was given")
    return listed


def of_found(found: tuple[Path, str, str | None], is_one_path: bool) -> Shader:
    """As the command does, it is named by its relative path if only one path was searched."""
    path, relative, error = found
    name = relative if is_one_path and relative else os.fsencode(path).decode(errors="replace")
    return Shader(os.path.abspath(path), name, relative, error)


def find(paths: Paths, *, sort: bool) -> Iterator[Shader]:
    """Unless they are sorted, no listing is held in memory."""
    listed = path_list(paths)
    return (of_found(found, len(listed) == 1) for found in _native.Finder(listed, sort))
