/* A zone owns the memory of one piece of work, holds its limits and keeps its first error.
 *
 * Closing a zone frees all that is still allocated in it, so a failure path is just `return false`.
 * A zone belongs to one thread; workers get their memory before they start. */
#pragma once

#include "base/common.h"
#include "kiln/kiln.h"

typedef struct zone_block zone_block;

/* Where warnings go. With { 0 } they are dropped. */
typedef struct warner {
    void (*warn)(void *user, const kiln_error *warning);
    void *user;
} warner;

typedef struct zone {
    kiln_allocator allocator;
    kiln_limits limits; /* defaults filled in */
    kiln_error error;
    warner warner;     /* set while files are read; a zone inside this one has it too */
    size_t used, peak; /* bytes */
    zone_block *blocks;
    char *spare; /* what zone_keep has left of its current block */
    size_t spare_size;
} zone;

/* Where in the input something is, for errors. All fields may be zero. */
typedef struct place {
    int line, column;
    const char *node;
} place;

/* Either argument may be NULL. A zone may be copied, as long as only one copy is used from then on. */
zone zone_open(const kiln_allocator *allocator, const kiln_limits *limits);
/* A zone for temporary work, limited to the memory its parent has left. */
zone zone_open_inside(const zone *parent);
/* Frees everything and returns the zone's status. Copies a failure to *error unless that is NULL. */
kiln_status zone_close(zone *z, kiln_error *error);
/* Closes a zone from zone_open_inside and hands its error and peak to the parent. True if it had not failed. */
bool zone_close_inside(zone *z, zone *parent);

/* All of these return NULL once they have recorded why. Blocks are aligned to 64 bytes. */
void *zone_alloc(zone *z, size_t count, size_t size); /* zeroed */
void *zone_alloc_raw(zone *z, size_t count, size_t size);
void zone_free(zone *z, void *memory); /* accepts NULL */

/* For many small things that live until the zone closes: zeroed, aligned to 8 bytes, not for zone_free. */
void *zone_keep(zone *z, size_t count, size_t size);
char *zone_keep_text(zone *z, const char *text, size_t length);
char *zone_format(zone *z, const char *format, ...) PRINTF_LIKE(2);

/* Fails unless malloc has this much to give, for use before a call into a library that a refusal would crash. */
bool zone_expect_malloc(zone *z, size_t size);

#define ZONE_NEW(z, type, count) ((type *)zone_alloc(z, count, sizeof(type)))
#define ZONE_KEEP(z, type, count) ((type *)zone_keep(z, count, sizeof(type)))

static inline bool zone_failed(const zone *z)
{
    return z->error.status != KILN_OK;
}

/* Fills *error (which may be NULL), replacing control characters so that a message is safe to print. */
void error_set(kiln_error *error, kiln_status status, place where, const char *format, ...) PRINTF_LIKE(4);

void zone_warn(const zone *z, place where, const char *format, ...) PRINTF_LIKE(3);

static inline kiln_error *zone_first_error(zone *z)
{
    return zone_failed(z) ? NULL : &z->error;
}

/* Gives the zone's error a place if it has none yet: for callers that know more than what they called. */
void zone_locate(zone *z, place where);

/* For a zone that outlives a failed call: hands its error, if any, to the zone of the call. */
void zone_move_error(zone *from, zone *to);

/* Refuses a caller's struct whose `reserved` is not zero, so that no working program has leftovers there. */
bool reserved_is_zero(const uint64_t *reserved, size_t count, kiln_error *error);
#define RESERVED_IS_ZERO(given, error) reserved_is_zero((given)->reserved, COUNT_OF((given)->reserved), error)

/* Record an error unless the zone already has one, and give false. They are macros so that analysers see that. */
#define zone_fail_at(z, status, where, ...) zone_false((error_set(zone_first_error(z), status, where, __VA_ARGS__), 0))
#define zone_fail(z, status, ...) zone_fail_at(z, status, (place){ 0 }, __VA_ARGS__)

static inline bool zone_false(int ignored)
{
    (void)ignored;
    return false;
}
