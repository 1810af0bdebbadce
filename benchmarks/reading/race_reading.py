"""Time hybridpc's reader and SciPy's on every S and H_loc file of a sequence.

Both run on the same number of threads, with the files cached. The two must give the same bits.
"""

import argparse
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import scipy
import scipy.io
from threadpoolctl import threadpool_limits

Run = tuple[float, int]  # seconds, and the sum of the bits of the values


def run_hybridpc(program: Path, files: list[Path], threads: int) -> Run:
    output = subprocess.check_output([str(program), str(threads), *map(str, files)], text=True)
    seconds, bits = output.split()
    return float(seconds), int(bits)


def run_scipy(files: list[Path], threads: int) -> Run:
    """mmread mirrors the triangle, and leaves the conversion to CSR to its caller."""
    seconds, bits = 0.0, 0
    with threadpool_limits(limits=threads):
        for file in files:
            start = time.perf_counter()
            matrix = scipy.io.mmread(file)
            seconds += time.perf_counter() - start
            bits += int(matrix.data[matrix.row >= matrix.col].view(np.uint64).sum())
    return seconds, bits % 2**64


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the time_reading program")
    parser.add_argument("sequence", type=Path, help="a folder that pufe wrote")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()

    files = sorted([*options.sequence.glob("k*/S.mtx*"), *options.sequence.glob("k*/H_loc*.mtx*")])
    if not files:
        sys.exit(f"{options.sequence} has no k*/S.mtx or k*/H_loc*.mtx")
    gigabytes = sum(len(file.read_bytes()) for file in files) / 1e9  # this also caches them
    scipy.io.mmread(files[0])  # loads the module whose threads are to be limited

    ours, theirs = [], []
    for _ in range(options.repeats):
        our_seconds, our_bits = run_hybridpc(options.program, files, options.threads)
        their_seconds, their_bits = run_scipy(files, options.threads)
        if our_bits != their_bits:
            sys.exit("hybridpc and SciPy read different values")
        ours.append(our_seconds)
        theirs.append(their_seconds)

    print(f"{len(files)} files, {gigabytes:.2f} GB, {options.threads} threads, the same bits")
    for name, times in (("hybridpc", ours), (f"SciPy {scipy.__version__}", theirs)):
        seconds = statistics.median(times)
        print(f"{name:14}{seconds:7.2f} s{gigabytes / seconds:7.2f} GB/s")
    print(f"ratio {statistics.median(theirs) / statistics.median(ours):.1f}")


if __name__ == "__main__":
    main()
