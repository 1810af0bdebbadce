"""The figures of docs/paper.md."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
import published
from experiments import METHODS, SYSTEMS, TIGHT_TOLERANCE, TIMING_EIGENPAIRS, Results
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from runs import Run

COLOURS = {"paper": "#0072b2", "hybrid": "#d55e00", "global": "#009e73", "local": "#cc79a7"}
MARKERS = {"paper": "s", "hybrid": "o", "global": "^", "local": "v"}

# The parts of the solver's time: name, phases, colour.
PARTS = (
    ("factorization", ("factorization",), "#000000"),
    ("6(a) global", ("global",), "#0072b2"),
    ("6(b) local", ("local",), "#56b4e9"),
    ("7 products", ("products",), "#e69f00"),
    ("8, 10, 11 subspace", ("subspace",), "#009e73"),
    ("9 reduced problem", ("reduced",), "#cc79a7"),
    ("set-up and checks", ("layout", "ordering", "verification"), "#bbbbbb"),
)

STYLE = {
    "svg.fonttype": "none",  # text stays text, which keeps the files small
    "svg.hashsalt": "hybridpc",  # and the same data give the same bytes
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.markersize": 4,
    "lines.linewidth": 1.3,
    "ytick.minor.size": 0,
}


def panels(rows: int, columns: int, height: float) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(8.5, height), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(rows * columns)]


def by_step(axes: Axes, title: str, quantity: str) -> None:
    axes.set(title=title, xlabel="SCF step", ylabel=quantity, yscale="log")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.minorticks_off()
    axes.legend()


def draw_residuals(axes: Axes, run: Run) -> None:
    """A saw: each step falls from its start to its end. The cold start is left out."""
    method, steps = run.case.label, range(1, run.steps + 1)
    start, end = run.worst("residual_start"), run.worst("residual_end")
    style = {"color": COLOURS[method], "marker": MARKERS[method]}
    axes.plot(steps[1:], start[1:], linestyle=":", markerfacecolor="white", **style)
    axes.plot(steps, end, label=method, **style)


def draw_v_dif(axes: Axes, runs: Sequence[Run]) -> None:
    axes.axhline(1e-5, color="#999999", linewidth=0.6)
    for run in runs:
        method = run.case.label
        steps = range(1, run.steps + 1)
        axes.plot(steps, run.v_dif, color=COLOURS[method], marker=MARKERS[method], label=method)


def convergence(results: Results) -> Figure:
    figure, axes = panels(2, 2, 6)
    for (system, name), left, right in zip(SYSTEMS.items(), axes[::2], axes[1::2], strict=True):
        *runs, tight = (results.convergence[system, m] for m in (*METHODS, "tight"))
        for run in runs:
            draw_residuals(left, run)
        by_step(left, f"{name}: start (open) and end of each solve", "largest Res")
        draw_v_dif(right, runs)
        label = f"solves to {TIGHT_TOLERANCE}"
        right.plot(range(1, tight.steps + 1), tight.v_dif, "k--", linewidth=1, label=label)
        by_step(right, f"{name}: change of the potential", "v_dif")
    return figure


def iterations(results: Results) -> Figure:
    figure, axes = panels(2, 2, 5.6)
    top = max(max(run.hp, run.la) for method in METHODS for run in results.sweep(method))
    for (system, name), left, right in zip(SYSTEMS.items(), axes[::2], axes[1::2], strict=True):
        for panel, sweep, varied in (
            (left, results.by_mesh, "mesh"),
            (right, results.by_radius, "radius"),
        ):
            for method in METHODS:
                runs = sweep[system, method]
                x = [getattr(run.case, varied) for run in runs]
                style = {"color": COLOURS[method], "marker": MARKERS[method], "clip_on": False}
                panel.plot(x, [run.hp for run in runs], label=f"Hp, {method}", **style)
                panel.plot(
                    x, [run.la for run in runs], ":", label=f"La, {method}", mfc="w", **style
                )
            case = sweep[system, METHODS[0]][0].case
            fixed = f"radius {case.radius:g}" if varied == "mesh" else f"mesh {case.mesh}"
            where = "Γ" if runs[0].kpoints == 1 else f"{runs[0].kpoints} k-points"
            title = f"{name}, {fixed}, {where}"
            panel.set(title=title, xlabel=varied, xticks=x, ylabel="iterations")
            panel.set_ylim(0, 1.08 * max(top, published.HP_RANGE[1]))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="upper center", ncol=4)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 0.94))
    return figure


def timing(results: Results) -> Figure:
    figure, axes = panels(1, 2, 3.4)
    unit = results.timing["paper"][0].total("cpu_seconds")
    top = max(run.total("cpu_seconds") for runs in results.timing.values() for run in runs) / unit
    names = [str(m) for m in TIMING_EIGENPAIRS]
    for panel, (method, runs) in zip(axes, results.timing.items(), strict=True):
        below = [0.0] * len(runs)
        for name, phases, colour in PARTS:
            heights = [run.share(*phases) * run.total("cpu_seconds") / unit for run in runs]
            panel.bar(names, heights, 0.6, bottom=below, color=colour, label=name)
            below = [a + b for a, b in zip(below, heights, strict=True)]
        panel.set(title=method, xlabel="eigenpairs m", ylim=(0, 1.03 * top))
    axes[0].set_ylabel("CPU time, with paper at m = 50 as 1")
    handles, labels = axes[0].get_legend_handles_labels()
    axes[1].legend(handles[::-1], labels[::-1], loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def rivals(results: Results) -> Figure:
    figure, (left, right) = panels(1, 2, 3.6)
    for run in results.rivals.values():
        draw_residuals(left, run)
    by_step(left, "CeAl: start (open) and end of each solve", "largest Res")
    draw_v_dif(right, list(results.rivals.values()))
    by_step(right, "CeAl: change of the potential", "v_dif")
    return figure


def save_all(results: Results, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with matplotlib.rc_context(STYLE):
        for draw in (convergence, iterations, timing, rivals):
            draw(results).savefig(folder / f"{draw.__name__}.svg", metadata={"Date": None})
