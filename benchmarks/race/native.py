"""The peers' fast sparse algebra: native.c behind NumPy arrays."""

import ctypes
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

Array = NDArray[Any]

CHOLMOD_OK, CHOLMOD_NOT_POSDEF = 0, 1


class Csr(ctypes.Structure):
    _fields_ = [
        ("n", ctypes.c_int),
        ("is_complex", ctypes.c_int),
        ("starts", ctypes.c_void_p),
        ("indices", ctypes.c_void_p),
        ("values", ctypes.c_void_p),
    ]


def address(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def view(A: csr_matrix, values: Array) -> Csr:
    if A.indptr.dtype != np.int32:
        raise ValueError("the peers take at most 2^31 entries in a matrix")
    return Csr(A.shape[0], np.iscomplexobj(values), *map(address, (A.indptr, A.indices, values)))


class Native:
    def __init__(self, path: Path) -> None:
        self.library = ctypes.CDLL(str(path.resolve()))
        self.library.cholesky_create.restype = ctypes.c_void_p
        self.threads: int = self.library.thread_count()

    def multiply(self, A: csr_matrix, X: Array) -> Array:
        block = np.ascontiguousarray(X.reshape(A.shape[0], -1), A.dtype)
        Y = np.empty_like(block)
        self.library.multiply(
            ctypes.byref(view(A, A.data)), block.shape[1], address(block), address(Y)
        )
        return Y.reshape(X.shape)


class Cholesky:
    """CHOLMOD's supernodal factorization, for matrices that share one pattern."""

    def __init__(self, native: Native) -> None:
        self.library = native.library
        self.handle = ctypes.c_void_p(self.library.cholesky_create())
        if not self.handle:
            raise MemoryError

    def __del__(self) -> None:
        if self.handle:
            self.library.cholesky_destroy(self.handle)

    def factor(self, A: csr_matrix) -> bool:
        """False if A is not positive definite."""
        self.dtype = A.dtype
        by_columns = A.data.conj()
        status = self.library.cholesky_factor(self.handle, ctypes.byref(view(A, by_columns)))
        if status not in (CHOLMOD_OK, CHOLMOD_NOT_POSDEF):
            raise RuntimeError(f"CHOLMOD's factorization failed with status {status}")
        return bool(status == CHOLMOD_OK)

    def solve(self, B: Array) -> Array:
        X = np.array(B.reshape(len(B), -1), self.dtype, order="F")
        status = self.library.cholesky_solve(self.handle, X.shape[1], address(X))
        if status != CHOLMOD_OK:
            raise RuntimeError(f"CHOLMOD's solve failed with status {status}")
        return X.reshape(B.shape)
