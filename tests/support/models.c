#include "support/models.h"

#include "mesh/space.h"

static void add_triangle(model_facts *facts, const kiln_part *part, const uint32_t *indices)
{
    dvec3 p[3];
    for (int corner = 0; corner < 3; corner++) {
        const float *position = part->positions + 3 * (size_t)indices[corner];
        p[corner] = dvec3_load(position);
        for (int axis = 0; axis < 3; axis++) {
            facts->box[axis] = fmin(facts->box[axis], position[axis]);
            facts->box[3 + axis] = fmax(facts->box[3 + axis], position[axis]);
        }
    }
    facts->triangles++;
    facts->area += dvec3_length(dvec3_cross(dvec3_sub(p[1], p[0]), dvec3_sub(p[2], p[0]))) / 2;
    facts->volume += dvec3_dot(p[0], dvec3_cross(p[1], p[2])) / 6;
}

model_facts facts_of_model(const kiln_recipe *recipe, const char *mesh)
{
    kiln_error error;
    kiln_scene *scene = kiln_build(recipe, &(kiln_build_options){ .mesh = mesh, .threads = 2 }, &error);
    require(scene, "%s: %s: %s", mesh, error.node, error.message);
    model_facts facts = { .box = { INFINITY, INFINITY, INFINITY, -INFINITY, -INFINITY, -INFINITY } };
    for (size_t i = 0; i < kiln_part_count(scene); i++) {
        const kiln_part part = kiln_part_at(scene, i);
        for (size_t first = 0; first < part.index_count; first += 3)
            add_triangle(&facts, &part, part.indices + first);
    }
    kiln_scene_free(scene);
    return facts;
}
