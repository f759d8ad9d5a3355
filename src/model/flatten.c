#include "model/flatten.h"

#include "mesh/normals.h"
#include "mesh/triangulate.h"
#include "scene/vertices.h"

typedef struct flattener {
    zone *z, *scratch;
    mesh m;              /* with normals */
    float *normal_moves; /* of each corner, toward the saved shape */
    uint32_t *slots;     /* of each corner: its primitive plus one, or 0 on a curve */
    uint32_t *firsts;    /* of each corner: the first that is alike in everything */
    uint32_t *numbers;   /* of each such first corner: its vertex in its primitive */
    scene_mesh *out;
} flattener;

static scene_primitive *primitive_of(const flattener *f, uint32_t corner)
{
    return &f->out->primitives[f->slots[corner] - 1];
}

/* Makes the primitives in the order in which their materials first occur, and counts their faces. */
static bool group_faces(flattener *f)
{
    const mesh *m = &f->m;
    size_t highest = 0;
    for (uint32_t face = 0; face < m->face_count; face++)
        highest = MAX(highest, m->materials[face]);
    uint32_t *slot_of_material = ZONE_NEW(f->scratch, uint32_t, highest + 1);
    if (!slot_of_material)
        return false;
    for (uint32_t face = 0; face < m->face_count; face++)
        if (mesh_sides(m, face) > 2 && !slot_of_material[m->materials[face]])
            slot_of_material[m->materials[face]] = ++f->out->primitive_count;
    f->out->primitives = ZONE_KEEP(f->z, scene_primitive, f->out->primitive_count);
    for (uint32_t face = 0; f->out->primitives && face < m->face_count; face++) {
        if (mesh_sides(m, face) == 2)
            continue;
        for (uint32_t c = m->starts[face]; c < m->starts[face + 1]; c++)
            f->slots[c] = slot_of_material[m->materials[face]];
        scene_primitive *p = primitive_of(f, m->starts[face]);
        p->material = m->materials[face] - 1;
        p->polygon_count++;
        p->index_count += 3 * (mesh_sides(m, face) - 2);
    }
    return f->out->primitives != NULL;
}

static bool find_normal_moves(flattener *f)
{
    f->normal_moves = mesh_shading_normals(f->scratch, &f->m, f->m.saved);
    float *present = mesh_shading_normals(f->scratch, &f->m, f->m.positions);
    if (!f->normal_moves || !present)
        return false;
    for (size_t i = 0; i < 3 * (size_t)f->m.corner_count; i++)
        f->normal_moves[i] -= present[i];
    zone_free(f->scratch, present);
    return true;
}

static bool match_corners(flattener *f)
{
    vertex_stream streams[MESH_LAYER_COUNT + 3] = { { f->m.vertices, sizeof(uint32_t), true },
                                                    { f->slots, sizeof(uint32_t), true },
                                                    { f->normal_moves, sizeof(float[3]) } };
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++)
        streams[3 + layer] = (vertex_stream){ f->m.layers[layer], (size_t)mesh_layer_width(layer) * sizeof(float) };
    f->firsts = vertices_match(f->scratch, streams, COUNT_OF(streams), f->m.corner_count);
    return f->firsts != NULL;
}

static bool becomes_vertex(const flattener *f, uint32_t corner)
{
    return f->slots[corner] && f->firsts[corner] == corner;
}

/* In the order of the mesh's own vertices, so that a file written from the scene keeps that order. */
static bool number_vertices(flattener *f)
{
    const mesh *m = &f->m;
    uint32_t *heads = ZONE_NEW(f->scratch, uint32_t, m->vertex_count);
    if (!heads)
        return false;
    for (uint32_t c = m->corner_count; c-- > 0;) { /* chains the corners at each vertex through `numbers` */
        if (becomes_vertex(f, c)) {
            f->numbers[c] = heads[m->vertices[c]];
            heads[m->vertices[c]] = c + 1;
        }
    }
    for (uint32_t v = 0; v < m->vertex_count; v++) {
        for (uint32_t link = heads[v]; link;) {
            const uint32_t c = link - 1;
            link = f->numbers[c];
            f->numbers[c] = primitive_of(f, c)->vertex_count++;
        }
    }
    return true;
}

static float *floats_for(const flattener *f, const scene_primitive *p, size_t width, bool wanted)
{
    return wanted ? zone_alloc_raw(f->z, p->vertex_count, width * sizeof(float)) : NULL;
}

/* Leaves the counts of indices and polygons at 0, for add_faces to count up again. */
static bool allocate_primitive(const flattener *f, scene_primitive *p)
{
    p->indices = zone_alloc_raw(f->z, p->index_count, sizeof(uint32_t));
    p->polygon_sizes = zone_alloc_raw(f->z, p->polygon_count, sizeof(uint32_t));
    p->polygon_corners = zone_alloc_raw(f->z, p->index_count / 3 + 2 * (size_t)p->polygon_count, sizeof(uint32_t));
    p->index_count = p->polygon_count = 0;
    p->vertex_points = zone_alloc_raw(f->z, p->vertex_count, sizeof(uint32_t));
    p->positions = floats_for(f, p, 3, true);
    p->normals = floats_for(f, p, 3, true);
    p->colors = floats_for(f, p, 4, f->m.layers[MESH_COLOR]);
    bool wanted = false; /* glTF allows no gap among the channels */
    for (int channel = MESH_UV_CHANNELS - 1; channel >= 0; channel--)
        p->uvs[channel] = floats_for(f, p, 2, wanted |= f->m.layers[MESH_UV + channel] != NULL);
    p->targets = ZONE_KEEP(f->z, kiln_morph_target, f->out->target_count);
    if (p->targets && f->m.saved)
        p->targets[0] = (kiln_morph_target){ floats_for(f, p, 3, true), floats_for(f, p, 3, true) };
    return !zone_failed(f->z);
}

static void write_vertex(const flattener *f, uint32_t corner)
{
    const mesh *m = &f->m;
    const scene_primitive *p = primitive_of(f, corner);
    const size_t at = f->numbers[corner], v = m->vertices[corner];
    mesh buffers = { .layers = { p->uvs[0], p->uvs[1], p->uvs[2], p->uvs[3], p->normals, p->colors } };
    mesh_copy_corners(&buffers, (uint32_t)at, m, corner, 1);
    if (dvec3_is_zero(dvec3_load(p->normals + 3 * at))) /* the mesh was flattened by a scale of 0 */
        p->normals[3 * at + 1] = 1;
    for (size_t i = 4 * at; p->colors && i < 4 * at + 4; i++)
        p->colors[i] = CLAMP(p->colors[i], 0, 1);
    p->vertex_points[at] = (uint32_t)v;
    dvec3_store(p->positions + 3 * at, m->positions[v]);
    if (f->normal_moves) {
        dvec3_store((float *)p->targets->positions + 3 * at, dvec3_sub(m->saved[v], m->positions[v]));
        memcpy((float *)p->targets->normals + 3 * at, f->normal_moves + 3 * (size_t)corner, sizeof(float[3]));
    }
}

static bool add_faces(const flattener *f)
{
    const mesh *m = &f->m;
    const uint32_t *triangles = mesh_triangulate(f->scratch, m);
    for (uint32_t face = 0; triangles && face < m->face_count; face++) {
        if (mesh_sides(m, face) == 2)
            continue;
        scene_primitive *p = primitive_of(f, m->starts[face]);
        uint32_t *corners = p->polygon_corners + p->index_count / 3 + 2 * (size_t)p->polygon_count;
        p->polygon_sizes[p->polygon_count++] = mesh_sides(m, face);
        for (uint32_t c = m->starts[face]; c < m->starts[face + 1]; c++) {
            *corners++ = f->numbers[f->firsts[c]];
            if (becomes_vertex(f, c))
                write_vertex(f, c);
        }
        for (uint32_t left = 3 * (mesh_sides(m, face) - 2); left > 0; left--)
            p->indices[p->index_count++] = f->numbers[f->firsts[*triangles++]];
    }
    return triangles != NULL;
}

static bool describe_mesh(const flattener *f)
{
    scene_mesh *out = f->out;
    out->point_count = f->m.vertex_count;
    out->points = zone_alloc_raw(f->z, out->point_count, sizeof(dvec3));
    out->target_count = f->m.saved != NULL;
    out->target_names = ZONE_KEEP(f->z, const char *, 1);
    if (!out->points || !out->target_names)
        return false;
    memcpy(out->points, f->m.positions, out->point_count * sizeof(dvec3));
    out->target_names[0] = "saved";
    return true;
}

static bool flatten(flattener *f, const mesh *m)
{
    f->slots = ZONE_NEW(f->scratch, uint32_t, m->corner_count);
    f->numbers = ZONE_NEW(f->scratch, uint32_t, m->corner_count);
    if (!f->slots || !f->numbers || !mesh_view_with_normals(f->scratch, m, &f->m) || !describe_mesh(f) ||
        !group_faces(f) || (m->saved && !find_normal_moves(f)) || !match_corners(f) || !number_vertices(f))
        return false;
    for (uint32_t i = 0; i < f->out->primitive_count; i++)
        if (!allocate_primitive(f, &f->out->primitives[i]))
            return false;
    return add_faces(f);
}

bool mesh_flatten(zone *z, const mesh *m, scene_mesh *out)
{
    zone scratch = zone_open_inside(z);
    flattener f = { .z = z, .scratch = &scratch, .out = out };
    *out = (scene_mesh){ 0 };
    const bool done = flatten(&f, m);
    return zone_close_inside(&scratch, z) && done;
}
