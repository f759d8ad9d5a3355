/* Meshes: attributes, influences, morph targets and triangles. */
#include "formats/gltf/reader.h"

#include <stdio.h>

static const doc *numbered_attribute(const doc *attributes, const char *name, size_t number)
{
    char key[32];
    snprintf(key, sizeof key, "%s_%zu", name, number);
    return doc_get(attributes, key);
}

/* False, with no error, if `reference` is NULL. */
static bool find_attribute(gltf_reader *r, const doc *reference, size_t narrowest, size_t widest, size_t vertex_count,
                           gltf_accessor *found)
{
    return gltf_find_accessor(r, reference, narrowest, widest, found) &&
           (found->count == vertex_count ||
            gltf_fail(r, reference, "accessors[%d] has %zu elements, but POSITION has %zu; they must agree",
                      found->index, found->count, vertex_count));
}

static float *read_attribute(gltf_reader *r, const doc *reference, size_t width, size_t vertex_count, gltf_form form)
{
    gltf_accessor a;
    return find_attribute(r, reference, width, width, vertex_count, &a) ? gltf_floats(r, &a, form) : NULL;
}

static float *read_colors(gltf_reader *r, const doc *reference, size_t vertex_count)
{
    gltf_accessor a;
    float *stored = find_attribute(r, reference, 3, 4, vertex_count, &a) ? gltf_floats(r, &a, GLTF_PLAIN) : NULL;
    if (!stored || a.width == 4)
        return stored;
    float *colors = ZONE_NEW(r->keep, float, 4 * vertex_count);
    for (size_t i = 0; colors && i < 4 * vertex_count; i++)
        colors[i] = i % 4 == 3 ? 1 : stored[i - i / 4];
    return colors;
}

static bool read_influence_set(gltf_reader *r, const doc *attributes, size_t set, scene_primitive *p)
{
    const doc *joint_reference = numbered_attribute(attributes, "JOINTS", set);
    const doc *weight_reference = numbered_attribute(attributes, "WEIGHTS", set);
    if (!joint_reference || !weight_reference)
        return gltf_fail(r, attributes, "JOINTS_%zu and WEIGHTS_%zu must come together", set, set);
    gltf_accessor a;
    const float *weights = read_attribute(r, weight_reference, 4, p->vertex_count, GLTF_PLAIN);
    uint32_t *joints = find_attribute(r, joint_reference, 4, 4, p->vertex_count, &a) ? gltf_integers(r, &a) : NULL;
    if (!weights || !joints)
        return false;
    for (size_t i = 0; i < (size_t)p->vertex_count * 4; i++) {
        if (joints[i] > UINT16_MAX)
            return gltf_fail(r, joint_reference, "joint %u is out of range; glTF numbers joints in 16 bits", joints[i]);
        const size_t at = i / 4 * p->influence_count + set * 4 + i % 4;
        p->joints[at] = (uint16_t)joints[i];
        p->weights[at] = weights[i];
    }
    zone_free(r->keep, joints);
    return true;
}

static bool read_influences(gltf_reader *r, const doc *attributes, scene_primitive *p)
{
    size_t sets = 0;
    while (numbered_attribute(attributes, "JOINTS", sets) || numbered_attribute(attributes, "WEIGHTS", sets))
        sets++;
    if (!sets)
        return true;
    p->influence_count = (uint32_t)sets * 4;
    p->joints = zone_alloc(r->keep, p->vertex_count, p->influence_count * sizeof *p->joints);
    p->weights = zone_alloc(r->keep, p->vertex_count, p->influence_count * sizeof *p->weights);
    for (size_t set = 0; set < sets; set++)
        if (!p->joints || !p->weights || !read_influence_set(r, attributes, set, p))
            return false;
    scene_normalize_influences(p);
    return true;
}

static void read_targets(gltf_reader *r, const doc *targets, scene_primitive *p)
{
    for (size_t i = 0; i < doc_count(targets); i++) {
        const doc *target = doc_at(targets, i);
        p->targets[i].positions = read_attribute(r, doc_get(target, "POSITION"), 3, p->vertex_count, GLTF_PLAIN);
        if (p->normals)
            p->targets[i].normals = read_attribute(r, doc_get(target, "NORMAL"), 3, p->vertex_count, GLTF_PLAIN);
        if (p->tangents)
            p->targets[i].tangents = read_attribute(r, doc_get(target, "TANGENT"), 3, p->vertex_count, GLTF_PLAIN);
    }
}

/* The place in a primitive's list of vertices of one corner of one triangle. */
static size_t corner_position(size_t mode, size_t triangle, size_t corner)
{
    if (mode == GLTF_TRIANGLE_STRIP)
        return triangle + (triangle % 2 && corner ? 3 - corner : corner);
    if (mode == GLTF_TRIANGLE_FAN)
        return corner == 2 ? 0 : triangle + corner + 1;
    return triangle * 3 + corner;
}

static bool read_triangles(gltf_reader *r, const doc *json, size_t mode, scene_primitive *p)
{
    const doc *reference = doc_get(json, "indices");
    gltf_accessor a = { .count = p->vertex_count };
    uint32_t *list = NULL;
    if (reference && (!gltf_find_accessor(r, reference, 1, 1, &a) || !(list = gltf_integers(r, &a))))
        return false;
    for (size_t i = 0; list && i < a.count; i++)
        if (list[i] >= p->vertex_count)
            return gltf_fail(r, reference, "index %u (element %zu) is out of range; the primitive has %u vertices",
                             list[i], i, p->vertex_count);
    const size_t triangles = mode == GLTF_TRIANGLES ? a.count / 3 : MAX(a.count, 2) - 2;
    if ((r->triangle_count += triangles) > MIN(r->keep->limits.faces, UINT32_MAX / 3)) {
        gltf_report(r, KILN_OVER_LIMIT, json, "the mesh has more triangles than the \"faces\" limit of %llu",
                    (unsigned long long)r->keep->limits.faces);
        return false;
    }
    if (!(p->indices = ZONE_NEW(r->keep, uint32_t, triangles * 3)))
        return false;
    p->index_count = (uint32_t)triangles * 3;
    for (size_t i = 0; i < p->index_count; i++) {
        const size_t position = corner_position(mode, i / 3, i % 3);
        p->indices[i] = list ? list[position] : (uint32_t)position;
    }
    zone_free(r->keep, list);
    return true;
}

/* One that has no triangles stays in its mesh, empty, so that the others keep their numbers. */
static bool read_primitive(gltf_reader *r, const doc *json, uint32_t target_count, scene_primitive *p, bool *skipped)
{
    const doc *attributes = gltf_member(r, json, "attributes", DOC_OBJECT), *position = doc_get(attributes, "POSITION");
    const size_t mode = gltf_size(r, json, "mode", GLTF_TRIANGLES);
    p->material = gltf_index(r, doc_get(json, "material"), "materials");
    if (!(p->targets = ZONE_KEEP(r->keep, kiln_morph_target, target_count)) || !gltf_require(r, json, "attributes"))
        return false;
    if (mode > GLTF_TRIANGLE_FAN)
        return gltf_fail(r, json, "\"mode\" must be from 0 to 6, not %zu", mode);
    if (mode < GLTF_TRIANGLES || !position) {
        if (!*skipped)
            gltf_warn(r, json, "left out, like any other primitive of points, of lines or with no POSITION");
        *skipped = true;
        return gltf_ok(r);
    }
    gltf_accessor a;
    if (!gltf_find_accessor(r, position, 3, 3, &a) || !(p->positions = gltf_floats(r, &a, GLTF_PLAIN)))
        return false;
    p->vertex_count = (uint32_t)a.count;
    p->normals = read_attribute(r, doc_get(attributes, "NORMAL"), 3, a.count, GLTF_UNIT);
    if (p->normals)
        p->tangents = read_attribute(r, doc_get(attributes, "TANGENT"), 4, a.count, GLTF_TANGENTS);
    for (size_t set = 0; set < SCENE_UV_SETS; set++)
        p->uvs[set] = read_attribute(r, numbered_attribute(attributes, "TEXCOORD", set), 2, a.count, GLTF_PLAIN);
    p->colors = read_colors(r, doc_get(attributes, "COLOR_0"), a.count);
    read_targets(r, gltf_objects(r, json, "targets"), p);
    return read_influences(r, attributes, p) && read_triangles(r, json, mode, p) && gltf_ok(r);
}

/* Not in the standard, but exporters agree on it. */
static void read_target_names(gltf_reader *r, const doc *json, scene_mesh *mesh)
{
    const doc *names = doc_get(doc_get(json, "extras"), "targetNames");
    if (!mesh->target_count || doc_count(names) != mesh->target_count)
        return;
    mesh->target_names = ZONE_KEEP(r->keep, const char *, mesh->target_count);
    for (uint32_t i = 0; mesh->target_names && i < mesh->target_count; i++)
        if (names->items[i].kind == DOC_TEXT)
            mesh->target_names[i] = zone_keep_text(r->keep, names->items[i].text, names->items[i].count);
}

static bool read_mesh(gltf_reader *r, const doc *json, bool *skipped)
{
    const doc *primitives = gltf_objects(r, json, "primitives");
    scene_mesh mesh = { .name = gltf_name(r, json), .primitive_count = (uint32_t)doc_count(primitives) };
    if (!gltf_require(r, json, "primitives") ||
        !(mesh.primitives = ZONE_KEEP(r->keep, scene_primitive, mesh.primitive_count)))
        return false;
    DOC_FOR_EACH (primitive, primitives)
        mesh.target_count = MAX(mesh.target_count, (uint32_t)doc_count(doc_get(primitive, "targets")));
    r->triangle_count = 0;
    for (uint32_t i = 0; i < mesh.primitive_count; i++)
        if (!read_primitive(r, doc_at(primitives, i), mesh.target_count, &mesh.primitives[i], skipped))
            return false;
    mesh.weights = gltf_weights(r, json, mesh.target_count);
    read_target_names(r, json, &mesh);
    return ARRAY_PUSH(r->keep, &r->scene->meshes, mesh) && gltf_ok(r);
}

float *gltf_weights(gltf_reader *r, const doc *object, uint32_t target_count)
{
    float *weights = target_count && doc_get(object, "weights") ? ZONE_KEEP(r->keep, float, target_count) : NULL;
    return weights && gltf_numbers(r, object, "weights", weights, target_count) ? weights : NULL;
}

bool gltf_read_meshes(gltf_reader *r)
{
    const doc *meshes = doc_get(&r->root, "meshes");
    bool skipped = false;
    DOC_FOR_EACH (json, meshes)
        if (!read_mesh(r, json, &skipped))
            return false;
    return true;
}
