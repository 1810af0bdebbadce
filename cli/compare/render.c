#include "render.h"

#include "../report/markup.h"

static const char *const outcome_names[] = {
    [OUTCOME_OK] = "ok",
    [OUTCOME_BETTER] = "better",
    [OUTCOME_SKIPPED] = "not judged",
    [OUTCOME_REGRESSION] = "REGRESSION",
    [OUTCOME_ERROR] = "ERROR",
};

typedef void text_writer(FILE *out, const char *text);

static const char *headline(const struct verdict *verdict)
{
    if (verdict_count(verdict, OUTCOME_ERROR) > 0) return "cannot compare";
    return verdict_count(verdict, OUTCOME_REGRESSION) > 0 ? "regression" : "no regression";
}

static void put_lines(FILE *out, const struct lines *lines, const char *prefix, text_writer *put)
{
    for (int i = 0; i < lines->count && i < MOST_LINES; i++) {
        fputs(prefix, out);
        put(out, lines->text[i]);
        fputc('\n', out);
    }
    if (lines->count > MOST_LINES)
        fprintf(out, "%sand %lld more\n", prefix, (long long)lines->count - MOST_LINES);
}

/* Everything below the table: the faults, then the notes. */
static void put_findings(FILE *out, const struct verdict *verdict, text_writer *put)
{
    int64_t count = verdict->notes.count;
    for (int i = 0; i < verdict->check_count; i++) {
        put_lines(out, &verdict->checks[i].faults, "- ", put);
        count += verdict->checks[i].faults.count;
    }
    put_lines(out, &verdict->notes, "- note, ", put);
    if (count > 0) fputc('\n', out);
}

static void put_paths(FILE *out, const struct verdict *verdict, text_writer *put)
{
    put(out, verdict->current_path);
    fputs(" against ", out);
    put(out, verdict->baseline_path);
}

static void put_text_row(FILE *out, const struct check *check, const char *outcome)
{
    fprintf(out, "%-22s %10s %10s %10s %10s%s%s\n", check->name, check->baseline, check->current,
            check->change, check->limit, *outcome ? "  " : "", outcome);
}

void render_text(FILE *out, const struct verdict *verdict)
{
    static const struct check header = {
        .name = "", .baseline = "baseline", .current = "new", .change = "change", .limit = "limit"};
    put_paths(out, verdict, put_plain);
    fputs("\n\n", out);
    put_text_row(out, &header, "");
    for (int i = 0; i < verdict->check_count; i++)
        put_text_row(out, &verdict->checks[i], outcome_names[verdict->checks[i].outcome]);
    fputc('\n', out);
    put_findings(out, verdict, put_plain);
    put_plain(out, verdict->name);
    fprintf(out, ": %s\n", headline(verdict));
}

void render_markdown(FILE *out, const struct verdict *verdict)
{
    fputs("### ", out);
    put_markdown(out, verdict->name);
    fprintf(out, ": %s\n\nComparing ", headline(verdict));
    put_paths(out, verdict, put_markdown);
    fputs(".\n\n| check | baseline | new | change | limit | verdict |\n"
          "| --- | ---: | ---: | ---: | ---: | --- |\n",
          out);
    for (int i = 0; i < verdict->check_count; i++) {
        const struct check *check = &verdict->checks[i];
        const char *stress = check->faults.count > 0 ? "**" : "";
        fprintf(out, "| %s | %s | %s | %s | %s | %s%s%s |\n", check->name, check->baseline,
                check->current, check->change, check->limit, stress, outcome_names[check->outcome],
                stress);
    }
    fputc('\n', out);
    put_findings(out, verdict, put_markdown);
}

static void put_test_case(FILE *out, const char *suite, const struct check *check)
{
    fputs("    <testcase classname=\"", out);
    put_xml(out, suite);
    fprintf(out, "\" name=\"%s\" time=\"0\">", check->name);
    if (check->outcome == OUTCOME_SKIPPED) fputs("<skipped/>", out);
    if (check->faults.count > 0) {
        const char *element = check->outcome == OUTCOME_ERROR ? "error" : "failure";
        fprintf(out, "<%s type=\"%s\" message=\"", element, outcome_names[check->outcome]);
        put_xml(out, check->faults.text[0]);
        fputs("\">", out);
        put_lines(out, &check->faults, "", put_xml);
        fprintf(out, "</%s>", element);
    }
    fputs("</testcase>\n", out);
}

void render_junit(FILE *out, const struct verdict *verdict)
{
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"", out);
    put_xml(out, verdict->name);
    fprintf(out, "\" tests=\"%d\" failures=\"%d\" errors=\"%d\" skipped=\"%d\" time=\"0\">\n",
            verdict->check_count, verdict_count(verdict, OUTCOME_REGRESSION),
            verdict_count(verdict, OUTCOME_ERROR), verdict_count(verdict, OUTCOME_SKIPPED));
    for (int i = 0; i < verdict->check_count; i++)
        put_test_case(out, verdict->name, &verdict->checks[i]);
    fputs("    <system-out>", out);
    put_lines(out, &verdict->notes, "", put_xml);
    fputs("</system-out>\n  </testsuite>\n</testsuites>\n", out);
}
