"""The paper's claims, each judged from the runs by a rule that its wording states."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import published
from experiments import METHODS, RADIUS, SYSTEMS, TIGHT_TOLERANCE, Results
from runs import Run

SAME_LEVEL = 1e-6


class Claim(NamedTuple):
    statement: str
    published: str
    measured: str
    holds: bool


def short(value: float) -> str:
    """7.4e2 rather than 7.4e+02."""
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return f"{ordered[0]:.1f} to {ordered[-1]:.1f}"


def percent(share: float) -> str:
    return f"{100 * share:.1f}%" if share < 0.095 else f"{100 * share:.0f}%"


def within_factor(ours: float, theirs: float, factor: float) -> bool:
    return theirs / factor <= ours <= theirs * factor


def degeneracies(eigenvalues: Sequence[float]) -> str:
    sizes = [1]
    for below, above in pairwise(eigenvalues):
        if above - below <= SAME_LEVEL:
            sizes[-1] += 1
        else:
            sizes.append(1)
    return ", ".join(str(size) for size in sizes if size > 1)


def outcome(run: Run) -> str:
    missed = run.missed_steps
    end = "converges in" if run.converged else f"v_dif is {short(run.v_dif[-1])} after"
    shortfall = f"; solves fall short in {len(missed)}, first at step {missed[0]}" if missed else ""
    return f"{end} {run.steps} steps{shortfall}"


def about_the_problems(results: Results) -> Iterator[Claim]:
    sizes = {
        (run.case.system, run.case.mesh, run.case.radius): (run.summary["n"], run.summary["rank"])
        for run in results.sweep("paper")
    }
    for column, what in enumerate(("n", "Nonlocal rank")):
        theirs = ", ".join(str(size[column]) for size in published.SIZES.values())
        ours = ", ".join(str(sizes[key][column]) for key in published.SIZES)
        yield Claim(f"{what} of CuAl 12, CeAl 8 and CeAl 12", theirs, ours, ours == theirs)

    rows = [(results.conditioning[r], row) for r, row in published.CONDITIONING.items()]
    yield Claim(
        "Enrichment raises κ(S) more than a millionfold",
        f"{short(rows[0][1][2])} to {short(rows[-1][1][2])}",
        f"{short(rows[0][0].kappa_s)} to {short(rows[-1][0].kappa_s)}",
        rows[-1][0].kappa_s > 1e6 * rows[0][0].kappa_s,
    )
    ratios = [r for our, (_, h, s) in rows for r in (h / our.kappa_h, s / our.kappa_s)]
    yield Claim(
        "Table 1's condition numbers, within a factor of 3",
        "[Table 1](#conditioning)",
        f"the paper's are {span(ratios)} times ours",
        all(within_factor(ratio, 1, 3) for ratio in ratios),
    )
    one = results.conditioning[published.NEAR_NULL_RADIUS]
    yield Claim(
        f"At radius 1, H and S nearly vanish on a shared space V of dimension "
        f"{published.NEAR_NULL_DIMENSION} (within a factor of 10)",
        f"‖HV‖ and ‖SV‖ of order {published.NEAR_NULL_NORM:.0e}".replace("e-0", "e-"),
        f"{short(one.near_null_h)} and {short(one.near_null_s)}",
        max(one.near_null_h, one.near_null_s) <= 10 * published.NEAR_NULL_NORM,
    )


def about_convergence(results: Results) -> Iterator[Claim]:
    for method in METHODS:
        ours = results.convergence["cual", method].eigenvalues
        gap = max(abs(a - b) for a, b in zip(ours, published.CUAL_EIGENVALUES, strict=True))
        levels = degeneracies(published.CUAL_EIGENVALUES)
        yield Claim(
            f"`{method}`: CuAl's ten eigenvalues within 1e-5, with their degeneracies",
            levels,
            f"{degeneracies(ours)}; off by {short(gap)}",
            gap <= 1e-5 and degeneracies(ours) == levels,
        )
    for method in METHODS:
        pairs = {
            name: (results.convergence[system, method], results.convergence[system, "tight"])
            for system, name in SYSTEMS.items()
        }
        yield Claim(
            f"`{method}`: at most one SCF step more than with solves to {TIGHT_TOLERANCE}",
            "little difference",
            "; ".join(f"{name} {a.steps} against {b.steps}" for name, (a, b) in pairs.items()),
            all(a.converged and a.steps <= b.steps + 1 for a, b in pairs.values()),
        )
    steps = results.convergence["ceal", "paper"].steps
    yield Claim(
        "`paper`: SCF steps on CeAl, within a factor of 1.5",
        f"{published.CEAL_STEPS}",
        f"{steps}",
        within_factor(steps, published.CEAL_STEPS, 1.5),
    )


def about_iterations(results: Results) -> Iterator[Claim]:
    for method in METHODS:
        runs = results.sweep(method)
        for name, values, (low, high) in (
            ("Hp", [run.hp for run in runs], published.HP_RANGE),
            ("La", [run.la for run in runs], published.LA_RANGE),
        ):
            yield Claim(
                f"`{method}`: {name} is at most {high} on every mesh and radius",
                f"{low} to {high}",
                span(values),
                max(values) <= high and all(run.converged for run in runs),
            )


def about_time(results: Results) -> Iterator[Claim]:
    for method, runs in results.timing.items():
        ratio = runs[-1].total("cpu_seconds") / runs[0].total("cpu_seconds")
        yield Claim(
            f"`{method}`: m = 200 costs at most about 4 times m = 50",
            f"{published.TIME_RATIO}",
            f"{ratio:.2f}",
            ratio <= 4.2,
        )
    first, last = results.timing["paper"][0], results.timing["paper"][-1]
    for what, phases, theirs in (
        ("step 6", ("global", "local"), (published.PRECONDITIONING_SHARE,) * 2),
        ("step 7", ("products",), published.PRODUCTS_SHARE),
        ("steps 8 to 11", ("subspace", "reduced"), (published.OTHER_SHARE,) * 2),
        ("the factorization", ("factorization",), published.FACTORIZATION_SHARE),
    ):
        ours = first.share(*phases), last.share(*phases)
        yield Claim(
            f"`paper`: share of {what} at m = 50 and 200, within a factor of 1.5",
            ", ".join(map(percent, theirs)),
            ", ".join(map(percent, ours)),
            all(within_factor(a, b, 1.5) for a, b in zip(ours, theirs, strict=True)),
        )
    for what, phase, trend in (("6(a)", "global", "falls"), ("6(b)", "local", "rises")):
        yield Claim(
            f"`paper`: the share of step {what} {trend} from m = 50 to 200",
            trend,
            f"{percent(first.share(phase))}, {percent(last.share(phase))}",
            (last.share(phase) > first.share(phase)) == (trend == "rises"),
        )


def about_rivals(results: Results) -> Iterator[Claim]:
    unit = results.rivals["paper"].total("cpu_seconds")
    for method in ("global", "local"):
        run, (hours, stagnation) = results.rivals[method], published.RIVALS[method]
        yield Claim(
            f"`{method}` stalls the SCF",
            f"after about {stagnation} steps",
            outcome(run),
            run.v_dif[-1] > 1e-5 and bool(run.missed_steps),
        )
        theirs = hours / published.RIVALS["paper"][0]
        ours = run.total("cpu_seconds") / unit
        yield Claim(
            f"`{method}` costs several times as much as `paper` (3 or more)",
            f"{theirs:.1f} times",
            f"{ours:.1f} times",
            ours >= 3,
        )
    runs = results.by_radius["ceal", "paper"]
    both = next(run for run in runs if run.case.radius == RADIUS["ceal"])
    yield Claim(
        "`paper`: Hp and La on CeAl 8, within a factor of 1.5",
        f"{published.RIVALS_HP}, {published.RIVALS_LA}",
        f"{both.hp:.1f}, {both.la:.1f}",
        within_factor(both.hp, published.RIVALS_HP, 1.5)
        and within_factor(both.la, published.RIVALS_LA, 1.5),
    )


def judge(results: Results) -> list[Claim]:
    topics = (about_the_problems, about_convergence, about_iterations, about_time, about_rivals)
    return [claim for topic in topics for claim in topic(results)]
