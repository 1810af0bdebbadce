"""Records GPAW's SCF run for silicon, for `hybridpc solve recording/run.json`."""

from ase.build import bulk
from ase.units import Hartree
from gpaw import GPAW
from hybridpc.gpaw import RecordingLCAO

silicon = bulk("Si")
silicon.calc = GPAW(
    mode="lcao",
    basis="dzp",
    kpts=(2, 2, 2),
    nbands=8,
    eigensolver=RecordingLCAO("recording", name="Si"),
    txt=None,
)
silicon.get_potential_energy()

for k in range(len(silicon.calc.get_ibz_k_points())):
    print(f"k-point {k + 1}:", *(f"{e / Hartree:.9f}" for e in silicon.calc.get_eigenvalues(k)))
