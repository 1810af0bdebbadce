"""The numbers that the text of Cai, Bai, Pask and Sukumar's paper states."""

# Table 1: enrichment radius -> n, condition number of H, condition number of S
CONDITIONING = {
    0.0: (1512, 7.4e2, 3.0e3),
    1.0: (1532, 6.5e7, 3.5e8),
    2.0: (1685, 3.3e8, 3.3e9),
    3.0: (2112, 5.6e9, 6.2e10),
    4.0: (2518, 3.0e10, 4.5e11),
}
NEAR_NULL_RADIUS, NEAR_NULL_DIMENSION, NEAR_NULL_NORM = 1.0, 20, 1e-4

# system, mesh, radius -> n, nonlocal rank
SIZES = {
    ("cual", 12, 4.0): (20226, 19),
    ("ceal", 8, 2.5): (7116, 26),
    ("ceal", 12, 2.5): (23795, 26),
}

CUAL_EIGENVALUES = (
    -0.1987515094,
    0.3604669213,
    0.3604669241,
    0.3604669358,
    0.3755287169,
    0.3755287473,
    0.5721570004,
    0.8464957683,
    0.8464958151,
    0.8464958184,
)

CEAL_STEPS = 23
HP_RANGE, LA_RANGE = (2, 6), (0, 4)

# Time by step, for m = 50 and m = 200
TIME_RATIO = 3.73
PRECONDITIONING_SHARE = 0.60
PRODUCTS_SHARE = (0.20, 0.15)
OTHER_SHARE = 0.20
FACTORIZATION_SHARE = (0.03, 0.007)

# method -> CPU hours, the step after which the SCF stagnates
RIVALS = {
    "global": (11.4, 9),
    "local": (138.6, 17),
    "paper": (1.3, None),
}
RIVALS_HP, RIVALS_LA = 3.0, 2.3
