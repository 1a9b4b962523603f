"""A shader in the IR, which takes passes one at a time."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import Error, warn
from ._options import Options, StrPath, as_bytes, encode

FEATURE_NAMES: tuple[str, ...] = tuple(_native.feature_names())
"""The name of each item of `Module.features()`."""

OP_NAMES: tuple[str, ...] = tuple(_native.op_names())
"""The name of each op, by its number in `Graph.nodes`."""

EDGE_KINDS: tuple[str, ...] = ("operand", "next", "jump", "phi", "merge", "parameter")
"""The name of each kind of edge, by its number in `Graph.kinds`."""

_PICKLE_FORMAT = 1


@dataclass(frozen=True, eq=False, kw_only=True)
class Graph:
    """A module as arrays, in the layout of PyTorch Geometric."""

    nodes: NDArray[np.int64]
    """For each node, the index of its op in `OP_NAMES`."""
    edges: NDArray[np.int64]
    """Two rows: the source of each edge, and its target."""
    kinds: NDArray[np.int64]
    """For each edge, an index in `EDGE_KINDS`."""
    positions: NDArray[np.int64]
    """For each edge, which operand or parameter it is about."""


class Module:
    """A shader in the IR. `Module.read` makes one.

    Its methods release the GIL, and threads may share it.
    """

    __slots__ = ("_module", "_options")
    _module: _native.Module
    _options: str

    def __init__(self) -> None:
        raise TypeError("a module is made by Module.read")

    @classmethod
    def _of(cls, module: _native.Module, options: str) -> Module:
        made = object.__new__(cls)
        made._module = module
        made._options = options
        return made

    @classmethod
    def read(
        cls,
        data: bytes | bytearray | memoryview | str,
        *,
        path: StrPath | None = None,
        **options: Unpack[Options],
    ) -> Module:
        """Reads a shader in any language. The options hold for its passes and its output too.

        `path` is not opened: it tells the language and the stage, and is where `#include` starts.
        """
        encoded = json.dumps(encode(options))
        module, warnings = _native.Module.read(encoded, as_bytes(data), path)
        warn(warnings)
        return cls._of(module, encoded)

    def run(self, pipeline: str) -> bool:
        """Runs a pass, or any pipeline text, and says whether that has changed the module.

        After an error the module is as it was.
        """
        has_changed, warnings = self._module.run(pipeline)
        warn(warnings)
        return has_changed

    def copy(self) -> Module:
        """A module that changes apart from this one."""
        return self._of(self._module.copy(), self._options)

    def features(self) -> NDArray[np.int64]:
        """A vector of counts, which `FEATURE_NAMES` names."""
        return self._module.features()

    def cost(self) -> int:
        """The cost of running it, by the target's model."""
        return self._module.cost()

    def graph(self) -> Graph:
        """Its instructions, blocks, constants and declarations, and the edges between them."""
        nodes, sources, targets, kinds, positions = self._module.graph()
        edges = np.stack([sources, targets])
        return Graph(nodes=nodes, edges=edges, kinds=kinds, positions=positions)

    def to_spirv(self) -> bytes:
        """The contents of a `.spv` file."""
        spirv, warnings = self._module.to_spirv()
        warn(warnings)
        return spirv

    def text(self) -> str:
        """Its IR as text, which `Module.read` takes back."""
        return self._module.text()

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<planish.Module of {self.features()[0]} instructions>"

    def __copy__(self) -> Module:
        return self.copy()

    def __deepcopy__(self, _memo: dict[int, Any]) -> Module:
        return self.copy()

    def __getstate__(self) -> tuple[Any, ...]:
        return (_PICKLE_FORMAT, self._options, *self._module.save())

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != _PICKLE_FORMAT:
            message = (
                f"this module is of format {state[0]}, and this Planish reads {_PICKLE_FORMAT}"
            )
            raise Error(message)
        _, self._options, language, data = state
        self._module = _native.Module.restore(self._options, language, data)


# Pickles name the class, so it goes by its public path.
Module.__module__ = "planish"
