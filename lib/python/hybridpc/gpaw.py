"""Records the eigenproblems of GPAW's LCAO mode, in Hartree.

GPAW(mode="lcao", eigensolver=RecordingLCAO("recording"), ...)
"""

import os
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np
import scipy.sparse
from gpaw.lcao.eigensolver import DirectLCAO
from gpaw.utilities import unpack

from ._recorder import Extension, Recorder

# With tolerance="scf": that of a first step, whose v_dif is unknown, and the tightest.
LOOSEST, TIGHTEST = 1e-2, 1e-10


class RecordingLCAO(DirectLCAO):
    """GPAW's own LCAO eigensolver, which writes each problem to DIRECTORY before solving it.

    `eigenpairs` defaults to GPAW's number of bands. `tolerance` is what the replay must reach:
    a number, or "scf" for a tenth of the potential's relative change since the step before.
    The k-points of the recording are GPAW's irreducible ones, each followed by its other spin.
    """

    def __init__(
        self,
        directory: str | os.PathLike[str],
        eigenpairs: int | None = None,
        *,
        tolerance: float | Literal["scf"] = 1e-8,
        name: str = "GPAW LCAO",
        extension: Extension = ".mtx.gz",
    ) -> None:
        super().__init__()
        self._directory, self._name, self._extension = directory, name, extension
        self._eigenpairs, self._tolerance = eigenpairs, tolerance
        self._recorder: Recorder | None = None
        self._kpoints: list[list[float]] = []
        self._overlaps: Any = None
        self._potential: Any = None

    def todict(self) -> dict[str, str]:
        """A restart file names the plain eigensolver, and so does not record."""
        return {"name": "lcao"}

    def iterate(self, hamiltonian: Any, wfs: Any, occ: Any = None) -> None:
        recorder = self._recorder_for(wfs)
        atoms_moved = wfs.S_qMM is not self._overlaps  # GPAW then makes a new array
        for spin, potential in enumerate(hamiltonian.vt_sG):
            Vt_xMM = wfs.basis_functions.calculate_potential_matrices(potential)
            G = _couplings(hamiltonian, spin)
            for k, kpt in enumerate(wfs.kpt_u, start=1):
                if kpt.s != spin:
                    continue
                H_loc = self._local_hamiltonian(hamiltonian, wfs, kpt, Vt_xMM)
                recorder.record(scipy.sparse.tril(H_loc), G=scipy.sparse.tril(G), k=k)
                if atoms_moved:
                    S = scipy.sparse.tril(wfs.S_qMM[kpt.q])
                    recorder.record(S=S, F=_projectors(wfs, kpt), k=k)
        recorder.end_step(self._step_tolerance(hamiltonian.vt_sG))
        self._overlaps = wfs.S_qMM
        super().iterate(hamiltonian, wfs, occ)

    def _recorder_for(self, wfs: Any) -> Recorder:
        if wfs.world.size > 1 or not wfs.collinear:
            raise NotImplementedError("only a serial, collinear calculation can be recorded")
        kd = wfs.kd
        kpoints = [[*kd.ibzk_kc[kpt.k], kd.weight_k[kpt.k] / wfs.nspins] for kpt in wfs.kpt_u]
        if self._recorder is None:
            self._kpoints = kpoints
            self._recorder = Recorder(
                self._directory,
                self._eigenpairs or wfs.bd.nbands,
                kpoints,
                name=self._name,
                extension=self._extension,
                part="lower",  # GPAW's upper triangles are not valid
            )
        if kpoints != self._kpoints:
            raise ValueError("the k-points have changed; record them with a new RecordingLCAO")
        return self._recorder

    def _local_hamiltonian(self, hamiltonian: Any, wfs: Any, kpt: Any, Vt_xMM: Any) -> Any:
        """GPAW's Hamiltonian with dH = 0. At the Gamma point it is built inside Vt_xMM."""
        zero = hamiltonian.dH_asp.copy()  # of the arrays too
        for atom in zero:
            zero[atom][:] = 0
        bare = SimpleNamespace(dH_asp=zero)
        return self.calculate_hamiltonian_matrix(bare, wfs, kpt, Vt_xMM.copy(), root=0)

    def _step_tolerance(self, potential: Any) -> float:
        if self._tolerance != "scf":
            return self._tolerance
        before, self._potential = self._potential, potential.copy()
        if before is None or before.shape != potential.shape:
            return LOOSEST
        v_dif = np.linalg.norm(potential - before) / np.linalg.norm(potential)
        return float(np.clip(v_dif / 10, TIGHTEST, LOOSEST))


def _projectors(wfs: Any, kpt: Any) -> Any:
    """F: the atoms' projections of the basis functions, side by side."""
    blocks = [scipy.sparse.csr_matrix(wfs.P_aqMi[atom][kpt.q]) for atom in sorted(wfs.P_aqMi)]
    return scipy.sparse.hstack(blocks)


def _couplings(hamiltonian: Any, spin: int) -> Any:
    """G: the atoms' dH, one block each."""
    dH_asp = hamiltonian.dH_asp
    return scipy.sparse.block_diag([unpack(dH_asp[atom][spin]) for atom in sorted(dH_asp)])
