/* A file in each row's folder says what was baked there and from what. It is removed before a bake and written after
 * it, so a folder that has one is whole. It holds no path or time: a batch may be moved, or checked out afresh. */
#pragma once

#include "cli/bake.h"

/* Covers all that decides the bytes: the recipe as it is set now, what it imports and shows, and the options. */
uint64_t stamp_key(const command *c, const kiln_recipe *recipe, const bake_order *order);

/* Also checks that the files are there, at their sizes. */
bool stamp_is_current(const zone *z, const char *directory, uint64_t key);

bool stamp_remove(zone *z, const char *directory);
bool stamp_write(zone *z, const bake_order *order, uint64_t key);
