"""Keyword arguments as an hpc_options."""

import ctypes
import itertools
from collections.abc import Callable, Mapping
from typing import Any, Literal, TypedDict

from . import _native
from ._convert import choice, integer


class Options(TypedDict, total=False):
    """The fields of hpc_options. One that is absent or None takes the library's default."""

    tolerance: float | None
    method: Literal["auto", "hybrid", "paper", "global", "local", "dense"] | None
    verify: Literal["auto", "all", "last", "none"] | None
    extra_vectors: int | None
    shift: float | None
    max_outer: int | None
    max_inner: int | None
    threads: int | None
    memory_limit: int | None
    kernels: str | None
    last_step: bool | None


def _names(name_of: Callable[[int], bytes | None]) -> list[str]:
    names = itertools.takewhile(bool, map(name_of, itertools.count()))
    return [name.decode() for name in names if name]


METHODS = _names(_native.solver.hpc_method_name)
PHASES = _names(_native.solver.hpc_phase_name)
_CHOICES = {"method": METHODS, "verify": _names(_native.solver.hpc_verify_name)}


def native_options(eigenpairs: int, options: Mapping[str, Any]) -> _native.hpc_options:
    result = _native.hpc_options()
    _native.solver.hpc_options_init(result, ctypes.sizeof(result))
    result.eigenpairs = integer("eigenpairs", eigenpairs)
    for name, value in options.items():
        if name not in Options.__annotations__:
            raise TypeError(f"{name!r} is not one of {', '.join(Options.__annotations__)}")
        if value is not None:
            setattr(result, name, _native_value(name, value))
    return result


def _native_value(name: str, value: Any) -> int | float | bytes:
    if name in _CHOICES:
        return choice(name, value, _CHOICES[name])
    if name in ("tolerance", "shift"):
        return float(value)
    if name == "kernels":
        return str(value).encode()
    if name == "last_step":
        return bool(value)
    return integer(name, value, bits=64 if name == "memory_limit" else 32)
