#include "display.h"

#include "../terminal.h"

#include <math.h>
#include <unistd.h>

enum { BAR_WIDTH = 30, SHOWN_KPOINTS = 8, SHOWN_EIGENVALUES = 50, EIGENVALUES_PER_LINE = 5 };

static const char *plural(int64_t count) { return count == 1 ? "" : "s"; }

static void display_progress(const struct job *job)
{
    /* A rank sees only its own share of the steps. */
    if (!isatty(STDERR_FILENO) || job->ranks > 1) return;
    long long done = job->steps_resumed + job->steps_done, all = selected_steps(&job->selection);
    char bar[BAR_WIDTH + 1] = "", time_left[40] = "", line[160];
    for (int i = 0; i < BAR_WIDTH; i++) bar[i] = i < BAR_WIDTH * done / all ? '#' : '.';
    if (job->steps_done > 0) {
        double per_step = (now() - job->stopwatch.start) / (double)job->steps_done;
        long seconds = lround(ceil(per_step * (double)(all - done)));
        snprintf(time_left, sizeof time_left, ", %ld:%02ld left", seconds / 60, seconds % 60);
    }
    snprintf(line, sizeof line, "[%s] %lld of %lld steps%s", bar, done, all, time_left);
    show_status_line(line);
}

void display_heading(const struct job *job)
{
    if (job->settings.quiet || job->rank != 0) return;
    const struct selection *selection = &job->selection;
    int steps = selection->last_step - selection->first_step + 1;
    int threads = job->settings.options.threads;
    if (*job->info.name) {
        print_text(stdout, job->info.name);
        putchar('\n');
    }
    printf("%d k-point%s, %d step%s; ", selection->count, plural(selection->count), steps,
           plural(steps));
    if (job->ranks > 1) printf("%d ranks of ", job->ranks);
    printf("%d thread%s, %s kernels", threads, plural(threads), job->settings.options.kernels);
    if (job->plan.workers > 1) printf(", %d k-points at once", job->plan.workers);
    if (job->steps_resumed > 0)
        printf("\nresuming after %lld finished step%s", (long long)job->steps_resumed,
               plural(job->steps_resumed));
    printf("\n\n    k  step  residual before     after  outer  inner   seconds\n");
    fflush(stdout);
    display_progress(job);
}

static const char *remark_on(const hpc_io_step *step)
{
    const hpc_report *report = step->report;
    if (!report->converged) return "  NOT CONVERGED";
    if (step->replaced) return "  solved again: a state had been missed";
    if (step->solved_again) return "  solved again: confirmed";
    if (report->method == HPC_METHOD_DENSE) return "  dense";
    if (report->missed_states > 0) return "  complete, after finding a missed state";
    return report->complete == 1 ? "  complete" : "";
}

void display_step(const struct job *job, const hpc_io_step *step)
{
    if (job->settings.quiet) return;
    const hpc_report *report = step->report;
    char before[16] = "-";
    if (report->method != HPC_METHOD_DENSE)
        snprintf(before, sizeof before, "%.1e", report->residual_start);
    show_status_line("");
    printf("%5d %5d %16s %9.1e %6d %6d %9.3f%s\n", step->k, step->step, before,
           report->residual_end, report->outer_iterations, report->inner_iterations, step->seconds,
           remark_on(step));
    fflush(stdout);
    display_progress(job);
}

static void display_eigenvalues(const hpc_io_step *step)
{
    int m = step->report->eigenpairs, shown = m < SHOWN_EIGENVALUES ? m : SHOWN_EIGENVALUES;
    double largest = fmax(fabs(step->eigenvalues[0]), fabs(step->eigenvalues[m - 1]));
    bool fixed_point = largest >= 1e-2 && largest < 1e4;
    printf("\neigenvalues of k-point %d at step %d (n = %d, %s):", step->k, step->step,
           step->report->n, step->report->is_complex ? "complex" : "real");
    for (int i = 0; i < shown; i++) {
        if (i % EIGENVALUES_PER_LINE == 0) putchar('\n');
        printf(fixed_point ? " %14.8f" : " %14.7e", step->eigenvalues[i]);
    }
    putchar('\n');
    if (shown < m) printf("    and %d more\n", m - shown);
}

void display_summary(struct job *job)
{
    if (job->settings.quiet) return;
    show_status_line("");
    const struct selection *selection = &job->selection;
    for (int i = 0; i < selection->count && i < SHOWN_KPOINTS; i++) {
        const hpc_io_step *last =
            hpc_io_results_find(job->results, selection->kpoints[i], selection->last_step);
        if (last) display_eigenvalues(last);
    }
    int more = selection->count - SHOWN_KPOINTS;
    if (more > 0) printf("\nand %d more k-point%s in eigenvalues.csv\n", more, plural(more));

    hpc_io_totals totals = {.size = sizeof totals};
    hpc_io_results_totals(job->results, &totals);
    double seconds[ACTIVITY_COUNT];
    stopwatch_read(&job->stopwatch, seconds);
    printf("\nHp %.2f outer iterations per step, La %.2f inner ones per outer iteration and pair\n",
           totals.Hp, totals.La);
    printf("%.2f s solving, %.2f s reading, %.2f s writing\nresults in ", seconds[SOLVING],
           seconds[READING], seconds[WRITING]);
    print_text(stdout, job->settings.out);
    putchar('\n');
}
