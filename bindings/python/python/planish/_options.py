"""The keyword arguments that say how shaders are read and optimized."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypedDict

from . import _native
from ._plugins import load_plugin

StrPath = str | os.PathLike[str]
Number = bool | int | float


class Options(TypedDict, total=False):
    """Each does what the command's flag of that name does, and overrides the config."""

    config: StrPath
    target: str
    target_env: str
    fast_math: bool
    disable_rules: Sequence[str]
    preserve_bindings: bool
    strip_debug: bool
    validate: bool
    verify_each: bool
    spec: Mapping[Any, Number | str]
    """By the id or the name of each specialization constant."""
    uniforms: Mapping[str, Number | str | Sequence[Any]]
    language: str
    stage: str
    entry: str
    defines: Mapping[str, Number | str]
    """As `-D`."""
    include: Sequence[StrPath]
    """As `-I`."""
    source_lines: bool
    """As `-g`."""


def encode(options: Options) -> dict[str, Any]:
    """The options as JSON can hold them, in a form that also holds in another folder."""
    for name in options:
        if name not in Options.__annotations__:
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"there is no option `{name}`; there are: {known}")
    encoded: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if "config" in encoded:
        encoded["config"] = _read_config(os.path.abspath(encoded["config"]))
    if "include" in encoded:
        encoded["include"] = [os.path.abspath(folder) for folder in as_list(encoded["include"])]
    if "disable_rules" in encoded:
        encoded["disable_rules"] = as_list(encoded["disable_rules"])
    for name in ("spec", "uniforms", "defines"):
        if name in encoded:
            encoded[name] = [(str(key), _text(value)) for key, value in dict(encoded[name]).items()]
    return encoded


def as_list(items: Any) -> list[Any]:
    """A string or a path stands for a list of that one item."""
    return [items] if isinstance(items, str | os.PathLike) else list(items)


def as_bytes(data: bytes | bytearray | memoryview | str) -> bytes:
    if isinstance(data, os.PathLike):
        raise TypeError("this takes the contents of a shader; give its file's name as `path`")
    return data.encode() if isinstance(data, str) else bytes(memoryview(data))


def _read_config(path: str) -> dict[str, str]:
    text, plugins = _native.read_config(path)
    for plugin in plugins:
        load_plugin(plugin)
    return {"text": text, "path": path}


def _text(value: Any) -> str:
    """A value as a flag spells it."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(_text(item) for item in value)
    return str(value)
