#include "selection.h"

#include "../terminal.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>

static bool take_number(const char **text, long *number)
{
    if (!isdigit((unsigned char)**text)) return false;
    char *end;
    *number = strtol(*text, &end, 10);
    *text = end;
    return true;
}

/* "A", "A:B", "A:" or ":B", within 1 to `most`. "A-B" is the same as "A:B". */
static bool take_range(const char **text, int most, int *first, int *last)
{
    long from = 1, to = most;
    bool has_start = take_number(text, &from);
    if (**text == ':' || (**text == '-' && has_start)) {
        ++*text;
        take_number(text, &to);
    } else {
        to = has_start ? from : 0;
    }
    if (from < 1 || from > to || to > most) return false;
    *first = (int)from;
    *last = (int)to;
    return true;
}

static bool mark_kpoints(const char *list, int most, int *marks)
{
    for (;; list++) {
        int first, last;
        if (!take_range(&list, most, &first, &last)) return false;
        for (int k = first; k <= last; k++) marks[k - 1] = 1;
        if (*list != ',') return *list == '\0';
    }
}

hpc_status parse_selection(const char *kpoints, const char *steps, const hpc_io_run_info *run,
                           struct selection *selection, hpc_io_log *log)
{
    const char *rest = steps ? steps : ":";
    if (!take_range(&rest, run->steps, &selection->first_step, &selection->last_step) || *rest)
        return fail(log, HPC_BAD_INPUT, "--steps: '%s' is not a range A:B within 1:%d", steps,
                    run->steps);

    int *list = selection->kpoints = calloc(run->kpoints, sizeof *list);
    if (!list) return fail(log, HPC_NO_MEMORY, "out of memory");
    if (!mark_kpoints(kpoints ? kpoints : ":", run->kpoints, list))
        return fail(log, HPC_BAD_INPUT,
                    "--k: '%s' is not a list such as 1,4-6 of k-points from 1 to %d", kpoints,
                    run->kpoints);
    selection->count = 0;
    for (int k = 1; k <= run->kpoints; k++)
        if (list[k - 1]) list[selection->count++] = k;
    return HPC_OK;
}
