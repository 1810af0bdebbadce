"""The library's statuses as exceptions."""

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
