#include "mesh/mesh.h"

enum { DEFAULT_CREASE_ANGLE = 40, CORNERS_PER_FACE_LIMIT = 8 };

unsigned mesh_parts(const mesh *m)
{
    unsigned parts = m->saved ? MESH_SAVED : 0;
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++)
        parts |= m->layers[layer] ? 1u << layer : 0;
    return parts;
}

bool mesh_has_segments(const mesh *m)
{
    for (uint32_t f = 0; f < m->face_count; f++)
        if (mesh_sides(m, f) < 3)
            return true;
    return false;
}

bool mesh_check_size(zone *z, mesh_size size)
{
    const double limit = (double)MIN(z->limits.faces, INT32_MAX / CORNERS_PER_FACE_LIMIT);
    const double corners = MAX(size.vertices, size.corners);
    if (!(size.faces <= limit))
        return zone_fail(z, KILN_OVER_LIMIT,
                         "this would make %.12g faces, over the \"faces\" limit of %.0f; ask for fewer levels, "
                         "segments or copies",
                         ceil(size.faces), limit);
    if (!(corners <= limit * CORNERS_PER_FACE_LIMIT))
        return zone_fail(z, KILN_OVER_LIMIT,
                         "this would make %.12g vertices or corners, over %d times the \"faces\" limit of %.0f",
                         ceil(corners), CORNERS_PER_FACE_LIMIT, limit);
    return true;
}

bool mesh_allocate(zone *z, mesh *m, mesh_size size, unsigned parts)
{
    *m = (mesh){ .crease_angle = DEFAULT_CREASE_ANGLE };
    if (!mesh_check_size(z, size))
        return false;
    const size_t vertices = (size_t)size.vertices, faces = (size_t)size.faces, corners = (size_t)size.corners;
    m->positions = zone_alloc_raw(z, vertices, sizeof(dvec3));
    m->saved = parts & MESH_SAVED ? zone_alloc_raw(z, vertices, sizeof(dvec3)) : NULL;
    m->starts = zone_alloc_raw(z, faces + 1, sizeof(uint32_t));
    m->materials = zone_alloc_raw(z, faces, sizeof(uint16_t));
    m->vertices = zone_alloc_raw(z, corners, sizeof(uint32_t));
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++)
        if (parts & 1u << layer)
            m->layers[layer] = zone_alloc_raw(z, corners, (size_t)mesh_layer_width(layer) * sizeof(float));
    if (zone_failed(z))
        return false;
    m->starts[0] = 0;
    return true;
}

void mesh_free(zone *z, mesh *m)
{
    zone_free(z, m->positions);
    zone_free(z, m->saved);
    zone_free(z, m->starts);
    zone_free(z, m->materials);
    zone_free(z, m->vertices);
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++)
        zone_free(z, m->layers[layer]);
    *m = (mesh){ 0 };
}

void mesh_replace(zone *z, mesh *m, const mesh *successor)
{
    mesh old = *m;
    *m = *successor;
    m->crease_angle = old.crease_angle;
    m->crease_is_chosen = old.crease_is_chosen;
    mesh_free(z, &old);
}

/* NULL stands for zeros. */
static const float *readable_layer(const mesh *m, int layer)
{
    return m->layers[layer] || layer >= MESH_NORMAL ? m->layers[layer] : m->layers[MESH_UV];
}

static void copy_values(float *to, const mesh *from, int layer, size_t first, size_t count)
{
    const float *values = readable_layer(from, layer);
    const size_t width = (size_t)mesh_layer_width(layer);
    if (values)
        memcpy(to, values + first * width, count * width * sizeof(float));
    else
        memset(to, 0, count * width * sizeof(float));
}

bool mesh_add_layer(zone *z, mesh *m, int layer)
{
    if (m->layers[layer])
        return true;
    float *values = zone_alloc_raw(z, m->corner_count, (size_t)mesh_layer_width(layer) * sizeof(float));
    if (!values)
        return false;
    copy_values(values, m, layer, 0, m->corner_count);
    m->layers[layer] = values;
    return true;
}

void mesh_drop_layer(zone *z, mesh *m, int layer)
{
    zone_free(z, m->layers[layer]);
    m->layers[layer] = NULL;
}

void mesh_add_face(mesh *m, const uint32_t *vertices, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        mesh_add_corner(m, vertices[i]);
    mesh_end_face(m, 0);
}

void mesh_blend_corners(mesh *to, uint32_t corner, const mesh *from, const uint32_t *corners, const double *weights,
                        uint32_t count)
{
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++) {
        if (!to->layers[layer])
            continue;
        const float *values = readable_layer(from, layer);
        const size_t width = (size_t)mesh_layer_width(layer);
        for (size_t lane = 0; lane < width; lane++) {
            double sum = 0;
            for (uint32_t i = 0; values && i < count; i++)
                sum += values[corners[i] * width + lane] * (weights ? weights[i] : 1);
            mesh_value(to, layer, corner)[lane] = (float)(weights ? sum : sum / count);
        }
    }
}

void mesh_copy_corners(mesh *to, uint32_t first, const mesh *from, uint32_t from_first, uint32_t count)
{
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++)
        if (to->layers[layer])
            copy_values(mesh_value(to, layer, first), from, layer, from_first, count);
}

static void swap_corners(mesh *m, uint32_t a, uint32_t b)
{
    const uint32_t vertex = m->vertices[a];
    m->vertices[a] = m->vertices[b];
    m->vertices[b] = vertex;
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++) {
        for (int lane = 0; m->layers[layer] && lane < mesh_layer_width(layer); lane++) {
            const float value = mesh_value(m, layer, a)[lane];
            mesh_value(m, layer, a)[lane] = mesh_value(m, layer, b)[lane];
            mesh_value(m, layer, b)[lane] = value;
        }
    }
}

void mesh_reverse_faces(mesh *m, uint32_t first_face)
{
    for (uint32_t f = first_face; f < m->face_count; f++)
        for (uint32_t a = m->starts[f] + 1, b = m->starts[f + 1] - 1; a < b; a++, b--)
            swap_corners(m, a, b);
}

static void transform_from(mesh *m, uint32_t first_vertex, uint32_t first_face, const affine *map)
{
    for (int shape = 0; shape < mesh_shape_count(m); shape++)
        for (uint32_t v = first_vertex; v < m->vertex_count; v++)
            m->shapes[shape][v] = affine_point(map, m->shapes[shape][v]);
    if (m->layers[MESH_NORMAL]) {
        const affine for_normals = affine_for_normals(map);
        for (uint32_t c = m->starts[first_face]; c < m->corner_count; c++) {
            float *normal = mesh_value(m, MESH_NORMAL, c);
            dvec3_store(normal, dvec3_unit(affine_direction(&for_normals, dvec3_load(normal))));
        }
    }
    if (affine_determinant(map) < 0)
        mesh_reverse_faces(m, first_face);
}

void mesh_transform(mesh *m, const affine *map)
{
    transform_from(m, 0, 0, map);
    for (int end = 0; end < 2; end++)
        m->curve.tangents[end] = affine_direction(map, m->curve.tangents[end]);
}

static void append_as_is(mesh *to, const mesh *from)
{
    for (int shape = 0; shape < mesh_shape_count(to) && from->vertex_count; shape++)
        memcpy(to->shapes[shape] + to->vertex_count, from->shapes[from->saved ? shape : 0],
               from->vertex_count * sizeof(dvec3));
    mesh_copy_corners(to, to->corner_count, from, 0, from->corner_count);
    for (uint32_t f = 0; f < from->face_count; f++) {
        for (uint32_t c = from->starts[f]; c < from->starts[f + 1]; c++)
            mesh_add_corner(to, to->vertex_count + from->vertices[c]);
        mesh_end_face(to, from->materials[f]);
    }
    to->vertex_count += from->vertex_count;
}

void mesh_append(mesh *to, const mesh *from, const affine *map)
{
    const uint32_t first_vertex = to->vertex_count, first_face = to->face_count;
    append_as_is(to, from);
    if (map)
        transform_from(to, first_vertex, first_face, map);
}

bool mesh_copy(zone *z, mesh *to, const mesh *from)
{
    if (!mesh_allocate(z, to, mesh_size_of(from), mesh_parts(from)))
        return false;
    append_as_is(to, from);
    to->crease_angle = from->crease_angle;
    to->crease_is_chosen = from->crease_is_chosen;
    to->curve = from->curve;
    return true;
}

dvec3 mesh_face_centre(const mesh *m, const dvec3 *shape, uint32_t face)
{
    dvec3 sum = { 0 };
    for (uint32_t c = m->starts[face]; c < m->starts[face + 1]; c++)
        sum = dvec3_add(sum, shape[m->vertices[c]]);
    return dvec3_scale(sum, 1.0 / mesh_sides(m, face));
}

double *mesh_vertex_tints(zone *z, const mesh *m, int lane)
{
    double *tints = ZONE_NEW(z, double, m->vertex_count);
    uint32_t *counts = ZONE_NEW(z, uint32_t, m->vertex_count);
    if (!tints || !counts)
        return NULL;
    for (uint32_t c = 0; m->layers[MESH_COLOR] && c < m->corner_count; c++) {
        tints[m->vertices[c]] += mesh_value(m, MESH_COLOR, c)[lane];
        counts[m->vertices[c]]++;
    }
    for (uint32_t v = 0; v < m->vertex_count; v++)
        tints[v] /= MAX(counts[v], 1);
    zone_free(z, counts);
    return tints;
}
