"""What is registered, built in or by plugins."""

import json
from dataclasses import dataclass

from . import _native


@dataclass(frozen=True, kw_only=True)
class Pass:
    """A pass that pipeline text can name."""

    name: str
    summary: str
    options: list[str]
    """Each with its default, as in `max=64`."""
    is_optimization: bool
    """Whether it may run anywhere and any number of times, and is there to improve a shader."""
    plugin: str | None


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A rewrite rule, which `disable_rules` and `without<...>` can turn off."""

    name: str
    pass_name: str
    needs_fast_math: bool


def passes() -> list[Pass]:
    """Every pass, sorted by name."""
    return [Pass(**fields) for fields in json.loads(_native.passes())]


def rules() -> list[Rule]:
    """Every rewrite rule, in the order that they are tried."""
    return [Rule(**fields) for fields in json.loads(_native.rules())]


def pipelines() -> dict[str, str]:
    """The text of each named pipeline, such as `O`."""
    return dict(_native.pipelines())


def targets() -> list[str]:
    """The names of the targets."""
    return _native.targets()
