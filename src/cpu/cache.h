/* Keeps rasters and checkpoints from one bake to the next, under the hash of the expression that made them.
 * When it is full, what has gone unused for the most bakes leaves first. */
#pragma once

#include "cpu/raster.h"
#include "ir/plan.h"

/* Starts a bake. What the planner recalls through the memory stays until the next one starts. */
ir_memory cache_begin(kiln_cache *cache);

/* The texels of a raster that was recalled. */
void *cache_find(const kiln_cache *cache, uint64_t key, ir_margin margin);

/* Memory for a raster that is about to be made, or NULL if there is no room. It can be recalled once committed. */
void *cache_reserve(kiln_cache *cache, const ir_planned_raster *planned);
void cache_commit(kiln_cache *cache, const void *texels);
