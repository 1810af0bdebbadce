#include "matrix/lines.h"

#include "common/text.h"

#include <string.h>

enum { HEADER_STEP = 4096 };

hpc_status hpc_io_start_lines(struct lines *lines, struct reading *r, struct hpc_io_buffer *room)
{
    if (!hpc_io_reserve(room, BLOCK_BYTES, 1)) return out_of_memory(r);
    *lines = (struct lines){.reading = r, .held = room->data};
    const char *encoding;
    hpc_status status = hpc_io_decode_text(&r->input, SIZE_MAX, &encoding);
    if (status == HPC_OK) status = hpc_io_input_peek(&r->input, HEADER_STEP);
    if (status != HPC_OK) return status;
    if (encoding) note_deviation(&r->deviations, MARKED_OR_WIDE_TEXT, 0);
    const char *head = r->input.ahead.data;
    size_t length = r->input.ahead_end;
    lines->bare_carriage_returns =
        length && !memchr(head, '\n', length) && memchr(head, '\r', length - 1);
    if (lines->bare_carriage_returns) note_deviation(&r->deviations, BARE_CARRIAGE_RETURNS, 0);
    return HPC_OK;
}

static void remember_tail(struct lines *lines, const char *text, size_t length)
{
    size_t fresh = length < TAIL_BYTES ? length : TAIL_BYTES;
    size_t kept = lines->tail_length < TAIL_BYTES - fresh ? lines->tail_length : TAIL_BYTES - fresh;
    memmove(lines->tail, lines->tail + lines->tail_length - kept, kept);
    memcpy(lines->tail + kept, text + length - fresh, fresh);
    lines->tail_length = kept + fresh;
    lines->tail[lines->tail_length] = '\0';
}

/* Adds to the *length bytes of `text`, which begin a line, until there are `wanted`. */
static hpc_status fill(struct lines *lines, char *text, size_t *length, size_t wanted)
{
    if (lines->at_end) return HPC_OK;
    char *fresh = text + *length;
    size_t got;
    hpc_status status = hpc_io_input_read(&lines->reading->input, fresh, wanted - *length, &got);
    if (status != HPC_OK) return status;
    for (size_t i = 0; lines->bare_carriage_returns && i < got; i++)
        if (fresh[i] == '\r') fresh[i] = '\n';
    remember_tail(lines, fresh, got);
    *length += got;
    lines->at_end = *length < wanted;
    lines->last_line_open = lines->at_end && *length && text[*length - 1] != '\n';
    if (lines->last_line_open) text[(*length)++] = '\n';
    return HPC_OK;
}

hpc_status hpc_io_take_line(struct lines *lines, const char **line)
{
    *line = NULL;
    const char *newline;
    while (!(newline = memchr(lines->held + lines->start, '\n', lines->end - lines->start))) {
        if (lines->at_end) return HPC_OK;
        lines->end -= lines->start;
        memmove(lines->held, lines->held + lines->start, lines->end);
        lines->start = 0;
        if (lines->end == BLOCK_BYTES)
            return hpc_io_refuse(lines->reading, lines->count + 1,
                                 "longer than the limit of %d bytes", BLOCK_BYTES);
        size_t wanted = lines->end + HEADER_STEP;
        hpc_status status =
            fill(lines, lines->held, &lines->end, wanted < BLOCK_BYTES ? wanted : BLOCK_BYTES);
        if (status != HPC_OK) return status;
    }
    *line = lines->held + lines->start;
    lines->start = (size_t)(newline + 1 - lines->held);
    lines->count++;
    return HPC_OK;
}

void hpc_io_unread_line(struct lines *lines, const char *line)
{
    lines->start = (size_t)(line - lines->held);
    lines->count--;
}

hpc_status hpc_io_take_block(struct lines *lines, char *block, size_t *length)
{
    size_t filled = lines->end - lines->start;
    memcpy(block, lines->held + lines->start, filled);
    hpc_status status = fill(lines, block, &filled, BLOCK_BYTES);
    size_t whole = filled;
    while (whole > 0 && block[whole - 1] != '\n') whole--;
    if (whole == 0) whole = filled;
    lines->start = 0;
    lines->end = filled - whole;
    memcpy(lines->held, block + whole, lines->end);
    memset(block + whole, 0, BLOCK_PADDING);
    *length = status == HPC_OK ? whole : 0;
    return status;
}
