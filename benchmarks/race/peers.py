"""The other solvers, each set up as a careful user would.

The iterative ones get a warm start, threaded block products, and CHOLMOD's Cholesky with Woodbury's
formula. As favours, their shift is found beforehand from the true spectrum, and the dense matrices
are formed outside the timing. None of them proves that it missed no state.
"""

import time
import warnings
from collections.abc import Callable

import numpy as np
import primme
import scipy.linalg
from native import Array, Cholesky, Native
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import LinearOperator, eigsh, lobpcg
from sequence import Step

Timing = tuple[float, Array]  # seconds for all steps, and the last step's eigenvalues


def shifted(step: Step, shift: float) -> csr_matrix:
    H, S = step.H_loc, step.S
    if H.nnz == S.nnz and np.array_equal(H.indices, S.indices):
        return csr_matrix((H.data - shift * S.data, H.indices, H.indptr), H.shape)
    return (H - shift * S).tocsr()


def definite_shift(cholesky: Cholesky, step: Step, shift: float) -> float:
    """Factors H_loc - shift S, lowering the shift until that is definite."""
    drop = 0.25
    while not cholesky.factor(shifted(step, shift)):
        if drop > 1e6:
            raise ValueError("no shift makes H_loc - shift S definite, so the peers cannot run")
        shift, drop = shift - drop, 2 * drop
    return shift


class Operators:
    """What the iterative peers are given for one k-point, whose S, F and G stay the same."""

    def __init__(self, native: Native, steps: list[Step]) -> None:
        self.native, self.steps, self.first = native, steps, steps[0]
        self.m = len(self.first.reference)
        self.S = self.operator(lambda X: native.multiply(self.first.S, X))
        self.F_adjoint = self.first.F.conj().T.copy()
        spectrum = np.array([step.reference for step in steps])
        self.shift = definite_shift(
            Cholesky(native), self.first, spectrum.min() - 0.1 * np.ptp(spectrum)
        )

    def operator(self, apply: Callable[[Array], Array]) -> LinearOperator:
        S = self.first.S
        return LinearOperator(S.shape, matvec=apply, matmat=apply, dtype=S.dtype)

    def hamiltonian(self, step: Step) -> LinearOperator:
        return self.operator(
            lambda X: self.native.multiply(step.H_loc, X) + step.F @ (step.G @ (self.F_adjoint @ X))
        )

    def inverse(self, cholesky: Cholesky) -> LinearOperator:
        """(H - shift S)^-1 by Woodbury's formula, from the factor of H_loc - shift S."""
        G, W = self.first.G, cholesky.solve(self.first.F)
        core = np.linalg.solve(np.eye(len(G)) + G @ (self.F_adjoint @ W), G)
        W_adjoint = W.conj().T
        return self.operator(lambda R: cholesky.solve(R) - W @ (core @ (W_adjoint @ R)))

    def cold_start(self) -> tuple[LinearOperator, Array]:
        """The preconditioner, and S-orthonormal random vectors smoothed by it."""
        cholesky = Cholesky(self.native)
        definite_shift(cholesky, self.first, self.shift)
        K = self.inverse(cholesky)
        shape = self.S.shape[0], self.m + max(3, self.m // 10)
        X = np.random.default_rng(0).standard_normal(shape).astype(self.S.dtype)
        X = K @ (self.S @ (K @ (self.S @ X)))
        gram = X.conj().T @ (self.S @ X)
        scale = 1 / np.sqrt(gram.diagonal().real)
        weights, V = scipy.linalg.eigh(scale[:, None] * gram * scale)
        kept = weights > 1e-12 * weights[-1]
        return K, X @ (scale[:, None] * V[:, kept] / np.sqrt(weights[kept]))

    def overlap_norms(self, X: Array) -> Array:
        return np.asarray(np.linalg.norm(self.S @ X, axis=0))


def residual_test(bound: float, floor: float) -> Callable[[float, Array, float], bool]:
    return lambda value, _, residual: residual <= bound * max(abs(value), floor)


def solve_primme(given: Operators) -> Array:
    """Its LOBPCG preset, which on ceal-8 and cual-12 matched block GD+k and beat JDQMR."""
    K, X = given.cold_start()
    values = given.first.reference  # only sets the scale of the first step's test
    for step in given.steps:
        bound = step.tolerance * float(np.median(given.overlap_norms(X)))
        values, X = primme.eigsh(
            given.hamiltonian(step),
            given.m,
            M=given.S,
            OPinv=K,
            which="SA",
            v0=X,
            method="PRIMME_LOBPCG_OrthoBasis",
            raise_for_unconverged=False,
            convtest=residual_test(bound, 0.1 * abs(values).max()),
        )
    return values


def solve_lobpcg(given: Operators) -> Array:
    K, X = given.cold_start()
    values: Array = scipy.linalg.eigvalsh(X.conj().T @ (given.hamiltonian(given.first) @ X))
    for step in given.steps:
        floor = 0.1 * abs(values[: given.m]).max()
        denominators = np.maximum(abs(values), floor) * given.overlap_norms(X)
        bound = step.tolerance * np.median(denominators)
        values, X = lobpcg(
            given.hamiltonian(step), X, B=given.S, M=K, tol=bound, maxiter=100, largest=False
        )
    return values[: given.m]


def solve_arpack(given: Operators) -> Array:
    """Shift and invert, which needs a factorization at every step."""
    cholesky, shift, start = Cholesky(given.native), given.shift, None
    for step in given.steps:
        shift = definite_shift(cholesky, step, shift)
        values, X = eigsh(
            given.hamiltonian(step),
            given.m,
            M=given.S,
            sigma=shift,
            OPinv=given.inverse(cholesky),
            v0=start,
            tol=step.tolerance / 10,
        )
        start = X.sum(axis=1)
    return np.sort(values.real)


ITERATIVE = {"primme": solve_primme, "lobpcg": solve_lobpcg, "arpack": solve_arpack}


def time_iterative(name: str, given: Operators) -> Timing:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the error of the eigenvalues is reported instead
        began = time.perf_counter()
        values = ITERATIVE[name](given)
        seconds = time.perf_counter() - began
    if len(values) != given.m:
        raise RuntimeError(f"{name} found {len(values)} of {given.m} eigenpairs")
    return seconds, values


def time_dense(steps: list[Step]) -> Timing:
    """The faster of LAPACK's two generalized drivers: all pairs, or the wanted ones."""
    m = len(steps[0].reference)
    drivers: list[dict[str, object]] = [{"driver": "gvd"}, {"subset_by_index": [0, m - 1]}]
    seconds = [0.0] * len(drivers)
    for step in steps:
        H, S = step.H_loc.toarray() + step.F @ step.G @ step.F.conj().T, step.S.toarray()
        for index, driver in enumerate(drivers):
            began = time.perf_counter()
            values, _ = scipy.linalg.eigh(H, S, check_finite=False, **driver)
            seconds[index] += time.perf_counter() - began
    return min(seconds), values
