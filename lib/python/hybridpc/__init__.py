"""The lowest eigenpairs of (H_loc + F G F^H) x = e S x, for one problem or an SCF sequence."""

from . import _native
from ._errors import InputError, InputWarning
from ._recorder import Recorder
from ._results import NotConverged, Progress, Result
from ._solver import Solver, eigsh

__version__: str = _native.solver.hpc_version().decode()
__all__ = [
    "InputError",
    "InputWarning",
    "NotConverged",
    "Progress",
    "Recorder",
    "Result",
    "Solver",
    "eigsh",
]
