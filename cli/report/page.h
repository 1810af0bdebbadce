/* The report: one HTML page about one or more runs. A colour always stands for a run. */
#ifndef CLI_PAGE_H
#define CLI_PAGE_H

#include "run.h"

#include <stdio.h>

enum { MOST_RUNS = 26 }; /* each goes by a letter */

struct page {
    FILE *out;
    int run_count;
    struct run runs[MOST_RUNS];
};

void write_page(const struct page *page);

/* Its parts, from top to bottom. */
void write_style(const struct page *page);
void write_overview(const struct page *page);
void write_convergence(const struct page *page);
void write_iterations(const struct page *page);
void write_costs(const struct page *page);
void write_spectrum(const struct page *page);
void write_tables(const struct page *page);

/* What the parts are built from. Titles and captions are HTML. */
enum { ALL_RUNS = -1 };
void section_begin(const struct page *page, const char *title);
void section_end(const struct page *page);
void figure_begin(const struct page *page, const char *title, int run); /* or ALL_RUNS */
void figure_end(const struct page *page, const char *caption);
void put_legend(const struct page *page, int run); /* or ALL_RUNS */
void put_run_label(const struct page *page, int run);
void put_seconds(FILE *out, double seconds);

/* Whether all runs have one name, which is then the heading. */
bool runs_share_name(const struct page *page);

/* Moves a run's marks sideways within their slot, so that equal values do not hide each other. */
double run_offset(const struct page *page, int run);

#endif
