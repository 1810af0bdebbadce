#include "dump.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "hybridpc_io.h"
#include "json.h"
#include "support.h"

/* Makes each folder that is followed by a slash in `path`. */
static void make_folders(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            fail(HPC_CANNOT_WRITE, "%s: %s", path, strerror(errno));
        *slash = '/';
    }
}

void dump_begin(const struct settings *settings)
{
    for (int k = 1; k <= settings->kpoints; k++) {
        char *folder = formatted("%s/k%d/", settings->dump, k);
        make_folders(folder);
        free(folder);
    }
    char *manifest = formatted("%s/run.json", settings->dump);
    remove(manifest);
    free(manifest);
}

static void write_matrix(const struct settings *settings, int k, const char *name,
                         const hpc_matrix *matrix)
{
    hpc_io_log log = {0};
    char *path = formatted("%s/k%d/%s.%s", settings->dump, k, name, settings->dump_format);
    hpc_status status = hpc_io_write_matrix(path, matrix, &log);
    if (status != HPC_OK) fail(status, "%s", log.error);
    free(path);
}

void dump_constant_matrices(const struct settings *settings, int k, const struct pencil *pencil)
{
    write_matrix(settings, k, "S", &pencil->S);
    write_matrix(settings, k, "F", &pencil->F);
    write_matrix(settings, k, "G", &pencil->G);
}

void dump_hamiltonian(const struct settings *settings, int k, int step, const struct pencil *pencil)
{
    char name[32];
    snprintf(name, sizeof name, "H_loc_%03d", step);
    write_matrix(settings, k, name, &pencil->H_loc);
}

static void save(const struct settings *settings, const char *name, cJSON *object)
{
    char *path = formatted("%s/%s", settings->dump, name);
    json_save(path, object);
    free(path);
}

static void write_kpoints(const struct settings *settings)
{
    char *path = formatted("%s/kpoints.txt", settings->dump),
         *text = formatted("# kx ky kz weight");
    for (int i = 0; i < settings->kpoints; i++) {
        const double *k = settings->k[i];
        char *longer =
            formatted("%s\n%g %g %g %g", text, k[0], k[1], k[2], 1.0 / settings->kpoints);
        free(text);
        text = longer;
    }
    text_save(path, text);
    free(text);
    free(path);
}

static void write_reference(const struct settings *settings, const struct history *history)
{
    cJSON *reference = json_begin(settings);
    char *source = formatted("hybridpc's %s method to a residual of %g",
                             hpc_method_name(settings->solver.method), settings->solver.tolerance);
    cJSON_AddStringToObject(reference, "source", source);
    free(source);
    cJSON_AddNumberToObject(reference, "n", history->n);
    cJSON *kpoints = cJSON_AddArrayToObject(reference, "eigenvalues");
    for (int k = 0; k < history->kpoints; k++) {
        cJSON *steps = cJSON_CreateArray();
        for (int s = 0; s < history->steps; s++)
            cJSON_AddItemToArray(steps,
                                 cJSON_CreateDoubleArray(history->step[s].solve[k].eigenvalues,
                                                         settings->solver.eigenpairs));
        cJSON_AddItemToArray(kpoints, steps);
    }
    save(settings, "reference.json", reference);
}

static void write_manifest(const struct settings *settings, const struct history *history)
{
    cJSON *run = json_begin(settings);
    cJSON_AddNumberToObject(run, "eigenpairs", settings->states);
    cJSON_AddStringToObject(run, "kpoints", "kpoints.txt");
    cJSON_AddNumberToObject(run, "steps", history->steps);
    static const char *const files[][2] = {
        {"S", "S"}, {"F", "F"}, {"G", "G"}, {"H_loc", "H_loc_{step:03}"}};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        char *template = formatted("k{k}/%s.%s", files[i][1], settings->dump_format);
        cJSON_AddStringToObject(run, files[i][0], template);
        free(template);
    }
    cJSON *v_dif = cJSON_AddArrayToObject(run, "v_dif");
    for (int s = 0; s < history->steps; s++)
        cJSON_AddItemToArray(v_dif, cJSON_CreateNumber(history->step[s].v_dif));
    save(settings, "run.json", run);
}

void dump_finish(const struct settings *settings, const struct history *history)
{
    if (history_totals(history).unconverged_solves > 0 || history->complete == 0)
        fail(HPC_NOT_CONVERGED, "%s is left without run.json, since its reference would be wrong",
             settings->dump);
    write_kpoints(settings);
    write_reference(settings, history);
    write_manifest(settings, history);
}
