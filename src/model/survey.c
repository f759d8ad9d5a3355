/* Builds a whole model only to find its faults and sizes. */
#include "mesh/edges.h"
#include "mesh/triangulate.h"
#include "model/build.h"
#include "model/builder.h"

typedef struct survey {
    zone *z;
    mesh_summary *summaries;
} survey;

static void include_point(mesh_summary *s, dvec3 p)
{
    s->low = s->vertices ? (dvec3){ MIN(s->low.x, p.x), MIN(s->low.y, p.y), MIN(s->low.z, p.z) } : p;
    s->high = s->vertices ? (dvec3){ MAX(s->high.x, p.x), MAX(s->high.y, p.y), MAX(s->high.z, p.z) } : p;
    s->vertices++;
}

static bool summarise(void *user, uint32_t index, const mesh *m)
{
    const survey *all = user;
    mesh_summary *s = &all->summaries[index];
    mesh_edges edges;
    bool *counted = ZONE_NEW(all->z, bool, m->vertex_count);
    if (!counted || !mesh_find_edges(all->z, m, &edges))
        return false;
    *s = (mesh_summary){ .triangles = mesh_triangle_count(m) };
    s->is_curve = m->face_count && !s->triangles;
    s->is_closed = s->is_curve ? m->curve.closed : true;
    for (uint32_t f = 0; f < m->face_count; f++) {
        if (mesh_sides(m, f) == 2 && !s->is_curve)
            continue;
        s->faces++;
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++) {
            const uint32_t twin = mesh_twin(&edges, c), v = m->vertices[c];
            s->is_closed &= twin != NO_CORNER && m->vertices[twin] != v;
            if (!counted[v])
                include_point(s, m->positions[v]);
            counted[v] = true;
        }
    }
    zone_free(all->z, counted);
    mesh_free_edges(all->z, &edges);
    return true;
}

static bool check_values(builder *b)
{
    kiln_scene scratch = { .zone = zone_open_inside(b->z) };
    bool sound = true;
    for (size_t i = 0; sound && i < b->model->materials.count; i++)
        sound = build_material(b, &b->model->materials.items[i], NULL, &scratch, &(built_material){ 0 });
    for (size_t i = 0; sound && i < b->model->nodes.count; i++)
        sound = build_placement(b, &b->model->nodes.items[i], &(scene_transform){ 0 });
    return zone_close_inside(&scratch.zone, b->z) && sound;
}

/* What a track names, and whether its keys suit that, shows only in the whole scene. */
static void check_rig(builder *b)
{
    if (b->model->joints.count || b->model->clips.count)
        kiln_scene_free(model_build(b->recipe, &(model_options){ .bake = b->options }, &b->z->error));
}

kiln_status model_survey(const kiln_recipe *recipe, const kiln_bake_options *options, mesh_summary *summaries,
                         kiln_error *error)
{
    const size_t count = recipe->graph.model.meshes.count;
    zone z = recipe_call_zone(recipe);
    builder b = { &z, recipe, &recipe->graph.model, *options };
    bool *wanted = ZONE_NEW(&z, bool, count);
    if (wanted && check_values(&b) &&
        build_meshes(&b, memset(wanted, true, count), 1, summarise, &(survey){ &z, summaries }))
        check_rig(&b);
    return zone_close(&z, error);
}
