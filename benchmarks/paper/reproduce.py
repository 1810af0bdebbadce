#!/usr/bin/env python3
"""Reruns the paper's experiments with pufe, and writes docs/paper.md and its figures."""

import argparse
from pathlib import Path

import experiments
import page
import plots
from runs import Runner


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pufe", type=Path, default=Path("build/pufe"))
    parser.add_argument("--cache", type=Path, default=Path("build/paper"), help="finished runs")
    parser.add_argument("--docs", type=Path, default=Path("docs"), help="where paper.md goes")
    parser.add_argument(
        "--redo",
        action="append",
        default=[],
        choices=["hybrid", "paper", "global", "local", "tight", "conditioning", "all"],
        help="forget these runs first",
    )
    parser.add_argument("--full", action="store_true", help="use the paper's sizes and limits")
    arguments = parser.parse_args()

    runner = Runner(arguments.pufe.resolve(), arguments.cache)
    for label in arguments.redo:
        runner.forget(label)
    results = experiments.collect(runner, experiments.FULL if arguments.full else experiments.QUICK)
    plots.save_all(results, arguments.docs / "paper")
    (arguments.docs / "paper.md").write_text(page.render(results), encoding="utf-8")
    print("wrote", arguments.docs / "paper.md")


if __name__ == "__main__":
    main()
