"""What Planish raises, and what it warns with."""

import warnings
from collections.abc import Iterable


class Error(Exception):
    """An error of Planish, with the message that the command prints.

    `kind` is the command's code for it, such as `bad-input` or `bad-pipeline`. `help` is the advice
    at the end of the message, if it has any.
    """

    def __init__(self, message: str, kind: str = "bad-input", help: str | None = None) -> None:
        super().__init__(message)
        self.kind = kind
        self.help = help


class ShaderWarning(UserWarning):
    """Something was dropped, assumed or left undone."""


def warn(messages: Iterable[str]) -> None:
    """Warns at the line that has called the caller."""
    for message in messages:
        warnings.warn(message, ShaderWarning, stacklevel=3)
