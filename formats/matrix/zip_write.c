/* Always ZIP64, so that the largest archives take the path that the tests take. */
#include "matrix/zip.h"

#include <stdio.h>
#include <string.h>

enum { VERSION_64 = 45, FIRST_DATE = 0x21 /* 1980-01-01: equal matrices give equal files */ };

static void put(struct zip *zip, uint64_t value, int count)
{
    unsigned char bytes[sizeof value];
    for (int i = 0; i < count; i++) bytes[i] = (unsigned char)(value >> 8 * i);
    hpc_io_output_write(zip->output, bytes, count);
    zip->written += count;
}

/* A member's local header, or its entry in the central directory. */
static void put_header(struct zip *zip, const struct zip_member *member, bool is_central)
{
    int name_bytes = (int)strlen(member->name), wide_bytes = is_central ? 24 : 16;
    put(zip, is_central ? ZIP_CENTRAL : ZIP_LOCAL, 4);
    if (is_central) put(zip, VERSION_64, 2);
    put(zip, VERSION_64, 2);
    put(zip, 0, 6); /* flags, method, time */
    put(zip, FIRST_DATE, 2);
    put(zip, member->crc, 4);
    put(zip, UINT64_MAX, 8); /* both sizes are in the extra field */
    put(zip, name_bytes, 2);
    put(zip, 4 + wide_bytes, 2);
    if (is_central) {
        put(zip, 0, 6);          /* comment, disk, internal attributes */
        put(zip, 0, 4);          /* external attributes */
        put(zip, UINT32_MAX, 4); /* so is the offset */
    }
    for (int i = 0; i < name_bytes; i++) put(zip, (unsigned char)member->name[i], 1);
    put(zip, ZIP_EXTRA_64, 2);
    put(zip, wide_bytes, 2);
    put(zip, member->bytes, 8);
    put(zip, member->bytes, 8);
    if (is_central) put(zip, member->offset, 8);
}

void hpc_io_begin_member(struct zip *zip, const char *name, int64_t bytes, uint32_t crc)
{
    struct zip_member *member = &zip->members[zip->count++];
    *member = (struct zip_member){.crc = crc, .offset = zip->written, .bytes = bytes};
    snprintf(member->name, sizeof member->name, "%s", name);
    put_header(zip, member, false);
    zip->written += bytes;
}

void hpc_io_end_zip(struct zip *zip)
{
    int64_t start = zip->written;
    for (int i = 0; i < zip->count; i++) put_header(zip, &zip->members[i], true);
    int64_t end = zip->written;

    put(zip, ZIP_END_64, 4);
    put(zip, 44, 8); /* the rest of this record */
    put(zip, VERSION_64, 2);
    put(zip, VERSION_64, 2);
    put(zip, 0, 8); /* disks */
    put(zip, zip->count, 8);
    put(zip, zip->count, 8);
    put(zip, end - start, 8);
    put(zip, start, 8);

    put(zip, ZIP_LOCATOR_64, 4);
    put(zip, 0, 4);
    put(zip, end, 8);
    put(zip, 1, 4); /* disks */

    put(zip, ZIP_END, 4);
    put(zip, 0, 4); /* disks */
    put(zip, zip->count, 2);
    put(zip, zip->count, 2);
    put(zip, end - start, 4);
    put(zip, UINT32_MAX, 4); /* the start is in the ZIP64 record */
    put(zip, 0, 2);          /* comment */
}
