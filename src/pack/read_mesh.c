/* A mesh file, held to what the OBJ reader would accept. */
#include "mesh/mesh.h"
#include "pack/reader.h"

#include <float.h>

static double read_coordinate(pack_reader *r)
{
    const double value = read_number(r);
    return reader_expect(r, value >= -FLT_MAX / 8 && value <= FLT_MAX / 8) ? value : 0;
}

static void read_face(pack_reader *r, mesh_file *file, uint32_t corner_count)
{
    mesh *m = &file->mesh;
    r->model.field = IN_FACE;
    const uint32_t sides = read_below(r, ROLE_COUNT, corner_count - m->corner_count + 1);
    const uint32_t material = read_below(r, ROLE_RESOURCE, file->material_count + 1), first = m->corner_count;
    for (uint32_t i = 0; i < sides && !zone_failed(r->zone); i++) {
        r->model.field = pack_item_field(IN_CORNER, i);
        const uint32_t step = unfold_sign(pack_integer(&r->model, ROLE_RESOURCE, 0));
        const uint32_t vertex = pack_guess_vertex(m, m->face_count, m->corner_count) + step;
        reader_expect(r, vertex < m->vertex_count);
        mesh_add_corner(m, vertex);
    }
    mesh_end_face(m, (uint16_t)material);
    for (uint32_t c = first; reader_expect(r, sides >= 2) && sides > 2 && c < m->corner_count; c++)
        reader_expect(r, m->vertices[c] != m->vertices[mesh_next(m, m->face_count - 1, c)]);
}

/* `last` holds, for each vertex, 1 + the last corner that was at it. */
static void read_layer(pack_reader *r, mesh *m, int layer, uint32_t *last)
{
    memset(last, 0, m->vertex_count * sizeof *last);
    for (uint32_t c = 0; c < m->corner_count && !zone_failed(r->zone); c++) {
        uint32_t *at_vertex = &last[m->vertices[c]];
        r->model.field = (uint32_t)(IN_LAYER + 2 * layer + (*at_vertex > 0));
        const uint32_t source = read_below(r, ROLE_RESOURCE, PACKED_NEW_VALUE + 1);
        const uint32_t after_same = source == PACKED_AS_AT_VERTEX ? *at_vertex : c;
        for (int i = 0; i < mesh_layer_width(layer) && reader_expect(r, source == PACKED_NEW_VALUE || after_same); i++)
            mesh_value(m, layer, c)[i] =
                source == PACKED_NEW_VALUE ? (float)read_coordinate(r) : mesh_value(m, layer, after_same - 1)[i];
        *at_vertex = c + 1;
    }
}

static bool read_material_names(pack_reader *r, zone *own, mesh_file *file)
{
    file->material_count = read_below(r, ROLE_RESOURCE, UINT16_MAX + 1);
    file->material_names = ZONE_KEEP(own, const char *, file->material_count);
    for (size_t i = 0; file->material_names && i < file->material_count; i++) {
        const char *name = read_name(r, ROLE_TEXT);
        file->material_names[i] = zone_keep_text(own, name, strlen(name));
    }
    return !zone_failed(own);
}

const void *read_mesh_file(pack_reader *r, zone *own)
{
    const uint32_t vertices = read_count(r, ROLE_RESOURCE), faces = read_count(r, ROLE_RESOURCE),
                   corners = read_count(r, ROLE_RESOURCE), layers = read_below(r, ROLE_RESOURCE, MESH_SAVED);
    mesh_file *file = ZONE_KEEP(own, mesh_file, 1);
    if (!file || !read_material_names(r, own, file) ||
        !mesh_allocate(own, &file->mesh, (mesh_size){ vertices, faces, corners }, layers))
        return NULL;
    mesh *m = &file->mesh;
    m->curve.closed = read_below(r, ROLE_RESOURCE, 2);
    r->model.field = IN_POSITION;
    while (m->vertex_count < vertices && !zone_failed(r->zone)) {
        const double x = read_coordinate(r), y = read_coordinate(r), z = read_coordinate(r);
        mesh_add_vertex(m, (dvec3){ x, y, z });
    }
    while (m->face_count < faces && !zone_failed(r->zone))
        read_face(r, file, corners);
    uint32_t *last = reader_expect(r, m->corner_count == corners) ? ZONE_NEW(own, uint32_t, vertices) : NULL;
    for (int layer = 0; last && layer < MESH_LAYER_COUNT; layer++)
        if (m->layers[layer])
            read_layer(r, m, layer, last);
    zone_free(own, last);
    return file;
}
