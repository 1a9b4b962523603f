"""Planish, a shader optimizer.

`optimize` does what `planish opt` does to one shader, and a `Module` takes passes one at a time.
`bench`, `check`, `stats`, `tune` and `optimize_files` work on files and folders. `planish.cluster`
runs those on Dask, and `planish.gym` has an environment for Gymnasium.
"""

from . import _native
from ._bench import Report, bench
from ._catalog import Pass, Rule, passes, pipelines, rules, targets
from ._check import check, stats
from ._errors import Error, ShaderWarning
from ._gpu import Gpu
from ._module import EDGE_KINDS, FEATURE_NAMES, OP_NAMES, Graph, Module
from ._optimize import optimize, optimize_files
from ._options import Options
from ._plugins import load_plugin, plugins
from ._plugins import load_search_path as _load_search_path
from ._rows import Rows
from ._runner import Threads
from ._tune import Tuned, tune

__version__: str = _native.VERSION

__all__ = [
    "EDGE_KINDS",
    "FEATURE_NAMES",
    "OP_NAMES",
    "Error",
    "Gpu",
    "Graph",
    "Module",
    "Options",
    "Pass",
    "Report",
    "Rows",
    "Rule",
    "ShaderWarning",
    "Threads",
    "Tuned",
    "bench",
    "check",
    "load_plugin",
    "optimize",
    "optimize_files",
    "passes",
    "pipelines",
    "plugins",
    "rules",
    "stats",
    "targets",
    "tune",
]

_load_search_path()
