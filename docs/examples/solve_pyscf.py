"""Hartree-Fock for water in PySCF, with hybridpc in place of its eigensolver."""

from typing import Any

import hybridpc
from pyscf import gto, scf

water = gto.M(atom="O 0 0 0; H 0 0.757 0.587; H 0 -0.757 0.587", basis="cc-pvtz", verbose=0)

# The density needs only the occupied orbitals; one more lets PySCF see the gap.
# At this size "auto" would choose LAPACK, so the example asks for the iteration.
solver = hybridpc.Solver(water.nelectron // 2 + 1, water.intor("int1e_ovlp"), method="hybrid")


def lowest_orbitals(fock: Any, *_overlap: Any, **_hints: Any) -> tuple[Any, Any]:
    result = solver.solve(fock)
    return result.eigenvalues, result.eigenvectors


def commutator(orbitals: Any, occupations: Any, fock: Any) -> Any:
    """F D S - S D F. PySCF's own gradient needs every virtual orbital."""
    product = fock @ ours.make_rdm1(orbitals, occupations) @ ours.get_ovlp()
    return (product - product.T).ravel()


ours = scf.RHF(water)
ours.eig = lowest_orbitals
ours.get_grad = commutator

print(f"hybridpc: {ours.kernel():.12f}")
print(f"PySCF:    {scf.RHF(water).kernel():.12f}")
print("orbitals:", *(f"{e:.6f}" for e in ours.mo_energy))
if not ours.converged:
    raise SystemExit("the SCF run did not converge")
