"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class Error(Exception):
    """A failure, such as a full disk. Those that are the input's fault are `InputError`."""

    __module__ = "passband"


class InputError(Error, ValueError):
    """A mistake in a file, a key or an argument. Its text has the place and the fix."""

    __module__ = "passband"


class ModelWarning(UserWarning):
    """A doubt about the numbers, such as a model that is used outside its range."""

    __module__ = "passband"


def warn(doubts: Iterable[tuple[str, str]]) -> None:
    """Warn once of each message, in its whole text, at the line that has called the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == "passband":
        level, frame = level + 1, frame.f_back
    for text in dict(doubts).values():
        warnings.warn(text, ModelWarning, stacklevel=level)
