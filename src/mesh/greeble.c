/* Cuts faces into panels at random and raises each one. Where only one side of an edge was cut, the wall on the other
 * side takes in the new vertex too, so no crack opens. */
#include "base/array.h"
#include "mesh/normals.h"
#include "mesh/op.h"

enum { GREEBLE_HEIGHT, GREEBLE_TAPER, GREEBLE_SEED };

/* Two rounds of cuts halve an edge at most twice. */
enum { CUT_ROUNDS = 2, MAX_WALL_CORNERS = 7 };

typedef struct halving {
    uint32_t low, high, middle;
} halving;

typedef struct greebler {
    zone *z;
    mesh_random random;
    double height, taper;
    mesh panels; /* the faces, followed by the halves of those that were cut */
    bool *is_cut;
    ARRAY(halving) halvings;
    hash_index index;
    mesh out;
} greebler;

static uint64_t edge_hash(uint32_t a, uint32_t b)
{
    return hash_add(MIN(a, b), (uint64_t)MAX(a, b) << 32);
}

static const halving *find_halving(const greebler *g, uint32_t a, uint32_t b)
{
    for (hash_probe p = { .hash = edge_hash(a, b) }; g->halvings.items && hash_index_next(&g->index, &p);)
        if (g->halvings.items[p.position].low == MIN(a, b) && g->halvings.items[p.position].high == MAX(a, b))
            return &g->halvings.items[p.position];
    return NULL;
}

/* Adds a corner halfway along the edge that leaves `corner`. */
static bool add_middle_corner(greebler *g, uint32_t face, uint32_t corner)
{
    mesh *m = &g->panels;
    const uint32_t ends[2] = { corner, mesh_next(m, face, corner) }, a = m->vertices[ends[0]], b = m->vertices[ends[1]];
    const halving *known = find_halving(g, a, b);
    const uint32_t middle = known ? known->middle : m->vertex_count++;
    mesh_blend_corners(m, mesh_add_corner(m, middle), m, ends, NULL, 2);
    if (known)
        return true;
    for (int shape = 0; shape < mesh_shape_count(m); shape++)
        m->shapes[shape][middle] = dvec3_middle(m->shapes[shape][a], m->shapes[shape][b]);
    return hash_index_add(g->z, &g->index, edge_hash(a, b), g->halvings.count) &&
           ARRAY_PUSH(g->z, &g->halvings, (halving){ MIN(a, b), MAX(a, b), middle });
}

/* The part of a face from the middle of the edge that leaves `from` round to the middle of the one that leaves `to`. */
static bool add_half(greebler *g, uint32_t face, uint32_t from, uint32_t to)
{
    mesh *m = &g->panels;
    if (!add_middle_corner(g, face, from))
        return false;
    for (uint32_t c = from; c != to;) {
        c = mesh_next(m, face, c);
        mesh_copy_corners(m, mesh_add_corner(m, m->vertices[c]), m, c, 1);
    }
    if (!add_middle_corner(g, face, to))
        return false;
    mesh_end_face(m, m->materials[face]);
    return true;
}

static bool cut_faces(greebler *g)
{
    const mesh *m = &g->panels;
    uint32_t face = 0;
    for (int round = 0; round < CUT_ROUNDS; round++) {
        for (const uint32_t end = m->face_count; face < end; face++) {
            if (mesh_draw(&g->random) % 2 == 0)
                continue;
            const uint32_t sides = mesh_sides(m, face), side = mesh_draw(&g->random) % sides;
            const uint32_t from = m->starts[face] + side, to = m->starts[face] + (side + sides / 2) % sides;
            g->is_cut[face] = true;
            if (!add_half(g, face, from, to) || !add_half(g, face, to, from))
                return false;
        }
    }
    return true;
}

/* Adds a vertex above each corner of a panel, or a single one if they would all meet. */
static void raise_vertices(greebler *g, uint32_t face)
{
    const mesh *m = &g->panels;
    const double height = g->height * (mesh_draw(&g->random) % 256) / 255;
    const uint32_t count = g->taper > 0 ? mesh_sides(m, face) : 1;
    for (int shape = 0; shape < mesh_shape_count(m); shape++) {
        const dvec3 *old = m->shapes[shape], centre = mesh_face_centre(m, old, face);
        const dvec3 normal = dvec3_unit(mesh_face_area_vector(m, old, face));
        for (uint32_t i = 0; i < count; i++)
            g->out.shapes[shape][g->out.vertex_count + i] =
                dvec3_step(dvec3_mix(centre, old[m->vertices[m->starts[face] + i]], g->taper), normal, height);
    }
    g->out.vertex_count += count;
}

/* The wall takes as much of the panel's picture as it is long, measured against what is left for the top. */
static double wall_share(const greebler *g, dvec3 foot, dvec3 top, dvec3 centre)
{
    const double wall = dvec3_length(dvec3_sub(top, foot));
    return wall > 0 ? wall / (wall + g->taper * dvec3_length(dvec3_sub(foot, centre))) : 0;
}

/* A pyramid's top is a face of one vertex, which drop_points removes once the walls have read it. */
static void add_top(greebler *g, uint32_t face)
{
    mesh *m = &g->panels;
    const uint32_t first = m->starts[face], sides = mesh_sides(m, face), first_vertex = g->out.vertex_count;
    const uint32_t mean = m->corner_count; /* a spare corner */
    const dvec3 centre = mesh_face_centre(m, m->positions, face);
    raise_vertices(g, face);
    mesh_copy_corners(m, mean, m, first, 1);
    for (uint32_t i = 1; i < sides; i++)
        mesh_blend_corners(m, mean, m, (uint32_t[]){ mean, first + i }, (double[]){ i / (i + 1.0), 1 / (i + 1.0) }, 2);
    for (uint32_t i = 0; i < sides; i++) {
        const uint32_t corner = mesh_add_corner(&g->out, first_vertex + (g->taper > 0 ? i : 0));
        const double t =
            wall_share(g, mesh_corner_position(m, first + i), mesh_corner_position(&g->out, corner), centre);
        mesh_blend_corners(&g->out, corner, m, (uint32_t[]){ first + i, mean }, (double[]){ 1 - t, t }, 2);
    }
    mesh_end_face(&g->out, m->materials[face]);
}

/* Adds the vertices from a up to but not including b, which lie at shares `from` and `to` of the edge `ends`. */
static void add_foot(greebler *g, const uint32_t ends[2], uint32_t a, uint32_t b, double from, double to)
{
    const halving *cut = find_halving(g, a, b);
    if (cut && to - from > 1.0 / (1 << CUT_ROUNDS)) {
        add_foot(g, ends, a, cut->middle, from, (from + to) / 2);
        add_foot(g, ends, cut->middle, b, (from + to) / 2, to);
    } else {
        mesh_blend_corners(&g->out, mesh_add_corner(&g->out, a), &g->panels, ends, (double[]){ 1 - from, from }, 2);
    }
}

static void add_corner_of(mesh *out, const mesh *from, uint32_t corner)
{
    mesh_copy_corners(out, mesh_add_corner(out, from->vertices[corner]), from, corner, 1);
}

static void add_walls(greebler *g, uint32_t face, uint32_t top)
{
    const mesh *m = &g->panels;
    for (uint32_t c = m->starts[face]; c < m->starts[face + 1]; c++) {
        const uint32_t ends[2] = { c, mesh_next(m, face, c) }, above = g->out.starts[top] + c - m->starts[face];
        add_foot(g, ends, m->vertices[ends[0]], m->vertices[ends[1]], 0, 1);
        add_corner_of(&g->out, m, ends[1]);
        if (g->taper > 0)
            add_corner_of(&g->out, &g->out, mesh_next(&g->out, top, above));
        add_corner_of(&g->out, &g->out, above);
        mesh_end_face(&g->out, m->materials[face]);
    }
}

/* Removes the first `count` faces. */
static void drop_points(mesh *m, uint32_t count)
{
    const uint32_t corners = m->starts[count];
    m->face_count -= count;
    m->corner_count -= corners;
    for (uint32_t f = 0; f <= m->face_count; f++)
        m->starts[f] = m->starts[f + count] - corners;
    memmove(m->materials, m->materials + count, m->face_count * sizeof(uint16_t));
    memmove(m->vertices, m->vertices + corners, m->corner_count * sizeof(uint32_t));
    for (int layer = 0; layer < MESH_LAYER_COUNT; layer++)
        if (m->layers[layer])
            memmove(m->layers[layer], mesh_value(m, layer, corners),
                    m->corner_count * (size_t)mesh_layer_width(layer) * sizeof(float));
}

static bool raise_panels(greebler *g)
{
    const mesh *m = &g->panels;
    mesh_size size = { .vertices = m->vertex_count };
    for (uint32_t f = 0; f < m->face_count; f++) {
        const double sides = mesh_sides(m, f);
        size = mesh_size_add(size, (mesh_size){ sides, 1 + sides, sides * (1 + MAX_WALL_CORNERS) }, !g->is_cut[f]);
    }
    if (!mesh_allocate(g->z, &g->out, size, mesh_parts(m)))
        return false;
    for (int shape = 0; shape < mesh_shape_count(m); shape++)
        memcpy(g->out.shapes[shape], m->shapes[shape], m->vertex_count * sizeof(dvec3));
    g->out.vertex_count = m->vertex_count;
    for (uint32_t f = 0; f < m->face_count; f++)
        if (!g->is_cut[f])
            add_top(g, f);
    uint32_t tops = 0;
    for (uint32_t f = 0; f < m->face_count; f++)
        if (!g->is_cut[f])
            add_walls(g, f, tops++);
    if (g->taper == 0)
        drop_points(&g->out, tops);
    return true;
}

/* On average a face is cut once, which adds a panel and four corners. */
static mesh_size predict_greeble(const mesh_call *call, mesh_size size)
{
    (void)call;
    const double walls = size.corners + 4 * size.faces;
    return (mesh_size){ size.vertices + 2 * size.faces + walls, 2 * size.faces + walls, 5 * walls + 2 * size.faces };
}

static bool run_greeble(const mesh_call *call, mesh *m)
{
    greebler g = { .z = call->z,
                   .random = arg_random(call, GREEBLE_SEED),
                   .height = arg_number(call, GREEBLE_HEIGHT),
                   .taper = arg_number(call, GREEBLE_TAPER) };
    const double faces = m->face_count;
    const mesh_size if_all_are_cut = { m->vertex_count + 6 * faces, 7 * faces, 3.0 * m->corner_count + 16 * faces + 1 };
    mesh_drop_layer(g.z, m, MESH_NORMAL);
    if (!mesh_allocate(g.z, &g.panels, if_all_are_cut, mesh_parts(m)))
        return false;
    mesh_append(&g.panels, m, NULL);
    g.is_cut = ZONE_NEW(g.z, bool, (size_t)if_all_are_cut.faces);
    if (!g.is_cut || !cut_faces(&g) || !raise_panels(&g))
        return false;
    mesh_free(g.z, &g.panels);
    zone_free(g.z, g.is_cut);
    zone_free(g.z, g.halvings.items);
    zone_free(g.z, g.index.slots);
    mesh_replace(g.z, m, &g.out);
    if (!m->crease_is_chosen)
        m->crease_angle = 0; /* or the lowest panels would melt into their walls */
    return true;
}

const mesh_op mesh_op_greeble = {
    .name = "greeble",
    .help = "Cuts the faces into panels and raises each to a random height.",
    .flags = MESH_OP_NEEDS_SURFACE,
    .predict = predict_greeble,
    .run = run_greeble,
    .params = {
        [GREEBLE_HEIGHT] = { "height", PARAM_SCALAR, { 0.1f }, -1, 1, .help = "Of the highest panel." },
        [GREEBLE_TAPER] = { "taper", PARAM_SCALAR, { 0.875f }, 0, 2, PARAM_BOUNDED,
                            .help = "The size of a panel's top against its foot; 0 gives pyramids." },
        [GREEBLE_SEED] = SEED_PARAM,
    },
};
