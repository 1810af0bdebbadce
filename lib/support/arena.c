#include "support/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { LINE = 64, PAGE = 4096, HUGE_PAGE = 2 << 20 };

struct allocation {
    struct allocation *older;
};

static char *align_up(char *at, size_t alignment)
{
    return at + (-(uintptr_t)at & (alignment - 1));
}

/* First touching a factor in small pages takes a tenth as long as computing it. */
static void prefer_huge_pages(char *at, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE) madvise(align_up(at, PAGE), bytes - PAGE, MADV_HUGEPAGE);
#else
    (void)at, (void)bytes;
#endif
}

void *hpc_take(struct arena *arena, size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2)
        arena->failed = true;
    if (arena->failed) return NULL;
    size_t alignment = bytes >= HUGE_PAGE ? HUGE_PAGE : LINE;
    struct allocation *allocation = calloc(1, sizeof *allocation + alignment + bytes + LINE);
    if (!allocation) {
        arena->failed = true;
        return NULL;
    }
    allocation->older = arena->newest;
    arena->newest = allocation;
    arena->bytes += bytes;
    char *at = align_up((char *)(allocation + 1), alignment);
    prefer_huge_pages(at, bytes);
    return at;
}

void hpc_release(struct arena *arena)
{
    while (arena->newest) {
        struct allocation *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
    *arena = (struct arena){0};
}
