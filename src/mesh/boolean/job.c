#include "mesh/boolean/job.h"

#include "mesh/boolean/bounds.h"
#include "mesh/boolean/exact.h"
#include "mesh/boolean/solid.h"

/* The tolerance is far below what single precision can show and far above the rounding of double precision. It is
 * smaller still for a small operand far from the origin, until rounding leaves no room. */
static void choose_scales(job *j)
{
    body *a = &j->bodies[0], *b = &j->bodies[1];
    j->scale = scale_for(lowest_of(a->low, b->low), highest_of(a->high, b->high));
    double size = 1;
    for (body *each = a; each <= b; each++) {
        each->low = dvec3_scale(each->low, j->scale);
        each->high = dvec3_scale(each->high, j->scale);
        size = MIN(size, largest_lane(dvec3_sub(each->high, each->low)));
    }
    j->centre = dvec3_middle(highest_of(a->low, b->low), lowest_of(a->high, b->high));
    j->tolerance = CLAMP(size * 0x1p-22, 0x1p-42, 0x1p-34);
    j->nudge = MAX(j->tolerance * 0x1p-10, 0x1p-48);
    j->noise = j->nudge / 8;
}

static bool load_body(job *j, body *b, uint32_t first_source)
{
    const boolean_solid *solid = b->solid;
    if (!ARRAY_RESERVE(j->z, &b->faces, solid->triangle_count))
        return false;
    const uint32_t first = j->vertices.count;
    for (uint32_t i = 0; i < solid->vertex_count; i++) {
        const dvec3 position = dvec3_scale(solid_position(solid, i), j->scale);
        j->vertices.items[j->vertices.count++] = (vertex){ position, first + i };
        j->nudged.items[j->nudged.count++] = exact_on_grid(position);
    }
    for (uint32_t i = 0; i < solid->triangle_count; i++) {
        const uint32_t *v = solid->triangles + 3 * (size_t)i;
        if (v[0] != v[1] && v[1] != v[2] && v[2] != v[0])
            b->faces.items[b->faces.count++] = (face){ { first + v[0], first + v[1], first + v[2] }, first_source + i };
    }
    return true;
}

/* A face matters if it can meet the other body, or a ray along +x from within that body's box. */
bool job_build_tree(job *j, int operand)
{
    body *b = &j->bodies[operand];
    box reach = job_box(j, j->bodies[!operand].low, j->bodies[!operand].high);
    reach.high[0] = 1;
    b->tree.nodes.count = 0;
    if (!ARRAY_RESERVE(j->z, &b->tree.nodes, 2 * b->faces.count))
        return false;
    for (uint32_t i = 0; i < b->faces.count; i++) {
        const uint32_t *v = b->faces.items[i].vertices;
        const dvec3 p = job_position(j, v[0]), q = job_position(j, v[1]), r = job_position(j, v[2]);
        const box bounds = job_box(j, lowest_of(lowest_of(p, q), r), highest_of(highest_of(p, q), r));
        if (boxes_overlap(&bounds, &reach) && !tree_add(j->z, &b->tree, bounds, i))
            return false;
    }
    return tree_build(j->z, &b->tree);
}

bool job_start(job *j, zone *z, boolean_operation operation, const boolean_solid *a, const boolean_solid *b)
{
    *j = (job){ .z = z, .operation = operation, .bodies = { { .solid = a }, { .solid = b } } };
    for (int i = 0; i < 2; i++)
        solid_bounds(j->bodies[i].solid, &j->bodies[i].low, &j->bodies[i].high);
    choose_scales(j);
    const size_t count = a->vertex_count + b->vertex_count;
    return ARRAY_RESERVE(z, &j->vertices, count + count / 4) && ARRAY_RESERVE(z, &j->nudged, count) &&
           load_body(j, &j->bodies[0], 0) && load_body(j, &j->bodies[1], a->triangle_count) && job_build_tree(j, 0) &&
           job_build_tree(j, 1);
}

boolean_source job_source(const job *j, uint32_t source)
{
    const uint32_t first_count = j->bodies[0].solid->triangle_count;
    if (source < first_count)
        return (boolean_source){ source, 0, false };
    return (boolean_source){ source - first_count, 1, j->operation == BOOLEAN_DIFFERENCE };
}

attribute_blend job_blend(const job *j, uint32_t source, uint32_t v)
{
    const boolean_source from = job_source(j, source);
    const boolean_solid *solid = j->bodies[from.operand].solid;
    const size_t first = 3 * (size_t)from.triangle;
    attribute_blend blend = { solid->attributes + first * solid->attribute_count, solid->attribute_count };
    dvec3 to[3];
    for (int i = 0; i < 3; i++) {
        to[i] =
            dvec3_sub(dvec3_scale(solid_position(solid, solid->triangles[first + i]), j->scale), job_position(j, v));
        if (dvec3_is_zero(to[i])) {
            blend.weights[i] = 1;
            return blend;
        }
    }
    /* Areas without their signs keep a point that is a hair outside a sliver from being extrapolated. */
    double total = 0;
    for (int i = 0; i < 3; i++)
        total += blend.weights[i] = dvec3_length(dvec3_cross(to[next_corner(i)], to[previous_corner(i)]));
    for (int i = 0; i < 3; i++)
        blend.weights[i] = total > 0 ? blend.weights[i] / total : i == 0;
    return blend;
}

float blended_attribute(const attribute_blend *blend, size_t index)
{
    const float *values = blend->corners + index;
    const double a = values[0], b = values[blend->count], c = values[2 * blend->count];
    return (float)(a == b && b == c ? a : a * blend->weights[0] + b * blend->weights[1] + c * blend->weights[2]);
}
