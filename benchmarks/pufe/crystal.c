#include "crystal.h"

#include <string.h>

static const struct crystal crystals[] = {
    {
        .name = "cual",
        .scale = 5.8,
        .vectors = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
        .species = {&copper, &aluminium},
        .position = {{0, 0, 0}, {0.5, 0.5, 0.5}},
        .kpoints = 1,
        .eigenpairs = 10,
        .extra_vectors = 10,
        .shift = -0.3,
    },
    {
        .name = "cual-triclinic",
        .scale = 5.7,
        .vectors = {{1, 0.02, -0.04}, {0.06, 1.05, -0.08}, {0.1, -0.12, 1.1}},
        .species = {&copper, &aluminium},
        .position = {{0.01, 0.02, 0.03}, {0.51, 0.47, 0.55}},
        .kpoints = 2,
        .k = {{0, 0, 0}, {0.12, -0.24, 0.37}},
        .eigenpairs = 8,
        .extra_vectors = 4,
        .shift = -0.3,
    },
    {
        .name = "ceal",
        .scale = 5.75,
        .vectors = {{1, 0.02, -0.04}, {0.01, 0.98, 0.03}, {0.03, -0.06, 1.09}},
        .species = {&cerium, &aluminium},
        .position = {{0.01, 0.02, 0.03}, {0.51, 0.47, 0.55}},
        .kpoints = 2,
        .k = {{0, 0, 0}, {0.12, -0.24, 0.37}},
        .eigenpairs = 22,
        .extra_vectors = 3,
        .shift = -1.0,
    },
};

const struct crystal *crystal_named(const char *name)
{
    for (size_t i = 0; i < sizeof crystals / sizeof *crystals; i++)
        if (strcmp(name, crystals[i].name) == 0) return &crystals[i];
    return NULL;
}
