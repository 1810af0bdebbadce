/* Hands k-points to ranks as they fall free, and spreads the word when one fails.
 *
 * Every rank solves, the leader too, so each has a thread that only passes messages. A worker's
 * rank sends ASK and gets KPOINT; FAILED makes the leader send STOP to all; DONE is answered by
 * BYE, after which nothing is in flight. Results travel through the shared output folder.
 */
#ifndef CLI_MPI_DISPATCH_H
#define CLI_MPI_DISPATCH_H

#include "../solve/job.h"

enum tag { TAG_ASK, TAG_KPOINT, TAG_FAILED, TAG_STOP, TAG_DONE, TAG_BYE, TAG_LAPS };

/* Between these two, no other MPI call may be made. */
void dispatch_begin(struct job *job);
void dispatch_end(void);

int dispatch_next_kpoint(struct job *job, int finished);

#endif
