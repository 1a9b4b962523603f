"""Loads plugins, and keeps their files so that they can be sent to other processes."""

import hashlib
import os
import threading
from dataclasses import dataclass, field
from pathlib import Path

from . import _native


@dataclass(frozen=True)
class Plugin:
    path: Path
    sha256: str
    contents: bytes = field(repr=False)


_loaded: list[Plugin] = []
_lock = threading.RLock()


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Loads a plugin for the life of the process. A plugin is trusted native code.

    To load one again, or a copy of it, does nothing.
    """
    absolute = Path(path).absolute()
    contents = _native.read_file(absolute) if absolute.is_file() else b""
    plugin = Plugin(absolute, hashlib.sha256(contents).hexdigest(), contents)
    with _lock:
        if plugin.sha256 not in hashes():
            _native.load_plugin(absolute)
            _loaded.append(plugin)


def plugins() -> list[Path]:
    """The files of the plugins that have been loaded, in that order."""
    return [plugin.path for plugin in _loaded]


def loaded() -> tuple[Plugin, ...]:
    return tuple(_loaded)


def hashes() -> tuple[str, ...]:
    return tuple(plugin.sha256 for plugin in _loaded)


def load_search_path() -> None:
    for path in _native.search_plugins(os.environ.get("PLANISH_PLUGIN_PATH", "")):
        load_plugin(path)


def load_sent(plugin: Plugin, folder: Path) -> None:
    """Loads a plugin of another process, from a copy under `folder`."""
    with _lock:
        if plugin.sha256 not in hashes():
            copy = folder / plugin.sha256 / plugin.path.name
            _native.write_file(copy, plugin.contents)
            load_plugin(copy)
