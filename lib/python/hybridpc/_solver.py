"""Solver for a sequence, and eigsh for one problem."""

from __future__ import annotations

import ctypes
import itertools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _errors, _native
from ._convert import Matrix, Part, view
from ._handle import Handle
from ._options import Options, native_options
from ._results import NotConverged, Progress, Result, copy_progress, copy_result

if TYPE_CHECKING:
    from typing_extensions import Unpack

_library = _native.solver


class Solver:
    """Solves one k-point's sequence, each step warm-started from the one before.

    `part` says which triangles of H_loc, S and G are given. `eigenpairs` may be changed between
    steps. Each thread needs a solver of its own.
    """

    def __init__(
        self,
        eigenpairs: int,
        S: Matrix | None = None,
        F: Matrix | None = None,
        G: Matrix | None = None,
        *,
        part: Part = "full",
        **options: Unpack[Options],
    ) -> None:
        self.eigenpairs = eigenpairs
        self._part = part
        self._options = options
        self._handle = Handle("solver", _library.hpc_destroy)
        with self._handle.use() as solver:
            _check(solver, _library.hpc_create(native_options(eigenpairs, options), solver))
        self.set_overlap(S)
        self.set_projectors(F, G)

    def set_overlap(self, S: Matrix | None) -> None:
        """S holds until it is set again. None is the identity."""
        with self._handle.use() as solver:
            _check(solver, _library.hpc_set_overlap(solver, view("S", S, self._part)))

    def set_projectors(self, F: Matrix | None, G: Matrix | None) -> None:
        """F G F^H holds until it is set again. None for both drops the term."""
        with self._handle.use() as solver:
            views = view("F", F), view("G", G, self._part)
            _check(solver, _library.hpc_set_projectors(solver, *views))

    def set_start_vectors(self, X: Matrix) -> None:
        """The next solve starts from the columns of X in place of its own warm start."""
        with self._handle.use() as solver:
            _check(solver, _library.hpc_set_start_vectors(solver, view("X", X)))

    def solve(
        self,
        H_loc: Matrix,
        *,
        monitor: Callable[[Progress], object] | None = None,
        **options: Unpack[Options],
    ) -> Result:
        """Solves one step. The options override the solver's own for this step alone.

        An exception that `monitor` raises cancels the solve and reaches the caller.
        """
        native = native_options(self.eigenpairs, {**self._options, **options})
        raised: list[BaseException] = []
        if monitor:
            native.monitor = _native_monitor(monitor, raised)
        with self._handle.use() as solver:
            _check(solver, _library.hpc_set_options(solver, native))
            status = _library.hpc_solve(solver, view("H_loc", H_loc, self._part))
            if raised:
                raise raised[0]
            if status == _native.NOT_CONVERGED:
                error = NotConverged(_library.hpc_error_message(solver).decode())
                _check(solver, _native.OK)
                error.result = copy_result(solver)
                raise error
            _check(solver, status)
            return copy_result(solver)

    def close(self) -> None:
        """Frees the solver's memory now rather than when it is collected."""
        self._handle.close()

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def eigsh(
    H: Matrix,
    k: int = 6,
    M: Matrix | None = None,
    *,
    F: Matrix | None = None,
    G: Matrix | None = None,
    v0: Matrix | None = None,
    part: Part = "full",
    **options: Unpack[Options],
) -> tuple[NDArray[np.float64], NDArray[Any]]:
    """The k lowest eigenvalues of (H + F G F^H) x = e M x, and their eigenvectors in columns.

    This is SciPy's eigsh with which="SA". `v0` is one start vector, or several in columns.
    """
    with Solver(k, M, F, G, part=part, **options) as solver:
        if v0 is not None:
            start: Any = v0
            solver.set_start_vectors(np.reshape(start, (-1, 1)) if np.ndim(start) == 1 else start)
        result = solver.solve(H, last_step=True)
    return result.eigenvalues, result.eigenvectors


def _check(solver: ctypes.c_void_p, status: int) -> None:
    """Passes on the latest call's warnings, and then its error."""
    for index in itertools.count():
        message = _library.hpc_warning(solver, index, None) if solver else None
        if message is None:
            break
        _errors.warn(message)
    _errors.check(status, _library.hpc_error_message(solver))


def _native_monitor(monitor: Callable[[Progress], object], raised: list[BaseException]) -> Any:
    """An exception cannot cross C, so it is kept in `raised` and the solve is cancelled."""

    def call(_context: int, progress: Any) -> bool:
        try:
            monitor(copy_progress(progress.contents))
        except BaseException as error:
            raised.append(error)
        return bool(raised)

    return _native.Monitor(call)
