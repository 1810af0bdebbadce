"""Which runs stand behind each of the paper's experiments."""

from dataclasses import dataclass

import conditioning
import published
from runs import Case, Run, Runner

SYSTEMS = {"cual": "CuAl", "ceal": "CeAl"}
METHODS = ("paper", "hybrid")
MESHES, SWEEP_MESH = (6, 8, 10, 12), 8
RADIUS = {"cual": 4.0, "ceal": 2.5}
RADII = {"cual": (1.0, 2.0, 3.0, 4.0), "ceal": (1.5, 2.0, 2.5, 3.0)}
TIGHT_TOLERANCE = "1e-9"
TIMING_EIGENPAIRS = (50, 100, 200)


@dataclass(frozen=True)
class Limits:
    """What keeps the expensive experiments short. All of them are on CeAl."""

    gamma_only: bool  # in the sweep over meshes, the timings and the rivals
    ceal_mesh: int  # of the SCF's convergence and the timings
    timing_steps: int
    rival_steps: int
    local_outer: int
    local_inner: int


QUICK = Limits(True, 8, timing_steps=10, rival_steps=20, local_outer=10, local_inner=30)
FULL = Limits(False, 12, timing_steps=60, rival_steps=60, local_outer=100, local_inner=500)


@dataclass(frozen=True)
class Results:
    limits: Limits
    conditioning: dict[float, conditioning.Conditioning]  # by radius
    convergence: dict[tuple[str, str], Run]  # by system, and method or "tight"
    by_mesh: dict[tuple[str, str], list[Run]]  # by system and method
    by_radius: dict[tuple[str, str], list[Run]]
    timing: dict[str, list[Run]]  # by method
    rivals: dict[str, Run]  # by method

    def sweep(self, method: str) -> list[Run]:
        """Each run over the meshes and radii once."""
        runs = {
            run.case: run
            for system in SYSTEMS
            for run in self.by_mesh[system, method] + self.by_radius[system, method]
        }
        return list(runs.values())


def scf(system: str, mesh: int, radius: float, method: str, **options: object) -> Case:
    """The published methods count no eigenvalues, so they are not made to pay for it."""
    settings = {"method": method, **({} if method == "hybrid" else {"verify": "none"}), **options}
    words = [w for key, value in settings.items() for w in ("--" + key.replace("_", "-"), value)]
    return Case(system, mesh, radius, method, tuple(map(str, words)))


def convergence(system: str, method: str, limits: Limits) -> Case:
    mesh = limits.ceal_mesh if system == "ceal" else MESHES[-1]
    if method == "tight":
        return Case(system, mesh, RADIUS[system], method, ("--tolerance", TIGHT_TOLERANCE))
    return scf(system, mesh, RADIUS[system], method)


def on_mesh(system: str, mesh: int, method: str, limits: Limits, **options: object) -> Case:
    kpoints = {"k": 1} if system == "ceal" and limits.gamma_only else {}
    return scf(system, mesh, RADIUS[system], method, **kpoints, **options)


def timing(method: str, eigenpairs: int, limits: Limits) -> Case:
    options = {"eigenpairs": eigenpairs, "steps": limits.timing_steps}
    if method == "paper":
        options["extra_vectors"] = 10
    return on_mesh("ceal", limits.ceal_mesh, method, limits, **options)


def rival(method: str, limits: Limits) -> Case:
    options = {} if method in METHODS else {"steps": limits.rival_steps}
    if method == "local":
        options |= {"max_outer": limits.local_outer, "max_inner": limits.local_inner}
    return on_mesh("ceal", SWEEP_MESH, method, limits, **options)


def collect(runner: Runner, limits: Limits) -> Results:
    pairs = [(system, method) for method in METHODS for system in SYSTEMS]
    return Results(
        limits=limits,
        conditioning={r: conditioning.measure(runner, r) for r in published.CONDITIONING},
        convergence={
            (system, method): runner.run(convergence(system, method, limits))
            for system in SYSTEMS
            for method in (*METHODS, "tight")
        },
        by_mesh={
            (system, method): [runner.run(on_mesh(system, n, method, limits)) for n in MESHES]
            for system, method in pairs
        },
        by_radius={
            (system, method): [
                runner.run(scf(system, SWEEP_MESH, r, method)) for r in RADII[system]
            ]
            for system, method in pairs
        },
        timing={
            method: [runner.run(timing(method, m, limits)) for m in TIMING_EIGENPAIRS]
            for method in METHODS
        },
        rivals={
            method: runner.run(rival(method, limits)) for method in ("global", "local", *METHODS)
        },
    )
