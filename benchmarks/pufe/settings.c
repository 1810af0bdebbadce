#include "settings.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mesh.h"
#include "support.h"

static const char usage[] =
    "usage: pufe SYSTEM MESH RADIUS [options]\n"
    "\n"
    "Runs a partition-of-unity finite-element Kohn-Sham SCF to v_dif <= 1e-5.\n"
    "\n"
    "  SYSTEM              cual, cual-triclinic or ceal\n"
    "  MESH                elements along each axis of the two-atom cell\n"
    "  RADIUS              of the enrichment, in Bohr; 0 for plain finite elements\n"
    "\n"
    "  --repeat A,B,C      a supercell of A x B x C cells\n"
    "  --k N, --gamma      keep only the system's k-point N, or only the first, which is Gamma\n"
    "  --eigenpairs M      default: the paper's, times the number of cells\n"
    "  --quadrature Q      Gauss points along an element's edge; default: 56 / MESH, at least 7\n"
    "  --steps N           stop after N steps at the latest\n"
    "\n"
    "  --method M          hybrid (default), paper, global, local, dense or auto\n"
    "  --tolerance X       of every solve; default: it follows v_dif, or is 1e-9 with --dump\n"
    "  --extra-vectors M0, --shift X, --max-outer N, --max-inner N, --verify WHEN\n"
    "                      as for hybridpc solve\n"
    "\n"
    "  --dump DIR          write the sequence, with run.json and reference.json\n"
    "  --dump-format F     mtx (default), mtx.gz, mtx.zst or npz\n"
    "  --summary FILE      write residuals, counts and times by step as JSON\n";

enum { DEFAULT_STEPS = 60, MAX_REPEAT = 64, MAX_ELEMENTS = 1 << 20 };

static double number(const char *name, const char *text, double low, double high)
{
    char *end;
    double value = strtod(text, &end);
    if (end == text || *end || !(value >= low && value <= high))
        fail(HPC_BAD_INPUT, "%s must be a number from %g to %g, not '%s'", name, low, high, text);
    return value;
}

static int whole_number(const char *name, const char *text, int low, int high)
{
    char *end;
    long value = strtol(text, &end, 10);
    if (end == text || *end || value < low || value > high)
        fail(HPC_BAD_INPUT, "%s must be a whole number from %d to %d, not '%s'", name, low, high,
             text);
    return (int)value;
}

static int choice(const char *name, const char *text, const char *(*name_of)(int))
{
    char known[128] = "";
    for (int i = 0; name_of(i); i++) {
        if (strcmp(text, name_of(i)) == 0) return i;
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "", name_of(i));
    }
    fail(HPC_BAD_INPUT, "%s must be one of %s, not '%s'", name, known, text);
}

static const char *dump_format_name(int index)
{
    static const char *const names[] = {"mtx", "mtx.gz", "mtx.zst", "npz", NULL};
    return names[index];
}

static void parse_repeat(const char *text, int repeat[3])
{
    const char *next = text;
    for (int a = 0; a < 3; a++) {
        char *end;
        long value = strtol(next, &end, 10);
        if (value < 1 || value > MAX_REPEAT || *end != (a < 2 ? ',' : '\0'))
            fail(HPC_BAD_INPUT, "--repeat must be A,B,C, each from 1 to %d, not '%s'", MAX_REPEAT,
                 text);
        repeat[a] = (int)value;
        next = end + 1;
    }
}

static void keep_kpoint(struct settings *settings, int number)
{
    settings->kpoints = 1;
    settings->k = &settings->crystal->k[number - 1];
}

static void parse_option(struct settings *s, const char *name, const char *value)
{
    const int many = 1000000;
    if (!*value) fail(HPC_BAD_INPUT, "%s was given an empty value", name);
    if (strcmp(name, "--repeat") == 0) {
        parse_repeat(value, s->repeat);
    } else if (strcmp(name, "--quadrature") == 0) {
        s->order = whole_number(name, value, 4, MAX_ORDER);
    } else if (strcmp(name, "--k") == 0) {
        keep_kpoint(s, whole_number(name, value, 1, s->crystal->kpoints));
    } else if (strcmp(name, "--eigenpairs") == 0) {
        s->states = whole_number(name, value, 1, many);
    } else if (strcmp(name, "--steps") == 0) {
        s->max_steps = whole_number(name, value, 1, 999);
        s->steps_given = true;
    } else if (strcmp(name, "--method") == 0) {
        s->solver.method = choice(name, value, hpc_method_name);
    } else if (strcmp(name, "--verify") == 0) {
        s->solver.verify = choice(name, value, hpc_verify_name);
    } else if (strcmp(name, "--tolerance") == 0) {
        s->solver.tolerance = number(name, value, 1e-16, 1);
        s->fixed_tolerance = true;
    } else if (strcmp(name, "--extra-vectors") == 0) {
        s->solver.extra_vectors = whole_number(name, value, 0, many);
    } else if (strcmp(name, "--shift") == 0) {
        s->solver.shift = number(name, value, -many, many);
    } else if (strcmp(name, "--max-outer") == 0) {
        s->solver.max_outer = whole_number(name, value, 1, many);
    } else if (strcmp(name, "--max-inner") == 0) {
        s->solver.max_inner = whole_number(name, value, 1, many);
    } else if (strcmp(name, "--dump-format") == 0) {
        s->dump_format = dump_format_name(choice(name, value, dump_format_name));
    } else if (strcmp(name, "--dump") == 0) {
        s->dump = value;
    } else if (strcmp(name, "--summary") == 0) {
        s->summary = value;
    } else {
        fail(HPC_BAD_INPUT, "unknown option '%s'; see pufe --help", name);
    }
}

static void apply_defaults(struct settings *s)
{
    const struct crystal *crystal = s->crystal;
    int cells = s->repeat[0] * s->repeat[1] * s->repeat[2], method = s->solver.method;
    if (cells * pow(s->divisions, 3) > MAX_ELEMENTS)
        fail(HPC_BAD_INPUT, "MESH and --repeat give more than %d elements", MAX_ELEMENTS);
    double electrons = cells * (crystal->species[0]->charge + crystal->species[1]->charge);
    if (s->states == 0) s->states = cells * crystal->eigenpairs;
    if (2 * s->states <= electrons)
        fail(HPC_BAD_INPUT, "--eigenpairs must be above %g, to hold %g electrons", electrons / 2,
             electrons);
    s->solver.eigenpairs = s->states + (s->dump ? REFERENCE_EXTRA : 0);
    if (s->dump && !s->fixed_tolerance) {
        s->solver.tolerance = 1e-9; /* so that the sequence does not depend on the solver */
        s->fixed_tolerance = true;
    }
    if (method == HPC_METHOD_PAPER || method == HPC_METHOD_GLOBAL || method == HPC_METHOD_LOCAL) {
        if (s->solver.extra_vectors < 0) s->solver.extra_vectors = cells * crystal->extra_vectors;
        if (isnan(s->solver.shift)) s->solver.shift = crystal->shift;
    }
}

struct settings settings_parse(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            fputs(usage, stdout);
            exit(0);
        }
    if (argc < 4) fail(HPC_BAD_INPUT, "SYSTEM, MESH and RADIUS are needed\n%s", usage);

    struct settings s = {.repeat = {1, 1, 1}, .max_steps = DEFAULT_STEPS, .dump_format = "mtx"};
    s.crystal = crystal_named(argv[1]);
    if (!s.crystal)
        fail(HPC_BAD_INPUT, "SYSTEM must be cual, cual-triclinic or ceal, not '%s'", argv[1]);
    s.divisions = whole_number("MESH", argv[2], 2, 100);
    s.order = mesh_default_order(s.divisions);
    s.radius = number("RADIUS", argv[3], 0, orbital_reach);
    s.kpoints = s.crystal->kpoints;
    s.k = s.crystal->k;
    hpc_options_init(&s.solver, sizeof s.solver);
    s.solver.method = HPC_METHOD_HYBRID;
    for (int i = 4; i < argc; i++) {
        const char *name = argv[i];
        if (strcmp(name, "--gamma") == 0)
            keep_kpoint(&s, 1);
        else if (++i < argc)
            parse_option(&s, name, argv[i]);
        else
            fail(HPC_BAD_INPUT, "'%s' is unknown or lacks its value; see pufe --help", name);
    }
    apply_defaults(&s);
    return s;
}
