#include "ops/op.h"

/* In the order that the manual lists them. */
#define FAMILIES(X)                                                                                                    \
    X(ops_coordinates)                                                                                                 \
    X(ops_solid_noise)                                                                                                 \
    X(ops_tiling_noise)                                                                                                \
    X(ops_shapes)                                                                                                      \
    X(ops_paving)                                                                                                      \
    X(ops_threads)                                                                                                     \
    X(ops_scatter)                                                                                                     \
    X(ops_reaction_diffusion)                                                                                          \
    X(ops_pictures)                                                                                                    \
    X(ops_lookup_tables)                                                                                               \
    X(ops_arithmetic)                                                                                                  \
    X(ops_tone)                                                                                                        \
    X(ops_color)                                                                                                       \
    X(ops_distortion)                                                                                                  \
    X(ops_raster_filters)                                                                                              \
    X(ops_distance)                                                                                                    \
    X(ops_relief)                                                                                                      \
    X(ops_code)                                                                                                        \
    X(ops_blend)                                                                                                       \
    X(ops_grid_filters)

#define DECLARE(family) extern const op_family family;
#define POINT_AT(family) &(family),

FAMILIES(DECLARE)

const op_family *op_family_at(size_t index)
{
    static const op_family *const families[] = { FAMILIES(POINT_AT) };
    return index < COUNT_OF(families) ? families[index] : NULL;
}

const op_def *op_at(size_t index)
{
    const op_family *family;
    for (size_t i = 0; (family = op_family_at(i)); i++) {
        if (index < family->count)
            return &family->ops[index];
        index -= family->count;
    }
    return NULL;
}

const op_def *op_find(const char *name)
{
    const op_family *family;
    for (size_t i = 0; (family = op_family_at(i)); i++)
        for (const op_def *def = family->ops; def < family->ops + family->count; def++)
            if (same_text(def->name, name) || (def->alias && same_text(def->alias, name)))
                return def;
    return NULL;
}
