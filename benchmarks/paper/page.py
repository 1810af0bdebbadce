"""Fills the tables and figures of the measurements into page.md.in."""

import platform
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from itertools import zip_longest
from pathlib import Path
from string import Template

import published
from claims import judge, outcome, percent, short
from experiments import METHODS, SYSTEMS, TIGHT_TOLERANCE, Results
from plots import PARTS
from runs import Run


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def verdicts(results: Results) -> str:
    return table(
        ["claim", "published", "measured", "reproduces"],
        ([*claim[:3], "yes" if claim.holds else "**no**"] for claim in judge(results)),
    )


def conditioning(results: Results) -> str:
    rows = []
    for radius, (n, kappa_h, kappa_s) in published.CONDITIONING.items():
        ours = results.conditioning[radius]
        kappas = map(short, (ours.kappa_h, kappa_h, ours.kappa_s, kappa_s))
        rows.append([f"{radius:g}", ours.n, n, *kappas])
    return table(["radius", "n", "published", "κ(H)", "published", "κ(S)", "published"], rows)


def v_dif(results: Results) -> str:
    columns: dict[str, list[float]] = {}
    for system, name in SYSTEMS.items():
        columns |= {f"{name}, `{m}`": results.convergence[system, m].v_dif for m in METHODS}
        columns[f"{name}, {TIGHT_TOLERANCE}"] = results.convergence[system, "tight"].v_dif
    rows = zip_longest(*([short(v) for v in column] for column in columns.values()), fillvalue="")
    return table(["step", *columns], ([step, *row] for step, row in enumerate(rows, 1)))


def eigenvalues(results: Results) -> str:
    runs = [results.convergence["cual", method] for method in (*METHODS, "tight")]
    rows = zip(published.CUAL_EIGENVALUES, *(run.eigenvalues for run in runs), strict=True)
    return table(
        ["", "published", *(f"`{method}`" for method in METHODS), f"solves to {TIGHT_TOLERANCE}"],
        ([i, *(f"{e:.10f}" for e in row)] for i, row in enumerate(rows, 1)),
    )


def counts(run: Run) -> list[str]:
    steps = f"{run.steps}{'' if run.converged else ', not converged'}"
    return [steps + ("†" if run.missed_steps else ""), f"{run.hp:.2f}", f"{run.la:.2f}"]


def iterations(results: Results) -> str:
    rows = []
    for runs in zip(*(results.sweep(method) for method in METHODS), strict=True):
        case, n = runs[0].case, runs[0].summary["n"]
        cells = [cell for run in runs for cell in counts(run)]
        setting = [SYSTEMS[case.system], case.mesh, f"{case.radius:g}", runs[0].kpoints, n]
        rows.append([*setting, *cells])
    columns = [name for method in METHODS for name in (f"`{method}`: steps", "Hp", "La")]
    text = table(["system", "mesh", "radius", "k-points", "n", *columns], rows)
    return text + ("\n\n† Some solves stopped at their limit." if "†" in text else "")


def timing(results: Results) -> str:
    unit = results.timing["paper"][0].total("cpu_seconds")
    return table(
        ["method", "m", "CPU time", *(name for name, _, _ in PARTS)],
        (
            [f"`{method}`", run.summary["eigenpairs"], f"{run.total('cpu_seconds') / unit:.2f}"]
            + [percent(run.share(*phases)) for _, phases, _ in PARTS]
            for method, runs in results.timing.items()
            for run in runs
        ),
    )


def rivals(results: Results) -> str:
    unit = results.rivals["paper"].total("cpu_seconds")
    rows = []
    for method, run in results.rivals.items():
        seconds = run.total("cpu_seconds")
        theirs = ""
        if method in published.RIVALS:
            hours = published.RIVALS[method][0]
            theirs = f"{hours} h ({hours / published.RIVALS['paper'][0]:.1f})"
        ours = f"{seconds:.1f} s ({seconds / unit:.1f})"
        rows.append([f"`{method}`", outcome(run), f"{run.hp:.2f}", f"{run.la:.2f}", ours, theirs])
    return table(["method", "the SCF", "Hp", "La", "CPU time (ratio)", "published"], rows)


def processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def cpu_minutes(results: Results) -> float:
    runs = [*results.convergence.values(), *results.rivals.values()]
    runs += [run for method in METHODS for run in results.sweep(method) + results.timing[method]]
    return float(sum({run.case: run.summary["cpu_seconds"] for run in runs}.values()) / 60)


def render(results: Results) -> str:
    template = Template(Path(__file__).with_name("page.md.in").read_text(encoding="utf-8"))
    tables = (verdicts, conditioning, v_dif, eigenvalues, iterations, timing, rivals)
    timed = results.timing["paper"][0]
    return template.substitute(
        {make.__name__: make(results) for make in tables},
        **asdict(results.limits),
        processor=processor(),
        cpu_minutes=f"{cpu_minutes(results):.0f}",
        timing_n=timed.summary["n"],
        timing_steps_taken=timed.steps,
        kpoints="at Γ alone" if results.limits.gamma_only else "at both k-points",
    )
