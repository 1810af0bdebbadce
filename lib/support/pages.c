#include "support/pages.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

size_t hpc_page_bytes(void) { return (size_t)sysconf(_SC_PAGESIZE); }

struct pages hpc_take_pages(struct arena *arena, size_t count, size_t size)
{
    const size_t page = hpc_page_bytes(), whole = count / (page / size) + 1;
    char *at = hpc_take(arena, whole + 1, page);
    atomic_size_t *retired = hpc_take(arena, whole, sizeof *retired);
    if (!at || !retired) return (struct pages){0};
    at += -(uintptr_t)at & (page - 1);
#ifdef MADV_NOHUGEPAGE
    madvise(at, whole * page, MADV_NOHUGEPAGE);
#endif
    madvise(at, whole * page, MADV_DONTNEED); /* calloc may have written its zeros */
    return (struct pages){at, page, retired};
}

/* Whether bytes `begin` to `end` were the last of that page to be in use. */
static bool empties(const struct pages *p, size_t page, size_t begin, size_t end)
{
    const size_t low = page * p->page_bytes, high = low + p->page_bytes;
    const size_t bytes = (end < high ? end : high) - (begin > low ? begin : low);
    return atomic_fetch_add(&p->retired[page], bytes) + bytes == p->page_bytes;
}

void hpc_retire(const struct pages *p, const void *from, size_t bytes)
{
    if (bytes == 0) return;
    const size_t begin = (const char *)from - p->at, end = begin + bytes;
    size_t first = begin / p->page_bytes, beyond = (end - 1) / p->page_bytes + 1;
    if (beyond - first > 1 && !empties(p, beyond - 1, begin, end)) beyond--;
    if (!empties(p, first, begin, end)) first++;
    if (first < beyond)
        madvise(p->at + first * p->page_bytes, (beyond - first) * p->page_bytes, MADV_DONTNEED);
}

void hpc_discard(void *at, size_t bytes)
{
    const size_t page = hpc_page_bytes(), skipped = -(uintptr_t)at & (page - 1);
    if (at && bytes >= skipped + page)
        madvise((char *)at + skipped, (bytes - skipped) / page * page, MADV_DONTNEED);
}
