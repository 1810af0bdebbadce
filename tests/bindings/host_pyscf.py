"""A real PySCF run with hybridpc as its eigensolver."""

import importlib.util
import sys
import unittest

from support import EXAMPLES, printed_rows, run


class Pyscf(unittest.TestCase):
    def test_the_example_reaches_the_energy_of_pyscf(self) -> None:
        if not importlib.util.find_spec("pyscf"):  # Debian has no package of it
            run(sys.executable, "-m", "pip", "install", "pyscf")
        (ours,), (own,) = printed_rows(run(sys.executable, EXAMPLES / "solve_pyscf.py"))
        self.assertAlmostEqual(own, -76.057, places=3)
        self.assertAlmostEqual(ours, own, delta=1e-8)
        print(f"\n{self.id()}: within {abs(ours - own):.1e}")
