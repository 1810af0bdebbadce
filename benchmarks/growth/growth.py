"""How hybridpc's time and memory grow, and where its lead comes from, as Markdown tables.

The settings of a table take turns, and each time is the median of their runs.
"""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Stats = dict[str, Any]
MIB = 2**20


@dataclass(frozen=True)
class Bench:
    hybridpc: Path
    runs: int
    scratch: Path

    def solve(self, folder: Path, *options: object) -> list[str]:
        return [str(self.hybridpc), "solve", str(folder), *map(str, options)]

    def measure(self, commands: list[list[str]]) -> list[Stats]:
        """The statistics of each command's median run."""
        laps: list[list[Stats]] = [[] for _ in commands]
        for _ in range(self.runs):
            for command, runs in zip(commands, laps, strict=True):
                out = ["--quiet", "--vectors", "none", "--out", str(self.scratch / "out")]
                subprocess.run([*command, *out], check=True)
                runs.append(json.loads((self.scratch / "out/stats.json").read_text()))
        return [sorted(runs, key=seconds)[(len(runs) - 1) // 2] for runs in laps]

    def with_kpoints(self, folder: Path, count: int) -> Path:
        """A run of `count` k-points, each with the matrices of the folder's last one."""
        run = json.loads((folder / "run.json").read_text())
        last = max(path.name for path in folder.glob("k[0-9]"))
        for key in ("H_loc", "S", "F", "G"):
            run[key] = str(folder.resolve() / run[key].replace("k{k}", last))
        run["kpoints"] = [[0.25, 0, k / count, 1] for k in range(count)]
        path = self.scratch / f"{count}.json"
        path.write_text(json.dumps(run))
        return path


def seconds(stats: Stats) -> float:
    return float(stats["seconds"]["solve"])


def steps(stats: Stats) -> list[Stats]:
    return [step for k in stats["kpoints"] for step in k["steps"]]


def print_table(labels: list[str], runs: list[Stats], **more: Callable[[Stats], object]) -> None:
    columns: dict[str, Callable[[Stats], object]] = {
        **{name.replace("_", " "): cell for name, cell in more.items()},
        "seconds": lambda s: f"{seconds(s):.2f}",
        "over the first": lambda s: f"{seconds(s) / seconds(runs[0]):.2f}",
        "Hp": lambda s: f"{s['Hp']:.2f}",
        "peak MiB": lambda s: round(s["peak_memory_bytes"] / MIB),
        "complete": lambda s: all(k["steps"][-1]["complete"] for k in s["kpoints"]),
    }
    rows = [["", *columns], ["---"] + ["---:"] * len(columns)]
    for label, stats in zip(labels, runs, strict=True):
        rows.append([label, *(str(cell(stats)) for cell in columns.values())])
    print("".join(f"| {' | '.join(row)} |\n" for row in rows), flush=True)


def unknowns(bench: Bench, folders: list[Path]) -> None:
    runs = bench.measure([bench.solve(folder, "--k", 1) for folder in folders])
    print_table(
        [folder.name for folder in folders],
        runs,
        n=lambda s: s["kpoints"][0]["n"],
        factor_entries=lambda s: f"{s['kpoints'][0]['factor_entries']:.2e}",
        factor_flops=lambda s: f"{s['kpoints'][0]['factor_flops']:.2e}",
    )


def eigenpairs(bench: Bench, folders: list[Path]) -> None:
    counts = (50, 100, 200, 500)
    commands = [bench.solve(folders[0], "--k", 1, "--eigenpairs", m) for m in counts]
    print_table([f"m = {m}" for m in counts], bench.measure(commands))


def kpoints(bench: Bench, folders: list[Path]) -> None:
    counts = (50, 500)
    commands = [bench.solve(bench.with_kpoints(folders[0], count)) for count in counts]
    print_table(
        [f"{count} k-points" for count in counts],
        bench.measure(commands),
        n=lambda s: s["kpoints"][0]["n"],
        with_files=lambda s: f"{s['seconds']['total']:.2f}",
    )


def ranks(bench: Bench, folders: list[Path]) -> None:
    serial = bench.solve(bench.with_kpoints(folders[0], 8), "--threads", 1)
    runs = bench.measure([serial, ["mpirun", "-n", "2", f"{serial[0]}-mpi", *serial[1:]]])
    results = [[(s["eigenvalues"], s["columns"]) for s in steps(stats)] for stats in runs]
    print_table(["serial", "2 ranks"], runs, with_files=lambda s: f"{s['seconds']['total']:.2f}")
    print("The same eigenvalues and counts:", results[0] == results[1])


def lead(bench: Bench, folders: list[Path]) -> None:
    """From a plain block solver with the peers' shift on CeAl, one change at a time."""
    settings = {
        "`global`, shift -4, portable kernels": "--method global --shift -4 --kernels portable",
        "with the tuned kernels": "--method global --shift -4",
        "with a shift inside the spectrum": "--method global --shift 0 --extra-vectors 6",
        "with recycling: `hybrid`": "",
    }
    commands = [bench.solve(folders[0], "--verify", "none", *s.split()) for s in settings.values()]
    print_table(
        list(settings), bench.measure(commands), K_columns=lambda s: s["columns"]["preconditioner"]
    )


def main() -> None:
    tables = {table.__name__: table for table in (unknowns, eigenpairs, kpoints, ranks, lead)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("folders", type=Path, nargs="+", help="sequences as pufe dumps them")
    parser.add_argument("--hybridpc", type=Path, default=Path("build/hybridpc"))
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        tables[options.table](Bench(options.hybridpc, options.runs, Path(scratch)), options.folders)


if __name__ == "__main__":
    main()
