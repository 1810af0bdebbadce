"""run.py PATTERN: runs the tests in the files that match, and closes on their totals.

They run in a new virtual environment that holds a wheel of this checkout, as a user's code would.
"""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from support import ROOT, run


def run_tests(pattern: str) -> int:
    tests = unittest.defaultTestLoader.discover(str(Path(__file__).parent), pattern)
    result = unittest.TextTestRunner(sys.stdout).run(tests)
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    passed = max(result.testsRun - len(failed) - len(result.skipped), 0)
    print(f"{passed} passed, {len(failed)} failed, {len(result.skipped)} skipped")
    return 0 if passed and not failed else 1


def run_in_new_environment(pattern: str) -> int:
    with tempfile.TemporaryDirectory(prefix="hybridpc-") as scratch:
        python = Path(scratch, "venv/bin/python")
        run(
            sys.executable,
            "-m",
            "venv",
            "--system-site-packages",
            "--without-pip",
            python.parents[1],
        )
        pip = [str(python), "-m", "pip", "--quiet"]
        offline = ["--no-index", "--no-deps", "--no-build-isolation"]
        run(*pip, "wheel", *offline, "--wheel-dir", scratch, ROOT / "lib/python")
        run(*pip, "install", *offline, "--ignore-installed", *Path(scratch).glob("*.whl"))
        environment = {**os.environ, "HYBRIDPC_SCRATCH": scratch}
        return subprocess.call([python, "-B", __file__, pattern], env=environment)


if __name__ == "__main__":
    inside = "HYBRIDPC_SCRATCH" in os.environ
    sys.exit(run_tests(sys.argv[1]) if inside else run_in_new_environment(sys.argv[1]))
