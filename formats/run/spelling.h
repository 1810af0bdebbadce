#ifndef FORMATS_SPELLING_H
#define FORMATS_SPELLING_H

/* How many letters must be changed, added or dropped to turn one word into the other. Case does
 * not count, nor does anything beyond 63 letters. */
int hpc_io_spelling_distance(const char *a, const char *b);

#endif
