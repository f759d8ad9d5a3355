/* Each vertex near the cut joins an earlier one within the tolerance, if there is one. The operands' vertices come
 * first, so they stay where they are. */
#include "base/hash.h"
#include "mesh/boolean/bounds.h"
#include "mesh/boolean/job.h"

/* In tolerances: wide enough that a search seldom leaves its cell. */
enum { CELL_SIZE = 32 };

typedef struct cell {
    int64_t x, y, z;
} cell;

/* The odd offset makes everything positive and keeps round numbers away from the cells' walls. */
static cell cell_at(const job *j, dvec3 p, double reach)
{
    const double scale = 1 / (CELL_SIZE * j->tolerance), offset = 1.0 / 3 + reach;
    return (cell){ (int64_t)((p.x + offset) * scale), (int64_t)((p.y + offset) * scale),
                   (int64_t)((p.z + offset) * scale) };
}

static uint64_t hash_cell(cell c)
{
    return hash_add(hash_add(hash_add(0, (uint64_t)c.x), (uint64_t)c.y), (uint64_t)c.z);
}

static uint32_t first_near(const job *j, const hash_index *index, uint32_t v)
{
    const dvec3 p = job_position(j, v);
    const cell low = cell_at(j, p, -j->tolerance), high = cell_at(j, p, j->tolerance);
    for (cell c = low; c.z <= high.z; c.z++)
        for (c.y = low.y; c.y <= high.y; c.y++)
            for (c.x = low.x; c.x <= high.x; c.x++)
                for (hash_probe probe = { .hash = hash_cell(c) }; hash_index_next(index, &probe);)
                    if (probe.position < v &&
                        largest_lane(dvec3_sub(job_position(j, probe.position), p)) <= j->tolerance)
                        v = probe.position;
    return v;
}

bool weld_vertices(job *j)
{
    hash_index index = { 0 };
    for (uint32_t v = 0; v < j->vertices.count; v++) {
        vertex *each = &j->vertices.items[v];
        if (!each->is_near_cut)
            continue;
        each->welded = first_near(j, &index, v);
        if (each->welded == v && !hash_index_add(j->z, &index, hash_cell(cell_at(j, each->position, 0)), v))
            return false;
    }
    zone_free(j->z, index.slots);
    return true;
}
