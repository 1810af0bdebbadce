#include "settings.h"

#include "../arguments.h"
#include "../options.h"
#include "../terminal.h"

const char solve_help[] =
    "usage: hybridpc solve RUN.json [OPTIONS]\n"
    "       hybridpc solve --H FILE [--S FILE] [--F FILE --G FILE] --eigenpairs M [OPTIONS]\n"
    "\n"
    "Finds the lowest eigenpairs of (H_loc + F G F^H) x = e S x at every step and k-point.\n"
    "\n"
    "results:\n"
    "  --out DIR           where they go (hybridpc-out)\n"
    "  --vectors WHICH     steps whose eigenvectors are written: all, last, none (last)\n"
    "  --resume            go on from the checkpoint in DIR, if there is one\n"
    "  --quiet             print only warnings and errors\n"
    "part of a run:\n"
    "  --k LIST            only these k-points, such as 1,4-6\n"
    "  --steps A:B         only the steps from A to B; either may be left out\n"
    "  --start DIR         start from the eigenvectors of an earlier run\n"
    "in place of what run.json says:\n"
    "  --eigenpairs M      how many of the lowest pairs are wanted\n"
    "  --tolerance X       on the relative residual, at every step\n"
    "  --extra-vectors M0  iterated beside the wanted ones\n"
    "  --shift X           of the global preconditioner\n"
    "solver:\n"
    "  --method NAME       auto, hybrid, paper, global, local, dense (auto)\n"
    "  --verify WHEN       prove that no eigenvalue was missed: auto, all, last, none (auto)\n"
    "  --max-outer N       limit on the outer iterations of a step\n"
    "  --max-inner N       limit on the inner iterations of a pair\n"
    "machine:\n"
    "  --threads N         cores to use (OMP_NUM_THREADS, else all)\n"
    "  --memory SIZE       budget, such as 800M or 4.5G (what the machine or cgroup allows)\n"
    "  --kernels NAME      avx512, avx2, portable (the best that this processor runs)\n"
    "\n"
    "exit status: 0 converged, 1 not converged, 2 bad input, 3 out of memory or cannot write\n";

const char *vectors_name(int vectors)
{
    static const char *const names[] = {"all", "last", "none"};
    return vectors >= VECTORS_ALL && vectors <= VECTORS_NONE ? names[vectors] : NULL;
}

static hpc_status check_problem_is_named(const struct settings *s, hpc_io_log *log)
{
    if (s->manifest && (s->H || s->S || s->F || s->G))
        return fail(log, HPC_BAD_INPUT, "give either %s or --H, --S, --F and --G, not both",
                    s->manifest);
    if (s->manifest) return HPC_OK;
    if (!s->H)
        return fail(log, HPC_BAD_INPUT,
                    "solve needs a run.json, or --H and --eigenpairs; see 'hybridpc solve --help'");
    if (!s->options.eigenpairs) return fail(log, HPC_BAD_INPUT, "--H needs --eigenpairs");
    if (!s->F != !s->G) return fail(log, HPC_BAD_INPUT, "--F and --G go together");
    return HPC_OK;
}

hpc_status parse_settings(int argc, char **argv, int processes, struct settings *s, hpc_io_log *log)
{
    *s = (struct settings){.out = "hybridpc-out", .vectors = VECTORS_LAST};
    hpc_options *o = &s->options;
    *o = blank_options(processes);
    int32_t kernels = 0;
    const struct argument table[] = {
        {"--H", .text = &s->H},
        {"--S", .text = &s->S},
        {"--F", .text = &s->F},
        {"--G", .text = &s->G},
        {"--out", .text = &s->out},
        {"--vectors", .integer = &s->vectors, .choices = vectors_name},
        {"--resume", .flag = &s->resume},
        {"--quiet", .flag = &s->quiet},
        {"--k", .text = &s->kpoints},
        {"--steps", .text = &s->steps},
        {"--start", .text = &s->start},
        {"--eigenpairs", .integer = &o->eigenpairs, .minimum = 1},
        {"--tolerance", .number = &o->tolerance, .positive = true},
        {"--extra-vectors", .integer = &o->extra_vectors, .minimum = 0},
        {"--shift", .number = &o->shift},
        {"--method", .integer = &o->method, .choices = hpc_method_name},
        {"--verify", .integer = &o->verify, .choices = hpc_verify_name},
        {"--max-outer", .integer = &o->max_outer, .minimum = 1},
        {"--max-inner", .integer = &o->max_inner, .minimum = 1},
        {"--threads", .integer = &o->threads, .minimum = 1, .maximum = MOST_THREADS},
        {"--memory", .bytes = &s->memory},
        {"--kernels", .integer = &kernels, .choices = hpc_kernels_name},
        {0}};
    hpc_status status = parse_arguments(argc, argv, table, &s->manifest, 1, log);
    if (status != HPC_OK) return status;
    o->kernels = hpc_kernels_name(kernels);
    return check_problem_is_named(s, log);
}
