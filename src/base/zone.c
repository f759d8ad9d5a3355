#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for madvise */
#include "base/zone.h"

#include "base/c_locale.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#if defined(__linux__)
#include <sys/mman.h>
#endif

/* AddressSanitizer knows only malloc's blocks. So it is told of the slack around ours, and small things share none. */
#if defined(ADDRESS_SANITIZER)
#include <sanitizer/asan_interface.h>
#define READS_HEADERS __attribute__((no_sanitize("address")))
enum { SHARES_BLOCKS = false };
#else
#define ASAN_POISON_MEMORY_REGION(memory, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(memory, size) ((void)0)
#define READS_HEADERS
enum { SHARES_BLOCKS = true };
#endif

enum { ALIGNMENT = 64, KEEP_BLOCK_SIZE = 16 * 1024, HUGE_PAGE = 2 << 20 };

/* Sits directly before the memory it describes. */
struct zone_block {
    zone_block *previous, *next;
    void *allocation;
    size_t size;
};

static void *allocate_with_malloc(void *user, size_t size)
{
    (void)user;
    return malloc(size);
}

static void release_with_free(void *user, void *block, size_t size)
{
    (void)user;
    (void)size;
    free(block);
}

static uint64_t or_default(uint64_t value, uint64_t fallback)
{
    return value ? value : fallback;
}

zone zone_open(const kiln_allocator *allocator, const kiln_limits *limits)
{
    const kiln_limits asked = limits ? *limits : (kiln_limits){ 0 };
    zone z = {
        .allocator = { allocate_with_malloc, release_with_free, NULL },
        .limits = {
            .memory = or_default(asked.memory, UINT64_C(4) << 30),
            .file_size = or_default(asked.file_size, 256 << 20),
            .nodes = or_default(asked.nodes, 250000),
            .nesting = or_default(asked.nesting, 512),
            .instructions = or_default(asked.instructions, 1000000),
            .pixels = or_default(asked.pixels, 1 << 28),
            .work = or_default(asked.work, UINT64_C(10000000000000)),
            .faces = or_default(asked.faces, 16000000),
        },
    };
    if (allocator && allocator->allocate)
        z.allocator = *allocator;
    return z;
}

zone zone_open_inside(const zone *parent)
{
    zone z = { .allocator = parent->allocator, .limits = parent->limits, .warner = parent->warner };
    z.used = z.peak = parent->used;
    return z;
}

static void *block_memory(zone_block *block)
{
    return block + 1;
}

kiln_status zone_close(zone *z, kiln_error *error)
{
    while (z->blocks)
        zone_free(z, block_memory(z->blocks));
    z->spare_size = 0;
    if (error && zone_failed(z))
        *error = z->error;
    return z->error.status;
}

bool zone_close_inside(zone *z, zone *parent)
{
    parent->peak = MAX(parent->peak, z->peak);
    return zone_close(z, zone_first_error(parent)) == KILN_OK;
}

/* Faulting in a raster 4 KiB at a time takes longer than most filters do, so large blocks from malloc go on huge pages.
 */
static bool wants_huge_pages(const zone *z, size_t size)
{
#if defined(MADV_HUGEPAGE)
    return size >= HUGE_PAGE && z->allocator.allocate == allocate_with_malloc;
#else
    (void)z;
    (void)size;
    return false;
#endif
}

static void advise_huge_pages(void *memory, size_t size)
{
#if defined(MADV_HUGEPAGE)
    madvise(memory, size / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)memory;
    (void)size;
#endif
}

READS_HEADERS void *zone_alloc_raw(zone *z, size_t count, size_t size)
{
    const uint64_t limit = MIN(z->limits.memory, SIZE_MAX / 2);
    size_t total;
    if (__builtin_mul_overflow(count, size, &total) || total > limit ||
        (total += sizeof(zone_block) + ALIGNMENT) + z->used > limit) {
        zone_fail(z, KILN_OVER_LIMIT, "this needs at least %.4g MB of memory, over the \"memory\" limit of %.4g MB",
                  ((double)count * (double)size + (double)z->used) / (1 << 20), (double)limit / (1 << 20));
        return NULL;
    }
    const bool huge = wants_huge_pages(z, count * size);
    /* The gap before a huge page is never touched, so it is not counted. */
    char *allocation = z->allocator.allocate(z->allocator.user, total + (huge ? HUGE_PAGE : 0));
    if (!allocation) {
        zone_fail(z, KILN_NO_MEMORY, "out of memory: %zu more bytes were refused", total);
        return NULL;
    }
    char *memory = allocation + sizeof(zone_block);
    memory += -(uintptr_t)memory % (huge ? HUGE_PAGE : ALIGNMENT);
    if (huge)
        advise_huge_pages(memory, count * size);
    zone_block *block = (zone_block *)(void *)memory - 1;
    *block = (zone_block){ .next = z->blocks, .allocation = allocation, .size = total };
    if (z->blocks)
        z->blocks->previous = block;
    z->blocks = block;
    z->used += total;
    z->peak = MAX(z->peak, z->used);
    ASAN_POISON_MEMORY_REGION(&block->allocation, (size_t)(memory - (char *)&block->allocation)); /* not the links */
    ASAN_POISON_MEMORY_REGION(memory + count * size,
                              (size_t)(allocation - memory) + total + (huge ? HUGE_PAGE : 0) - count * size);
    return memory;
}

void *zone_alloc(zone *z, size_t count, size_t size)
{
    void *memory = zone_alloc_raw(z, count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

READS_HEADERS void zone_free(zone *z, void *memory)
{
    if (!memory)
        return;
    const zone_block block = ((zone_block *)memory)[-1];
    *(block.previous ? &block.previous->next : &z->blocks) = block.next;
    if (block.next)
        block.next->previous = block.previous;
    z->used -= block.size;
    ASAN_UNPOISON_MEMORY_REGION(block.allocation, block.size);
    if (z->allocator.release)
        z->allocator.release(z->allocator.user, block.allocation, block.size);
}

void *zone_keep(zone *z, size_t count, size_t size)
{
    size_t total;
    if (!SHARES_BLOCKS || __builtin_mul_overflow(count, size, &total) || total > KEEP_BLOCK_SIZE / 4)
        return zone_alloc(z, count, size);
    total = (MAX(total, 1) + 7) / 8 * 8;
    if (total > z->spare_size) {
        char *block = zone_alloc(z, KEEP_BLOCK_SIZE, 1);
        if (!block)
            return NULL;
        z->spare = block;
        z->spare_size = KEEP_BLOCK_SIZE;
    }
    z->spare += total;
    z->spare_size -= total;
    return z->spare - total;
}

bool zone_expect_malloc(zone *z, size_t size)
{
    void *volatile block = malloc(size); /* or the compiler would drop both calls */
    const bool given = block != NULL;
    free(block);
    return given || zone_fail(z, KILN_NO_MEMORY, "out of memory: %zu more bytes were refused", size);
}

char *zone_keep_text(zone *z, const char *text, size_t length)
{
    char *copy = zone_keep(z, length + 1, 1);
    return copy && length ? memcpy(copy, text, length) : copy;
}

char *zone_format(zone *z, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)c_vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = zone_keep(z, size, 1);
    if (text) {
        va_start(arguments, format);
        c_vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}
