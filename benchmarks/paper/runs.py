"""Runs pufe, one thread at a time, and keeps each result so that the work can be restarted."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Case:
    system: str
    mesh: int
    radius: float
    label: str  # the method, or what else the run is for; --redo goes by it
    options: tuple[str, ...] = ()

    @property
    def arguments(self) -> list[str]:
        return [self.system, str(self.mesh), f"{self.radius:g}", *self.options]

    @property
    def name(self) -> str:
        return "_".join([self.label, *(word.removeprefix("--") for word in self.arguments)])


@dataclass(frozen=True)
class Run:
    """What `pufe --summary` wrote."""

    case: Case
    summary: dict[str, Any]

    @property
    def steps(self) -> int:
        return len(self.summary["steps"])

    @property
    def kpoints(self) -> int:
        return len(self.summary["steps"][0]["kpoints"])

    @property
    def converged(self) -> bool:
        return bool(self.summary["converged"])

    @property
    def hp(self) -> float:
        return float(self.summary["Hp"])

    @property
    def la(self) -> float:
        return float(self.summary["La"])

    @property
    def v_dif(self) -> list[float]:
        return [step["v_dif"] for step in self.summary["steps"]]

    @property
    def solves(self) -> list[dict[str, Any]]:
        return [solve for step in self.summary["steps"] for solve in step["kpoints"]]

    @property
    def missed_steps(self) -> list[int]:
        """The steps, from 1, at which a solve did not reach its tolerance."""
        return [
            number
            for number, step in enumerate(self.summary["steps"], 1)
            if not all(solve["converged"] for solve in step["kpoints"])
        ]

    @property
    def eigenvalues(self) -> list[float]:
        """Of the last step, at the first k-point."""
        return list(self.summary["steps"][-1]["kpoints"][0]["eigenvalues"])

    def worst(self, key: str) -> list[float]:
        """By step, the largest value over the k-points."""
        return [max(solve[key] for solve in step["kpoints"]) for step in self.summary["steps"]]

    def total(self, key: str) -> float:
        return float(sum(solve[key] for solve in self.solves))

    def share(self, *phases: str) -> float:
        """Of the time that the solver spent."""
        seconds = [solve["seconds"] for solve in self.solves]
        part = sum(entry[phase] for entry in seconds for phase in phases)
        return float(part / sum(sum(entry.values()) for entry in seconds))


@dataclass(frozen=True)
class Runner:
    pufe: Path
    cache: Path

    def result_path(self, case: Case) -> Path:
        return self.cache / f"{case.name}.json"

    def forget(self, label: str) -> None:
        for path in self.cache.glob("*.json" if label == "all" else f"{label}_*.json"):
            path.unlink()

    def execute(self, case: Case, *outputs: str) -> None:
        print("pufe", *case.arguments, flush=True)
        self.cache.mkdir(parents=True, exist_ok=True)
        log = self.cache / f"{case.name}.log"
        with log.open("w") as stream:
            status = subprocess.run(
                [str(self.pufe), *case.arguments, *outputs],
                env={**os.environ, "OMP_NUM_THREADS": "1"},
                stdout=stream,
                stderr=subprocess.STDOUT,
            ).returncode
        if status not in (0, 1):  # an SCF that does not converge is a result too
            raise SystemExit(f"pufe ended with status {status}; see {log}")

    def run(self, case: Case) -> Run:
        path = self.result_path(case)
        if not path.exists():
            self.execute(case, "--summary", str(path))
        if not path.exists():
            raise SystemExit(f"pufe left no summary; see {self.cache / case.name}.log")
        return Run(case, json.loads(path.read_text()))
