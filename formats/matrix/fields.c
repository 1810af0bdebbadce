#include "matrix/fields.h"

#include "common/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { TOKEN_BYTES = 1200 }; /* holds any double, written out in full */
static const char DIGITS[] = "0123456789";

static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r'; }

static int separator_length(const char *text)
{
    switch (*text) {
    case ' ':
    case '\t':
    case '\r':
    case '\f':
    case ',':
    case ';':
    case '"':
    case '\x1A': /* DOS's end of file */
    case '\xA0': /* a no-break space, in Latin-1 ... */ return 1;
    case '\xC2': return text[1] == '\xA0' ? 2 : 0; /* ... and in UTF-8 */
    default: return 0;
    }
}

const char *hpc_io_skip_separators(const char *text)
{
    for (int length; (length = separator_length(text));) text += length;
    return text;
}

/* A comment needs a gap before it, or Windows' 1.#INF would pass for 1. */
static bool ends_token(const char *p)
{
    return *p == '\n' || *p == '(' || *p == ')' || separator_length(p);
}

static bool reject(struct fields *f, const char *token, const char *cause)
{
    if (token)
        snprintf(f->problem, sizeof f->problem, "\"%.40s\" %s", token, cause);
    else
        snprintf(f->problem, sizeof f->problem, "%s", cause);
    return false;
}

static bool end_line(struct fields *f)
{
    f->saw_comment = *f->next != '\n';
    if (f->in_parentheses) return reject(f, NULL, "a parenthesis is not closed");
    if (f->saw_tight_comma && f->saw_other_gap && !f->saw_point)
        return reject(f, NULL, "a comma within a number; write decimal points, and no grouping");
    return false;
}

/* Moves to the next token; false if there is none. */
static bool cross_gap(struct fields *f)
{
    const char *gap = f->next;
    bool has_comma = false;
    while (*f->next != '\n' && ends_token(f->next)) {
        char c = *f->next;
        if (c == '(' || c == ')') {
            if (f->in_parentheses == (c == '(')) return reject(f, NULL, "a stray parenthesis");
            if (c == ')' && f->enclosed == 1)
                return reject(f, NULL,
                              "one number in parentheses; if it is negative, write a minus");
            f->enclosed = 0;
            f->in_parentheses = c == '(';
            f->saw_parentheses = true;
            note_deviation(f->deviations, PARENTHESES, f->line);
        } else if (!is_blank(c) && !f->in_parentheses) {
            note_deviation(f->deviations, ODD_SEPARATOR, f->line);
        }
        has_comma |= c == ',';
        f->next += c == '\xC2' ? 2 : 1;
    }
    if (*f->next == '\n' || starts_comment(*f->next)) return end_line(f);
    if (f->started && !f->in_parentheses) {
        f->saw_tight_comma |= has_comma && f->next == gap + 1;
        f->saw_other_gap |= !has_comma;
    }
    f->enclosed++;
    return f->started = true;
}

static bool copy_token(struct fields *f, char token[TOKEN_BYTES])
{
    int length = 0;
    for (; !ends_token(f->next); f->next++) {
        if (*f->next == '\0')
            return reject(f, NULL, "a NUL byte: the file is corrupt, or not text");
        if (length == TOKEN_BYTES - 2) return reject(f, NULL, "a word too long to be a number");
        bool is_minus_sign = f->next[0] == '\xE2' && f->next[1] == '\x88' && f->next[2] == '\x92';
        token[length++] = is_minus_sign ? '-' : *f->next;
        if (is_minus_sign) f->next += 2;
    }
    token[length] = '\0';
    return true;
}

static bool explain(struct fields *f, const char *token, const char *end)
{
    const char *word = token + (*token == '-' || *token == '+');
    if (strncasecmp(word, "nan", 3) == 0 || strncasecmp(word, "inf", 3) == 0 || strstr(word, ".#"))
        return reject(f, token, "is not a finite number");
    if (strstr(token, "**"))
        return reject(f, token, "is a number that did not fit its Fortran field, and is lost");
    if (end && (*end == '-' || *end == '+' || *end == '.'))
        return reject(f, token, "is not a number; if fields touch, write them wider");
    return reject(f, token, "is not a number");
}

/* Fortran drops the letter from an exponent of three digits, and only then. */
static bool lacks_exponent_letter(const char *token, const char *end)
{
    return (*end == '-' || *end == '+') && strspn(end + 1, DIGITS) == 3 && end[1] != '0' &&
           end[4] == '\0' && strchr(token, '.') && !strpbrk(token, "eEdDqQ");
}

static bool parse_token(struct fields *f, char *token)
{
    const char *end = hpc_io_parse_number(token, &f->value);
    if (end && lacks_exponent_letter(token, end)) {
        char *sign = token + (end - token);
        memmove(sign + 1, sign, sizeof "-100");
        *sign = 'e';
        end = hpc_io_parse_number(token, &f->value);
        note_deviation(f->deviations, EXPONENT_WITHOUT_LETTER, f->line);
    }
    if (!end || *end) return explain(f, token, end);
    if (!isfinite(f->value)) return reject(f, token, "is too large to be a finite double");
    if (strpbrk(token, "dDqQ")) note_deviation(f->deviations, FORTRAN_EXPONENT, f->line);
    f->saw_point |= strchr(token, '.') != NULL;
    return true;
}

/* Takes the r of r*value, and returns the rest. */
static char *take_repeat_count(struct fields *f, char *token)
{
    size_t digits = strspn(token, DIGITS);
    double count = 0;
    if (digits == 0 || digits > 12 || token[digits] != '*' || token[digits + 1] == '*' ||
        !hpc_io_parse_number(token, &count) || count < 1)
        return token;
    f->repeats = (int64_t)count - 1;
    note_deviation(f->deviations, REPEAT_COUNT, f->line);
    return token + digits + 1;
}

/* The two numbers of r*(re,im) alternate: each repeat brings back the one before the latest. */
static bool read_repeated_pair(struct fields *f)
{
    int64_t pairs = f->repeats + 1;
    char token[TOKEN_BYTES];
    if (!cross_gap(f) || !copy_token(f, token) || !parse_token(f, token)) return false;
    double re = f->value;
    if (!cross_gap(f) || !copy_token(f, token) || !parse_token(f, token)) return false;
    if (*hpc_io_skip_separators(f->next) != ')') return false;
    f->other = f->value;
    f->value = re;
    f->repeats = 2 * pairs - 1;
    return true;
}

bool hpc_io_next_field(struct fields *f)
{
    if (f->repeats > 0) {
        double latest = f->value;
        f->value = f->other;
        f->other = latest;
        f->repeats--;
        return true;
    }
    char token[TOKEN_BYTES];
    if (!cross_gap(f) || !copy_token(f, token)) return false;
    char *number = take_repeat_count(f, token);
    if (*number == '\0' && *f->next == '(')
        return read_repeated_pair(f) || reject(f, token, "is not followed by (re,im)");
    if (*number == '\0') return reject(f, token, "has no value to repeat");
    if (!parse_token(f, number)) return false;
    f->other = f->value;
    return true;
}

int hpc_io_all_fields(struct fields *fields, double *numbers, int capacity)
{
    int count = 0;
    for (; count < 1000 && hpc_io_next_field(fields); count++)
        if (count < capacity) numbers[count] = fields->value;
    return count;
}
