"""What a GPU's compiler makes of a module."""

import json

from . import _native
from ._module import Module

DEFAULT_CHIP = "navi21"


class Gpu:
    """The compiler of Mesa's RADV for one AMD chip. It needs no GPU, and runs nothing."""

    def __init__(self, chip: str = DEFAULT_CHIP) -> None:
        self._chip = chip
        self._gpu = _native.Gpu(chip)

    @property
    def name(self) -> str:
        """The chip, and the version of the driver."""
        return self._gpu.name()

    def estimate(self, module: Module) -> dict[str, int]:
        """The figures of `planish stats` over all entry points, such as `cycles` and `vgprs`."""
        figures: dict[str, int] = json.loads(self._gpu.estimate(module._module))
        return figures

    def __reduce__(self) -> tuple[type["Gpu"], tuple[str]]:
        return (Gpu, (self._chip,))
