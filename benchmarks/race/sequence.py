"""A folder with a run.json as pufe writes it, and its eigenvalues in reference.json."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from native import Array
from scipy.sparse import csr_matrix, load_npz


@dataclass(frozen=True)
class Step:
    """One pencil (H_loc + F G F^H, S), all of it real or all complex, with its answer."""

    H_loc: csr_matrix
    S: csr_matrix
    F: Array
    G: Array
    tolerance: float
    reference: Array


class Sequence:
    def __init__(self, folder: Path, hybridpc: Path) -> None:
        self.folder, self.hybridpc = folder, hybridpc
        self.name = folder.resolve().name
        self.run = json.loads((folder / "run.json").read_text())
        for key in ("H_loc", "S", "F", "G"):
            if not isinstance(self.run.get(key), str):
                raise ValueError(f"{folder}/run.json: the race needs a template for {key}")
        answers = json.loads((folder / "reference.json").read_text())
        self.m: int = self.run["eigenpairs"]
        self.n: int = answers["n"]
        self.reference = np.array(answers["eigenvalues"])[:, :, : self.m]  # k-point, step, pair
        self.only_H_loc_changes = not any("{step" in self.run[key] for key in "SFG")

    def error(self, last_eigenvalues: list[Array]) -> float:
        """The largest error among the eigenvalues of each k-point's last step."""
        return float(abs(np.array(last_eigenvalues) - self.reference[:, -1]).max())

    def tolerance(self, step: int) -> float:
        if "tolerance" in self.run:
            given = self.run["tolerance"]
            return float(given[step - 1] if isinstance(given, list) else given)
        return float(self.run["v_dif"][step - 1] / 10) if "v_dif" in self.run else 1e-8

    @cached_property
    def kpoints(self) -> list[list[Step]]:
        return [self.read_kpoint(k) for k in range(1, len(self.reference) + 1)]

    def read_matrix(self, name: str) -> csr_matrix:
        """Through .npz, since SciPy before 1.12 takes minutes over a sequence in text."""
        with tempfile.TemporaryDirectory() as scratch:
            copy = Path(scratch) / "matrix.npz"
            command = [str(self.hybridpc), "convert", str(self.folder / name), str(copy)]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            return load_npz(copy).tocsr()

    def read_kpoint(self, k: int) -> list[Step]:
        names = [
            [self.run[key].format(k=k, step=step) for key in ("H_loc", "S", "F", "G")]
            for step in range(1, len(self.reference[k - 1]) + 1)
        ]
        matrices = {name: self.read_matrix(name) for name in set().union(*names)}
        dtype = np.result_type(*{matrix.dtype for matrix in matrices.values()})
        matrices = {name: matrix.astype(dtype, copy=False) for name, matrix in matrices.items()}
        return [
            Step(
                matrices[H_loc],
                matrices[S],
                matrices[F].toarray(),
                matrices[G].toarray(),
                self.tolerance(index + 1),
                self.reference[k - 1, index],
            )
            for index, (H_loc, S, F, G) in enumerate(names)
        ]
