"""The library's statuses as exceptions."""

import sys
import warnings

from . import _native


class InputError(ValueError):
    """A matrix or an option was refused."""


class InputWarning(UserWarning):
    """The input was accepted, but is doubtful: a singular S, or a matrix not quite Hermitian."""


_EXCEPTIONS: dict[int, type[Exception]] = {
    _native.BAD_INPUT: InputError,
    _native.NO_MEMORY: MemoryError,
    _native.CANNOT_WRITE: OSError,
}


def check(status: int, message: bytes) -> None:
    if status != _native.OK:
        raise _EXCEPTIONS.get(status, RuntimeError)(message.decode(errors="replace"))


def warn(message: bytes) -> None:
    """Points at the caller's line, however many of the package's own frames lie between."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message.decode(errors="replace"), InputWarning, stacklevel=level)
