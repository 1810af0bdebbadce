"""Table 1: how the enrichment spoils the conditioning of the first step's matrices."""

import json
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import published
import scipy.io
import scipy.sparse
from numpy.typing import NDArray
from runs import Case, Runner


@dataclass(frozen=True)
class Conditioning:
    n: int
    kappa_h: float
    kappa_s: float
    # |H V| and |S V|, for V the eigenvectors of the smallest eigenvalues of S
    near_null_h: float
    near_null_s: float


def read_dense(path: Path) -> NDArray[np.float64]:
    matrix = scipy.io.mmread(str(path))
    return np.asarray(matrix.toarray() if scipy.sparse.issparse(matrix) else matrix)


def analyse(folder: Path) -> Conditioning:
    s, f, g, h_loc = (read_dense(folder / f"{name}.mtx") for name in ("S", "F", "G", "H_loc_001"))
    h = h_loc + f @ g @ f.T
    of_h = np.abs(np.linalg.eigvalsh(h))
    of_s, vectors = np.linalg.eigh(s)
    near_null = vectors[:, : published.NEAR_NULL_DIMENSION]
    return Conditioning(
        n=len(s),
        kappa_h=float(of_h.max() / of_h.min()),
        kappa_s=float(of_s[-1] / of_s[0]),
        near_null_h=float(np.linalg.norm(h @ near_null, 2)),
        near_null_s=float(np.linalg.norm(s @ near_null, 2)),
    )


def measure(runner: Runner, radius: float) -> Conditioning:
    case = Case("cual-triclinic", 6, radius, "conditioning", ("--gamma", "--steps", "1"))
    path = runner.result_path(case)
    if not path.exists():
        with tempfile.TemporaryDirectory() as dump:
            runner.execute(case, "--dump", dump)
            partial = path.with_suffix(".part")
            partial.write_text(json.dumps(asdict(analyse(Path(dump) / "k1"))))
            partial.replace(path)
    return Conditioning(**json.loads(path.read_text()))
