#include "summary.h"

#include <stdio.h>

#include "json.h"
#include "support.h"

void summary_print(const struct settings *settings, const struct history *history,
                   double elapsed_seconds)
{
    const struct step_record *last = &history->step[history->steps - 1];
    for (int k = 0; k < history->kpoints; k++) {
        const double *vector = settings->k[k];
        printf("eigenvalues at k = (%g, %g, %g):", vector[0], vector[1], vector[2]);
        for (int i = 0; i < settings->states; i++)
            printf("%s%14.10f", i % 5 ? "" : "\n", last->solve[k].eigenvalues[i]);
        putchar('\n');
    }
    static const char *const verdicts[] = {"not counted", "A STATE WAS MISSED", "complete"};
    struct totals totals = history_totals(history);
    printf("%s after %d step%s; Hp %.2f, La %.2f; spectrum: %s\n",
           history->converged ? "converged" : "not converged", history->steps,
           history->steps == 1 ? "" : "s", totals.Hp, totals.La, verdicts[history->complete + 1]);
    printf("%.1f s; CPU %.1f s, of which the solves took %.1f s\n", elapsed_seconds, cpu_seconds(),
           totals.cpu_seconds);
}

static cJSON *describe_solve(const struct solve_record *solve)
{
    const hpc_report *report = &solve->report;
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "tolerance", report->tolerance);
    cJSON_AddNumberToObject(object, "residual_start", report->residual_start);
    cJSON_AddNumberToObject(object, "residual_end", report->residual_end);
    cJSON_AddNumberToObject(object, "outer_iterations", report->outer_iterations);
    cJSON_AddNumberToObject(object, "inner_iterations", report->inner_iterations);
    cJSON_AddNumberToObject(object, "factorizations", report->factorizations);
    cJSON_AddBoolToObject(object, "converged", report->converged);
    cJSON_AddNumberToObject(object, "cpu_seconds", solve->cpu_seconds);
    cJSON *seconds = cJSON_AddObjectToObject(object, "seconds");
    for (int phase = 0; hpc_phase_name(phase); phase++)
        cJSON_AddNumberToObject(seconds, hpc_phase_name(phase), report->seconds[phase]);
    cJSON_AddItemToObject(object, "eigenvalues",
                          cJSON_CreateDoubleArray(solve->eigenvalues, report->eigenpairs));
    return object;
}

static cJSON *describe_step(const struct step_record *step, int kpoints)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "v_dif", step->v_dif);
    cJSON_AddNumberToObject(object, "fermi_level", step->fermi_level);
    cJSON *solves = cJSON_AddArrayToObject(object, "kpoints");
    for (int k = 0; k < kpoints; k++) cJSON_AddItemToArray(solves, describe_solve(&step->solve[k]));
    return object;
}

void summary_write(const struct settings *settings, const struct history *history,
                   double elapsed_seconds)
{
    struct totals totals = history_totals(history);
    cJSON *summary = json_begin(settings);
    cJSON_AddStringToObject(summary, "method", hpc_method_name(settings->solver.method));
    cJSON_AddNumberToObject(summary, "n", history->n);
    cJSON_AddNumberToObject(summary, "rank", history->rank);
    cJSON_AddNumberToObject(summary, "eigenpairs", settings->states);
    cJSON_AddBoolToObject(summary, "converged", history->converged);
    cJSON_AddItemToObject(summary, "complete",
                          history->complete < 0 ? cJSON_CreateNull()
                                                : cJSON_CreateBool(history->complete));
    cJSON_AddNumberToObject(summary, "Hp", totals.Hp);
    cJSON_AddNumberToObject(summary, "La", totals.La);
    cJSON_AddNumberToObject(summary, "seconds", elapsed_seconds);
    cJSON_AddNumberToObject(summary, "cpu_seconds", cpu_seconds());
    cJSON *steps = cJSON_AddArrayToObject(summary, "steps");
    for (int s = 0; s < history->steps; s++)
        cJSON_AddItemToArray(steps, describe_step(&history->step[s], history->kpoints));
    json_save(settings->summary, summary);
}
