/* Writing text that came from a file or a path, so that it stays text wherever it lands. */
#ifndef CLI_MARKUP_H
#define CLI_MARKUP_H

#include <stdio.h>

/* Each writes valid UTF-8 on one line: a control character or a stray byte becomes U+FFFD. */
void put_plain(FILE *out, const char *text);
void put_xml(FILE *out, const char *text); /* for HTML too, and for quoted attributes */
void put_markdown(FILE *out, const char *text);

#endif
