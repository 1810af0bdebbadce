/* Opens the output folder, afresh or to resume. */
#ifndef CLI_SOLVE_FOLDER_H
#define CLI_SOLVE_FOLDER_H

#include "../feeder.h"
#include "job.h"

/* Sets job->results. The leader goes first, and refuses a checkpoint of other input. */
hpc_status open_folder(struct job *job, struct feeder *feeder, hpc_io_log *log);

#endif
