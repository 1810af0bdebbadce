#include "matrix/section.h"

#include "matrix/checksum.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { DEFLATE_BEST_RATIO = 1032 };

struct inflater {
    z_stream stream;
    int64_t packed_left;
    unsigned char packed[1 << 16];
};

static bool is_loaded(const struct hpc_io_input *input)
{
    return input->compression != HPC_IO_PLAIN || input->file_bytes < 0;
}

hpc_status hpc_io_whole_file(struct reading *r, struct section *file)
{
    hpc_status status = is_loaded(&r->input) ? hpc_io_input_peek(&r->input, SIZE_MAX) : HPC_OK;
    int64_t length = is_loaded(&r->input) ? (int64_t)r->input.ahead_end : r->input.file_bytes;
    *file = (struct section){.reading = r, .name = "the file", .left = length};
    return status;
}

hpc_status hpc_io_part_of(const struct section *file, int64_t offset, int64_t length,
                          struct section *part)
{
    *part = (struct section){.reading = file->reading, .name = file->name};
    if (offset < 0 || length < 0 || offset > file->left || length > file->left - offset)
        return hpc_io_refuse(file->reading, 0,
                             "truncated or corrupt: it has %" PRId64 " bytes, but needs %" PRId64
                             " at byte %" PRId64,
                             file->left, length, offset);
    part->offset = offset;
    part->left = length;
    return HPC_OK;
}

hpc_status hpc_io_inflate_section(struct section *section, int64_t length)
{
    if (length < 0 || length / DEFLATE_BEST_RATIO > section->left)
        return hpc_io_refuse(section->reading, 0,
                             "corrupt: %s cannot unpack from %" PRId64 " bytes to %" PRId64,
                             section->name, section->left, length);
    struct inflater *inflater = section->inflater = calloc(1, sizeof *inflater);
    if (!inflater || inflateInit2(&inflater->stream, -MAX_WBITS) != Z_OK)
        return out_of_memory(section->reading);
    inflater->packed_left = section->left;
    section->left = length;
    return HPC_OK;
}

void hpc_io_close_section(struct section *section)
{
    if (section->inflater) inflateEnd(&section->inflater->stream);
    free(section->inflater);
    section->inflater = NULL;
}

hpc_status hpc_io_expect(const struct section *section, int64_t count, int item_bytes)
{
    if (count >= 0 && count <= section->left / item_bytes && count <= MAX_ENTRIES) return HPC_OK;
    return hpc_io_refuse(section->reading, 0,
                         "truncated or corrupt: %s has %" PRId64 " bytes left, too few for %" PRId64
                         " more items of size %d",
                         section->name, section->left, count, item_bytes);
}

static hpc_status fetch(struct section *section, unsigned char *to, size_t bytes)
{
    const struct hpc_io_input *input = &section->reading->input;
    for (size_t done = 0; done < bytes;) {
        ssize_t count = (ssize_t)bytes;
        if (is_loaded(input))
            memcpy(to, (const char *)input->ahead.data + section->offset, bytes);
        else
            count = pread(input->descriptor, to + done, bytes - done, section->offset);
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0)
            return hpc_io_refuse(section->reading, 0, "cannot read: %s",
                                 count ? strerror(errno) : "the file was truncated meanwhile");
        done += (size_t)count;
        section->offset += count;
    }
    return HPC_OK;
}

static hpc_status fetch_inflated(struct section *section, unsigned char *to, size_t bytes)
{
    struct inflater *inflater = section->inflater;
    z_stream *stream = &inflater->stream;
    stream->next_out = to;
    stream->avail_out = (uInt)bytes;
    while (stream->avail_out) {
        if (stream->avail_in == 0) {
            int64_t room = sizeof inflater->packed;
            stream->next_in = inflater->packed;
            stream->avail_in = (uInt)(inflater->packed_left < room ? inflater->packed_left : room);
            inflater->packed_left -= stream->avail_in;
            hpc_status status = fetch(section, inflater->packed, stream->avail_in);
            if (status != HPC_OK) return status;
        }
        int result = inflate(stream, Z_NO_FLUSH);
        if (result == Z_MEM_ERROR) return out_of_memory(section->reading);
        if (result != Z_OK && (result != Z_STREAM_END || stream->avail_out))
            return hpc_io_refuse(section->reading, 0, "corrupt: %s cannot be unpacked: %s",
                                 section->name, stream->msg ? stream->msg : "it ends too early");
    }
    return HPC_OK;
}

hpc_status hpc_io_take(struct section *section, void *to, size_t bytes)
{
    hpc_status status = hpc_io_expect(section, (int64_t)bytes, 1);
    if (status != HPC_OK) return status;
    status = section->inflater ? fetch_inflated(section, to, bytes) : fetch(section, to, bytes);
    section->left -= (int64_t)bytes;
    if (status == HPC_OK && section->wants_crc)
        section->crc = hpc_io_crc32(section->crc, to, bytes);
    return status;
}
