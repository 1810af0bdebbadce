#include "verdict.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

struct check *verdict_add_check(struct verdict *verdict, const char *name)
{
    assert(verdict->check_count < MOST_CHECKS);
    struct check *check = &verdict->checks[verdict->check_count++];
    check->name = name;
    return check;
}

int verdict_count(const struct verdict *verdict, enum outcome outcome)
{
    int count = 0;
    for (int i = 0; i < verdict->check_count; i++) count += verdict->checks[i].outcome == outcome;
    return count;
}

__attribute__((format(printf, 2, 0))) static void add_line(struct lines *lines, const char *format,
                                                           va_list arguments)
{
    if (lines->count < MOST_LINES)
        vsnprintf(lines->text[lines->count], LINE_BYTES, format, arguments);
    lines->count++;
}

void verdict_note(struct verdict *verdict, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_line(&verdict->notes, format, arguments);
    va_end(arguments);
}

void check_fail(struct check *check, enum outcome outcome, const char *format, ...)
{
    check->outcome = outcome;
    va_list arguments;
    va_start(arguments, format);
    add_line(&check->faults, format, arguments);
    va_end(arguments);
}
