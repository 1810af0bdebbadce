"""Recording an SCF run for `hybridpc solve`."""

from __future__ import annotations

import os
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _errors, _native
from ._convert import Matrix, Part, integer, view
from ._handle import Handle

Extension: TypeAlias = Literal[".mtx", ".mtx.gz", ".mtx.zst", ".npz"]


class Recorder:
    """Writes DIRECTORY/run.json and its matrices, valid after every step even if the host dies.

    `kpoints` has a row of kx, ky, kz and weight for each k-point. `part` says which triangles of
    H_loc, S and G are given. A directory that holds a run.json is refused.
    """

    def __init__(
        self,
        directory: str | os.PathLike[str],
        eigenpairs: int,
        kpoints: ArrayLike = ((0, 0, 0, 1),),
        *,
        name: str = "",
        extension: Extension = ".mtx",
        part: Part = "full",
    ) -> None:
        rows = np.ascontiguousarray(kpoints, dtype=np.float64)
        if rows.ndim != 2 or rows.shape[1] != 4:
            raise _errors.InputError("kpoints needs rows of kx, ky, kz and weight")
        recording = _native.hpc_io_recording(
            eigenpairs=integer("eigenpairs", eigenpairs),
            kpoint_count=len(rows),
            kpoints=rows.ctypes.data,
            name=name.encode(),
            extension=extension.encode(),
        )
        self._part = part
        self._log = _native.hpc_io_log()
        self._handle = Handle("recorder", _native.io.hpc_io_recorder_destroy)
        with self._handle.use() as recorder:
            path = os.fsencode(directory)
            self._check(_native.io.hpc_io_recorder_create(path, recording, recorder, self._log))

    def record(
        self,
        H_loc: Matrix | None = None,
        *,
        S: Matrix | None = None,
        F: Matrix | None = None,
        G: Matrix | None = None,
        k: int = 1,
    ) -> None:
        """Writes matrices of k-point k, counted from 1. S, F and G hold until given again."""
        k = integer("k", k)
        views = {
            _native.OPERAND_H: view("H_loc", H_loc, self._part),
            _native.OPERAND_S: view("S", S, self._part),
            _native.OPERAND_F: view("F", F),
            _native.OPERAND_G: view("G", G, self._part),
        }
        with self._handle.use() as recorder:
            for operand, matrix in views.items():
                if matrix is not None:
                    status = _native.io.hpc_io_record_matrix(
                        recorder, k, operand, matrix, self._log
                    )
                    self._check(status)

    def end_step(self, tolerance: float = 1e-8) -> None:
        """Adds the step to run.json, with the tolerance that its replay is to reach."""
        with self._handle.use() as recorder:
            self._check(_native.io.hpc_io_record_step(recorder, tolerance, self._log))

    def close(self) -> None:
        self._handle.close()

    def __enter__(self) -> Recorder:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _check(self, status: int) -> None:
        _errors.check(status, self._log.error)
