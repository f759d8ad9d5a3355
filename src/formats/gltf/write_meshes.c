#include "formats/gltf/writer.h"

#include <stdio.h>

static void put_attribute(gltf_writer *w, json_t *attributes, const char *name, gltf_array array)
{
    array.target = GLTF_VERTEX_BUFFER;
    array.bounded = same_text(name, "POSITION");
    if (array.data)
        gltf_put_index(w, attributes, name, gltf_add_accessor(w, array));
}

static void put_numbered(gltf_writer *w, json_t *attributes, const char *name, size_t number, gltf_array array)
{
    char key[32];
    snprintf(key, sizeof key, "%s_%zu", name, number);
    put_attribute(w, attributes, key, array);
}

static gltf_array floats(const scene_primitive *p, const float *data, size_t width)
{
    return (gltf_array){ data, p->vertex_count, width, GLTF_F32 };
}

static const float *clamped_colors(zone *z, const scene_primitive *p)
{
    float *colors = p->colors ? zone_alloc_raw(z, p->vertex_count, sizeof(float[4])) : NULL;
    for (size_t i = 0; colors && i < 4 * (size_t)p->vertex_count; i++)
        colors[i] = CLAMP(p->colors[i], 0, 1);
    return colors;
}

/* Sets in which every weight is zero are left out. */
static void write_influences(gltf_writer *w, json_t *attributes, const scene_primitive *p)
{
    for (size_t set = 0; set < p->influence_count / 4; set++) {
        uint16_t(*joints)[4] = zone_alloc_raw(w->z, p->vertex_count, sizeof *joints);
        float(*weights)[4] = zone_alloc_raw(w->z, p->vertex_count, sizeof *weights);
        bool used = false;
        for (size_t v = 0; joints && weights && v < p->vertex_count; v++) {
            memcpy(joints[v], p->joints + v * p->influence_count + 4 * set, sizeof *joints);
            memcpy(weights[v], p->weights + v * p->influence_count + 4 * set, sizeof *weights);
            used |= weights[v][0] > 0;
        }
        if (!used)
            return;
        put_numbered(w, attributes, "JOINTS", set, (gltf_array){ joints, p->vertex_count, 4, GLTF_U16 });
        put_numbered(w, attributes, "WEIGHTS", set, floats(p, weights[0], 4));
    }
}

static json_t *write_target(gltf_writer *w, const scene_primitive *p, const kiln_morph_target *target)
{
    json_t *json = json_object();
    const float *moves = target->positions ? target->positions : zone_alloc(w->z, p->vertex_count, sizeof(float[3]));
    put_attribute(w, json, "POSITION", floats(p, moves, 3));
    put_attribute(w, json, "NORMAL", floats(p, p->normals ? target->normals : NULL, 3));
    put_attribute(w, json, "TANGENT", floats(p, p->tangents ? target->tangents : NULL, 3));
    return json;
}

static int write_indices(gltf_writer *w, const scene_primitive *p)
{
    gltf_array array = { p->indices, p->index_count, 1, GLTF_U32, GLTF_INDEX_BUFFER };
    if (p->vertex_count <= UINT16_MAX) { /* the index 65535 would mean "restart" */
        uint16_t *narrow = ZONE_NEW(w->z, uint16_t, p->index_count);
        for (size_t i = 0; narrow && i < p->index_count; i++)
            narrow[i] = (uint16_t)p->indices[i];
        array.data = narrow;
        array.type = GLTF_U16;
    }
    return gltf_add_accessor(w, array);
}

static json_t *write_primitive(gltf_writer *w, const scene_primitive *p, uint32_t target_count)
{
    json_t *json = json_object(), *attributes = gltf_child(w, json, "attributes");
    put_attribute(w, attributes, "POSITION", floats(p, p->positions, 3));
    put_attribute(w, attributes, "NORMAL", floats(p, p->normals, 3));
    put_attribute(w, attributes, "TANGENT", floats(p, p->normals ? p->tangents : NULL, 4));
    for (size_t set = 0; set < SCENE_UV_SETS; set++)
        put_numbered(w, attributes, "TEXCOORD", set, floats(p, p->uvs[set], 2));
    put_attribute(w, attributes, "COLOR_0", floats(p, clamped_colors(w->z, p), 4));
    write_influences(w, attributes, p);
    gltf_put_index(w, json, "indices", write_indices(w, p));
    if (p->material != SCENE_NONE)
        gltf_put_index(w, json, "material", gltf_write_material(w, p->material));
    for (uint32_t t = 0; t < target_count; t++)
        gltf_append(w, json, "targets", write_target(w, p, &p->targets[t]));
    return json;
}

int gltf_write_mesh(gltf_writer *w, int index)
{
    if (w->meshes[index])
        return w->meshes[index] - 1;
    const scene_mesh *mesh = &w->scene->meshes.items[index];
    json_t *json = gltf_named(w, mesh->name);
    for (uint32_t i = 0; i < mesh->primitive_count; i++)
        gltf_append(w, json, "primitives", write_primitive(w, &mesh->primitives[i], mesh->target_count));
    gltf_put_numbers(w, json, "weights", mesh->weights, NULL, mesh->target_count);
    for (uint32_t t = 0; mesh->target_names && t < mesh->target_count; t++)
        gltf_append(w, gltf_child(w, json, "extras"), "targetNames",
                    json_string(mesh->target_names[t] ? mesh->target_names[t] : ""));
    w->meshes[index] = 1 + gltf_append(w, w->root, "meshes", json);
    return w->meshes[index] - 1;
}
