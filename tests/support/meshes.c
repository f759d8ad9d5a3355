#include "support/meshes.h"

#include "formats/json.h"
#include "formats/obj_read.h"
#include "mesh/triangulate.h"

const char *requote(const char *json)
{
    char *text = text_of("%s", json);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    return text;
}

static bool read_arg(zone *z, const mesh_op *op, const doc *literal, const mesh *inputs, mesh_call *call)
{
    const int param = mesh_op_find_param(op, literal->key);
    require(param >= 0, "%s has no parameter %s", op->name, literal->key);
    mesh_arg *arg = &call->args[param];
    arg->given = true;
    if (op->params[param].type != PARAM_MESH)
        return param_read(z, &op->params[param], literal, &arg->value);
    const bool list = op->flags & MESH_OP_TAKES_LIST;
    arg->mesh_count = list ? (size_t)literal->number : 1;
    arg->meshes = inputs + (list ? 0 : (size_t)literal->number);
    mesh_size *sizes = ZONE_KEEP(z, mesh_size, arg->mesh_count);
    for (size_t i = 0; sizes && i < arg->mesh_count; i++)
        sizes[i] = mesh_size_of(&arg->meshes[i]);
    arg->sizes = sizes;
    return sizes != NULL;
}

bool try_op(zone *z, mesh *m, const char *name, const char *params, const mesh *inputs)
{
    const mesh_op *op = mesh_op_find(name);
    const char *json = requote(params);
    doc literals;
    require(op && json_read(test_zone(), (bytes){ (const uint8_t *)json, strlen(json) }, &literals), "bad call of %s",
            name);
    mesh_call call = mesh_op_call(op, z);
    DOC_FOR_EACH (literal, &literals)
        if (!read_arg(z, op, literal, inputs, &call))
            return false;
    mesh_size size = mesh_size_of(m);
    return mesh_op_predict(op, &call, &size) && mesh_op_run(op, &call, m);
}

mesh make_from(const char *primitive, const char *params, const mesh *inputs)
{
    mesh m = { 0 };
    try_op(test_zone(), &m, primitive, params, inputs);
    assert_zone_ok(test_zone());
    return m;
}

mesh filter_with(mesh m, const char *name, const char *params, const mesh *inputs)
{
    mesh result;
    if (mesh_copy(test_zone(), &result, &m))
        try_op(test_zone(), &result, name, params, inputs);
    assert_zone_ok(test_zone());
    return result;
}

const char *refusal_of(mesh m, const char *name, const char *params, const mesh *inputs)
{
    zone z = zone_open(NULL, NULL);
    mesh copy;
    require(mesh_copy(&z, &copy, &m) && !try_op(&z, &copy, name, params, inputs), "%s accepted %s", name, params);
    zone_close(&z, NULL);
    return text_of("%s", z.error.message);
}

mesh mesh_from_text(const char *obj)
{
    mesh_file file;
    obj_read(test_zone(), (bytes){ (const uint8_t *)obj, strlen(obj) }, &file);
    assert_zone_ok(test_zone());
    return file.mesh;
}

mesh mesh_from_path(const char *path)
{
    bytes text;
    require(file_read(test_zone(), path, &text), "cannot read %s", path);
    return mesh_from_text((const char *)text.data);
}

static int compare_keys(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Sorts the directed edges, so that it owes nothing to mesh_find_edges. */
static void count_topology(const mesh *m, mesh_facts *facts)
{
    uint64_t *keys = ZONE_NEW(test_zone(), uint64_t, m->corner_count);
    bool *used = ZONE_NEW(test_zone(), bool, m->vertex_count);
    for (uint32_t f = 0; f < m->face_count; f++) {
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++) {
            const uint64_t a = m->vertices[c], b = m->vertices[mesh_next(m, f, c)];
            keys[c] = (MIN(a, b) << 32 | MAX(a, b)) << 1 | (a < b);
            facts->euler += !used[a];
            used[a] = true;
        }
    }
    qsort(keys, m->corner_count, sizeof *keys, compare_keys);
    for (uint32_t i = 0, end = 0; i < m->corner_count; i = end) {
        while (end < m->corner_count && keys[end] >> 1 == keys[i] >> 1)
            end++;
        facts->open_edges += end - i != 2 || keys[i] == keys[i + 1];
        facts->euler--;
    }
    facts->euler += (int)m->face_count;
    zone_free(test_zone(), keys);
    zone_free(test_zone(), used);
}

mesh_facts facts_of(mesh m)
{
    mesh_facts facts = { .least_triangle_area = INFINITY,
                         .low = { INFINITY, INFINITY, INFINITY },
                         .high = { -INFINITY, -INFINITY, -INFINITY } };
    uint32_t *triangles = mesh_triangulate(test_zone(), &m);
    assert_zone_ok(test_zone());
    for (size_t i = 0; i < 3 * (size_t)mesh_triangle_count(&m); i += 3) {
        const dvec3 a = mesh_corner_position(&m, triangles[i]);
        const dvec3 normal = dvec3_cross(dvec3_sub(mesh_corner_position(&m, triangles[i + 1]), a),
                                         dvec3_sub(mesh_corner_position(&m, triangles[i + 2]), a));
        facts.volume += dvec3_dot(dvec3_sub(a, mesh_corner_position(&m, 0)), normal) / 6;
        facts.area += dvec3_length(normal) / 2;
        facts.least_triangle_area = fmin(facts.least_triangle_area, dvec3_length(normal) / 2);
    }
    for (uint32_t c = 0; c < m.corner_count; c++) {
        const dvec3 p = mesh_corner_position(&m, c);
        facts.low = (dvec3){ fmin(facts.low.x, p.x), fmin(facts.low.y, p.y), fmin(facts.low.z, p.z) };
        facts.high = (dvec3){ fmax(facts.high.x, p.x), fmax(facts.high.y, p.y), fmax(facts.high.z, p.z) };
    }
    zone_free(test_zone(), triangles);
    count_topology(&m, &facts);
    return facts;
}
