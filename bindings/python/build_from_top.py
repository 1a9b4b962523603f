"""A build backend for the top of the checkout: maturin, run in the folder of this file."""

import contextlib
import os
from collections.abc import Callable
from typing import Any

import maturin


def _in_this_folder(hook: Callable[..., Any]) -> Callable[..., Any]:
    def run(*arguments: Any, **keywords: Any) -> Any:
        with contextlib.chdir(os.path.dirname(os.path.abspath(__file__))):
            return hook(*arguments, **keywords)

    return run


build_wheel = _in_this_folder(maturin.build_wheel)
build_editable = _in_this_folder(maturin.build_editable)
build_sdist = _in_this_folder(maturin.build_sdist)
get_requires_for_build_wheel = _in_this_folder(maturin.get_requires_for_build_wheel)
prepare_metadata_for_build_wheel = _in_this_folder(maturin.prepare_metadata_for_build_wheel)
