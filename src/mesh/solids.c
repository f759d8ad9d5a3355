/* The cube, the plane, the geosphere and the torus. The order of their vertices and faces is part of the format. */
#include "base/maths.h"
#include "mesh/edges.h"
#include "mesh/op.h"
#include "mesh/uv_map.h"

/* Textures a shape of unit size, then gives it its real one. */
static bool finish_solid(mesh *m, uv_projection projection, dvec3 size)
{
    const affine identity = affine_identity(), scaling = affine_scaling(size);
    mesh_project_uvs(m, 0, projection, &identity);
    mesh_transform(m, &scaling);
    return true;
}

enum { CUBE_SIZE };

static mesh_size predict_cube(const mesh_call *call, mesh_size size)
{
    (void)call;
    return mesh_size_add(size, (mesh_size){ 8, 6, 24 }, 1);
}

static bool run_cube(const mesh_call *call, mesh *m)
{
    static const dvec3 corners[8] = { { -1, -1, -1 }, { 1, -1, -1 }, { 1, 1, -1 }, { -1, 1, -1 },
                                      { 1, -1, 1 },   { 1, 1, 1 },   { -1, 1, 1 }, { -1, -1, 1 } };
    static const uint32_t faces[6][4] = { { 3, 2, 1, 0 }, { 2, 5, 4, 1 }, { 2, 3, 6, 5 },
                                          { 6, 7, 4, 5 }, { 1, 4, 7, 0 }, { 7, 6, 3, 0 } };
    if (!mesh_allocate(call->z, m, predict_cube(call, (mesh_size){ 0 }), 1 << MESH_UV))
        return false;
    for (size_t v = 0; v < COUNT_OF(corners); v++)
        mesh_add_vertex(m, dvec3_scale(corners[v], 0.5));
    for (size_t f = 0; f < COUNT_OF(faces); f++)
        mesh_add_face(m, faces[f], 4);
    return finish_solid(m, UV_BOX, arg_vector(call, CUBE_SIZE));
}

const mesh_op mesh_op_cube = {
    .name = "cube",
    .help = "A box about the origin, with the whole picture on each side.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_cube,
    .run = run_cube,
    .params = { [CUBE_SIZE] = { "size", PARAM_VECTOR, ALL_LANES(1), 0, 4, .help = "Along X, Y and Z." } },
};

enum { PLANE_WIDTH, PLANE_DEPTH, PLANE_COLUMNS, PLANE_ROWS };

static mesh_size predict_plane(const mesh_call *call, mesh_size size)
{
    const double columns = arg_number(call, PLANE_COLUMNS), rows = arg_number(call, PLANE_ROWS);
    return mesh_size_add(size, (mesh_size){ (columns + 1) * (rows + 1), columns * rows, 4 * columns * rows }, 1);
}

static bool run_plane(const mesh_call *call, mesh *m)
{
    const uint32_t columns = arg_count(call, PLANE_COLUMNS), rows = arg_count(call, PLANE_ROWS);
    if (!mesh_allocate(call->z, m, predict_plane(call, (mesh_size){ 0 }), 1 << MESH_UV))
        return false;
    for (uint32_t j = 0; j <= rows; j++)
        for (uint32_t i = 0; i <= columns; i++)
            mesh_add_vertex(m, (dvec3){ (double)i / columns - 0.5, 0, (double)j / rows - 0.5 });
    for (uint32_t j = 0; j < rows; j++) {
        for (uint32_t i = 0; i < columns; i++) {
            const uint32_t back = j * (columns + 1) + i, front = back + columns + 1;
            MESH_ADD_FACE(m, front, front + 1, back + 1, back);
        }
    }
    return finish_solid(m, UV_PLANAR, (dvec3){ arg_number(call, PLANE_WIDTH), 1, arg_number(call, PLANE_DEPTH) });
}

const mesh_op mesh_op_plane = {
    .name = "plane",
    .help = "A grid of quads that faces +Y.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_plane,
    .run = run_plane,
    .params = {
        [PLANE_WIDTH] = LENGTH_PARAM("width", 1, "Along X."),
        [PLANE_DEPTH] = LENGTH_PARAM("depth", 1, "Along Z."),
        [PLANE_COLUMNS] = COUNT_PARAM("columns", 1, 1, "Cells along X."),
        [PLANE_ROWS] = COUNT_PARAM("rows", 1, 1, "Cells along Z."),
    },
};

enum { GEOSPHERE_RADIUS, GEOSPHERE_LEVELS };

static mesh_size predict_geosphere(const mesh_call *call, mesh_size size)
{
    const double faces = ldexp(20, 2 * (int)arg_count(call, GEOSPHERE_LEVELS));
    return mesh_size_add(size, (mesh_size){ faces / 2 + 2, faces, 3 * faces }, 1);
}

static dvec3 on_sphere(dvec3 direction)
{
    return dvec3_scale(dvec3_unit(direction), 0.5);
}

static void add_icosahedron(mesh *m)
{
    const double g = (1 + sqrt(5)) / 2;
    const dvec3 corners[12] = { { g, -1, 0 }, { g, 1, 0 },  { 1, 0, g },   { 0, -g, 1 },  { 0, -g, -1 }, { 1, 0, -g },
                                { 0, g, 1 },  { -1, 0, g }, { -g, -1, 0 }, { -1, 0, -g }, { 0, g, -1 },  { -g, 1, 0 } };
    static const uint32_t faces[20][3] = { { 0, 1, 2 },  { 0, 2, 3 },  { 0, 3, 4 },  { 0, 4, 5 },   { 0, 5, 1 },
                                           { 1, 10, 6 }, { 2, 6, 7 },  { 3, 7, 8 },  { 4, 8, 9 },   { 5, 9, 10 },
                                           { 6, 2, 1 },  { 7, 3, 2 },  { 8, 4, 3 },  { 9, 5, 4 },   { 10, 1, 5 },
                                           { 11, 7, 6 }, { 11, 8, 7 }, { 11, 9, 8 }, { 11, 10, 9 }, { 11, 6, 10 } };
    for (size_t v = 0; v < COUNT_OF(corners); v++)
        mesh_add_vertex(m, on_sphere(corners[v]));
    for (size_t f = 0; f < COUNT_OF(faces); f++)
        mesh_add_face(m, faces[f], 3);
}

static bool quarter_triangles(zone *z, mesh *m)
{
    mesh_edges edges;
    if (!mesh_find_edges(z, m, &edges))
        return false;
    const uint32_t first_middle = m->vertex_count;
    for (const mesh_edge *edge = edges.items; edge < edges.items + edges.count; edge++)
        mesh_add_vertex(m, on_sphere(dvec3_add(m->positions[edge->ends[0]], m->positions[edge->ends[1]])));
    for (uint32_t f = m->face_count; f-- > 0;) {
        uint32_t *corners = m->vertices + m->starts[f], middles[3];
        for (uint32_t k = 0; k < 3; k++)
            middles[k] = first_middle + edges.of_corner[m->starts[f] + k];
        for (uint32_t k = 0; k < 3; k++)
            MESH_ADD_FACE(m, corners[k], middles[k], middles[(k + 2) % 3]);
        memcpy(corners, middles, sizeof middles);
    }
    mesh_free_edges(z, &edges);
    return true;
}

static bool run_geosphere(const mesh_call *call, mesh *m)
{
    if (!mesh_allocate(call->z, m, predict_geosphere(call, (mesh_size){ 0 }), 1 << MESH_UV))
        return false;
    add_icosahedron(m);
    for (uint32_t level = 0; level < arg_count(call, GEOSPHERE_LEVELS); level++)
        if (!quarter_triangles(call->z, m))
            return false;
    const double diameter = 2 * arg_number(call, GEOSPHERE_RADIUS);
    return finish_solid(m, UV_SPHERICAL, (dvec3){ diameter, diameter, diameter });
}

const mesh_op mesh_op_geosphere = {
    .name = "geosphere",
    .help = "A sphere of nearly equal triangles, refined from an icosahedron.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_geosphere,
    .run = run_geosphere,
    .params = {
        [GEOSPHERE_RADIUS] = LENGTH_PARAM("radius", 0.5f, "From the centre to each vertex."),
        [GEOSPHERE_LEVELS] = { "levels", PARAM_INT, { 2 }, 0, 32, PARAM_BOUNDED,
                               .help = "Times that each of the 20 triangles is cut in four." },
    },
};

enum { TORUS_RADIUS, TORUS_TUBE_RADIUS, TORUS_SEGMENTS, TORUS_SIDES };

static mesh_size predict_torus(const mesh_call *call, mesh_size size)
{
    return mesh_size_add(size, (mesh_size){ 1, 1, 4 },
                         arg_number(call, TORUS_SEGMENTS) * arg_number(call, TORUS_SIDES));
}

static bool run_torus(const mesh_call *call, mesh *m)
{
    const uint32_t segments = arg_count(call, TORUS_SEGMENTS), sides = arg_count(call, TORUS_SIDES);
    const double tube = arg_number(call, TORUS_TUBE_RADIUS);
    if (!mesh_allocate(call->z, m, predict_torus(call, (mesh_size){ 0 }), 1 << MESH_UV))
        return false;
    for (uint32_t j = 0; j < sides; j++) {
        /* The seam lies on the inside, where it is least seen. */
        const double radius = arg_number(call, TORUS_RADIUS) - tube * maths_cos_turns((double)j / sides);
        const double y = -tube * maths_sin_turns((double)j / sides);
        for (uint32_t i = 0; i < segments; i++) {
            const double turns = (double)i / segments;
            mesh_add_vertex(m, (dvec3){ radius * maths_sin_turns(turns), y, radius * maths_cos_turns(turns) });
            for (uint32_t k = 0; k < 4; k++) {
                const uint32_t along = i + (k == 1 || k == 2), around = j + (k >= 2);
                const uint32_t corner = mesh_add_corner(m, around % sides * segments + along % segments);
                mesh_set_uv(m, 0, corner, (double)along / segments, 1 - (double)around / sides);
            }
            mesh_end_face(m, 0);
        }
    }
    return true;
}

const mesh_op mesh_op_torus = {
    .name = "torus",
    .help = "A ring about the Y axis.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_torus,
    .run = run_torus,
    .params = {
        [TORUS_RADIUS] = LENGTH_PARAM("radius", 0.375f, "From the axis to the middle of the tube."),
        [TORUS_TUBE_RADIUS] = LENGTH_PARAM("tube_radius", 0.125f, "Of the tube."),
        [TORUS_SEGMENTS] = COUNT_PARAM("segments", 32, 3, "Around the axis."),
        [TORUS_SIDES] = COUNT_PARAM("sides", 16, 3, "Around the tube."),
    },
};
