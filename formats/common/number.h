/* Doubles to and from text, exactly and whatever the locale. */
#ifndef FORMATS_NUMBER_H
#define FORMATS_NUMBER_H

#include <stdint.h>

/* Reads [sign] digits [. digits] [exponent], correctly rounded; the exponent's letter is E, D or Q
 * in either case. Returns where the number ends, or NULL if `text` does not begin with one.
 * "nan" and "inf" are not numbers here, but one that is too large gives an infinity. */
const char *hpc_io_parse_number(const char *text, double *value);

/* Room for any number below, with its NUL. */
enum { HPC_IO_NUMBER_BYTES = 32 };

/* Each returns the end of what it wrote, where it leaves a NUL. Doubles read back exactly;
 * those that are not finite are written "nan", "inf" and "-inf". */

/* As few of 15 to 17 digits as will do, laid out as %g does: 0.1, 1e-08, 22. */
char *hpc_io_print_number(char *text, double value);
/* Always 17 digits, laid out as %.16e does, and several times quicker. */
char *hpc_io_print_scientific(char *text, double value);
char *hpc_io_print_integer(char *text, uint64_t value);

#endif
