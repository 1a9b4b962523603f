"""`bench`, `check`, `optimize` and `tune` on a Dask cluster. It needs the extra `planish[dask]`.

Each takes the arguments of its namesake in `planish`, and a `client`. With none, it starts a local
cluster for the call. To keep one for several calls, give a `Cluster` to the namesakes as `runner`.
"""

from typing import Any

try:
    from distributed import Client
except ModuleNotFoundError as error:
    error.add_note(
        "planish.cluster needs the package `distributed`, which the extra `dask` installs"
    )
    raise

import planish

from .._options import StrPath
from .._shaders import Paths
from ._scheduling import Cluster

__all__ = ["Cluster", "bench", "check", "optimize", "tune"]


def bench(
    paths: Paths, *arguments: Any, client: Client | None = None, **keywords: Any
) -> planish.Report:
    """`planish.bench` on a cluster."""
    with Cluster(client) as runner:
        return planish.bench(paths, *arguments, runner=runner, **keywords)


def check(
    paths: Paths, *arguments: Any, client: Client | None = None, **keywords: Any
) -> planish.Rows:
    """`planish.check` on a cluster."""
    with Cluster(client) as runner:
        return planish.check(paths, *arguments, runner=runner, **keywords)


def optimize(
    paths: Paths, output: StrPath, *arguments: Any, client: Client | None = None, **keywords: Any
) -> planish.Rows:
    """`planish.optimize_files` on a cluster. This process writes the outputs."""
    with Cluster(client) as runner:
        return planish.optimize_files(paths, output, *arguments, runner=runner, **keywords)


def tune(
    paths: Paths, *arguments: Any, client: Client | None = None, **keywords: Any
) -> planish.Tuned:
    """`planish.tune` on a cluster. This process searches, and the workers score each candidate."""
    with Cluster(client) as runner:
        return planish.tune(paths, *arguments, runner=runner, **keywords)
