/* Copies of one mesh on the vertices, edges and faces of another. Every site draws its random numbers whether or not it
 * gets a copy, so changing one chance leaves the other copies where they were. */
#include "base/array.h"
#include "base/maths.h"
#include "mesh/edges.h"
#include "mesh/normals.h"
#include "mesh/op.h"
#include "mesh/triangulate.h"

enum {
    SCATTER_ITEM,
    SCATTER_HOST,
    SCATTER_COUNT,
    SCATTER_VERTICES,
    SCATTER_EDGES,
    SCATTER_FACES,
    SCATTER_EXTRA,
    SCATTER_ORIENTATION,
    SCATTER_SPREAD,
    SCATTER_STRETCH,
    SCATTER_OFFSET,
    SCATTER_THINNING,
    SCATTER_STUNTING,
    SCATTER_SEED,
    SCATTER_ITEM_MATRIX,
    SCATTER_HOST_MATRIX,
    SCATTER_APEX
};
enum { ORIENT_FIXED, ORIENT_NORMAL, ORIENT_SPIN, ORIENT_TUMBLE };

/* In the host's own space. */
typedef struct site {
    dvec3 point, normal, guide;
    double thinning, stunting; /* the host's tints here */
    double length;             /* of the edge, else 1 */
} site;

typedef struct chance {
    double size, turns, lift;
    dvec3 axis;
} chance;

typedef struct scatterer {
    const mesh_call *call;
    const mesh *item, *host;
    affine item_map, host_map, normal_map;
    bool apex;
    mesh_random random;
    mesh_edges edges;
    double *thinning, *stunting; /* at each vertex */
    ARRAY(affine) copies;
} scatterer;

static chance draw_chance(mesh_random *random)
{
    chance c = { .size = mesh_draw_share(random) };
    do {
        c.axis.x = 2 * mesh_draw_share(random) - 1;
        c.axis.y = 2 * mesh_draw_share(random) - 1;
        c.axis.z = 2 * mesh_draw_share(random) - 1;
    } while (dvec3_dot(c.axis, c.axis) > 1);
    c.turns = mesh_draw(random) / (2 * MATHS_PI);
    c.lift = mesh_draw_share(random);
    return c;
}

static dvec3 square_to(dvec3 direction)
{
    const dvec3 other = fabs(direction.y) < 0.99 ? (dvec3){ 0, 1, 0 } : (dvec3){ 0, 0, 1 };
    return dvec3_unit(dvec3_cross(direction, dvec3_cross(other, direction)));
}

/* Y along the normal and Z along the guide. */
static affine site_frame(const scatterer *s, const site *at)
{
    dvec3 normal = dvec3_unit(affine_direction(&s->normal_map, at->normal));
    const dvec3 guide = dvec3_unit(affine_direction(s->apex ? &s->normal_map : &s->host_map, at->guide));
    if (!s->apex && dvec3_is_zero(normal))
        normal = dvec3_is_zero(guide) ? (dvec3){ 0, 1, 0 } : square_to(guide);
    dvec3 across = dvec3_unit(dvec3_cross(normal, guide));
    if (dvec3_is_zero(across))
        across = s->apex ? dvec3_unit(s->normal_map.x) : square_to(normal);
    return (affine){ across, normal, dvec3_cross(across, normal) };
}

static bool add_copy(scatterer *s, const site *at, chance c)
{
    const mesh_call *call = s->call;
    const uint32_t orientation = arg_count(call, SCATTER_ORIENTATION);
    const double vigour = 1 - at->stunting, least = 1 - arg_number(call, SCATTER_SPREAD);
    const double size = least + (1 / least - least) * c.size * vigour,
                 girth = arg_flag(call, SCATTER_STRETCH) ? 1 : size;
    const affine frame = site_frame(s, at);
    affine map = affine_then(affine_scaling((dvec3){ 1, 1, at->length }), s->item_map);
    map = affine_then(map, affine_scaling((dvec3){ girth, size, girth }));
    if (orientation >= ORIENT_SPIN)
        map = affine_then(map, affine_rotation(orientation == ORIENT_SPIN ? (dvec3){ 0, 1, 0 } : c.axis, c.turns));
    if (orientation != ORIENT_FIXED)
        map = affine_then(map, frame);
    map.origin = dvec3_step(dvec3_add(map.origin, affine_point(&s->host_map, at->point)), frame.y,
                            arg_number(call, SCATTER_OFFSET) * c.lift * vigour);
    return mesh_check_size(call->z,
                           mesh_size_add((mesh_size){ 0 }, mesh_size_of(s->item), (double)s->copies.count + 1)) &&
           ARRAY_PUSH(call->z, &s->copies, map);
}

static bool offer_site(scatterer *s, const site *at, double probability)
{
    const chance c = draw_chance(&s->random);
    const double drawn = s->apex ? mesh_draw_share(&s->random) : mesh_draw(&s->random) / 32768.0;
    return drawn >= probability * (1 - at->thinning) || add_copy(s, at, c);
}

static dvec3 edge_vector(const mesh *m, const mesh_edge *edge)
{
    return dvec3_sub(m->positions[edge->ends[1]], m->positions[edge->ends[0]]);
}

static bool scatter_on_vertices(scatterer *s)
{
    zone *z = s->call->z;
    const mesh *host = s->host;
    dvec3 *normals = mesh_vertex_normals(z, host);
    uint32_t *first_edges = ZONE_NEW(z, uint32_t, host->vertex_count); /* plus one */
    if (!normals || !first_edges)
        return false;
    for (uint32_t e = s->edges.count; e > 0; e--)
        first_edges[s->edges.items[e - 1].ends[0]] = first_edges[s->edges.items[e - 1].ends[1]] = e;
    for (uint32_t v = 0; v < host->vertex_count; v++) {
        const dvec3 guide =
            first_edges[v] ? edge_vector(host, &s->edges.items[first_edges[v] - 1]) : (dvec3){ 0, 1, 0 };
        const site at = { host->positions[v], normals[v], guide, s->thinning[v], s->stunting[v], 1 };
        if (!offer_site(s, &at, first_edges[v] || s->apex ? arg_number(s->call, SCATTER_VERTICES) : 0))
            return false;
    }
    zone_free(z, normals);
    zone_free(z, first_edges);
    return true;
}

static void lean_on_vertex(const scatterer *s, site *at, uint32_t vertex, double weight)
{
    at->point = dvec3_step(at->point, s->host->positions[vertex], weight);
    at->thinning += weight * s->thinning[vertex];
    at->stunting += weight * s->stunting[vertex];
}

static bool scatter_on_edges(scatterer *s, const dvec3 *face_normals)
{
    for (const mesh_edge *edge = s->edges.items; edge < s->edges.items + s->edges.count; edge++) {
        site at = { .guide = edge_vector(s->host, edge), .length = dvec3_length(edge_vector(s->host, edge)) };
        for (int i = 0; i < 2; i++) {
            lean_on_vertex(s, &at, edge->ends[i], 0.5);
            if (edge->corners[i] != NO_CORNER)
                at.normal = dvec3_add(at.normal, face_normals[s->edges.face_of[edge->corners[i]]]);
        }
        if (!offer_site(s, &at, arg_number(s->call, SCATTER_EDGES)))
            return false;
    }
    return true;
}

static site face_site(const scatterer *s, uint32_t face, const dvec3 *face_normals)
{
    const uint32_t first = s->host->starts[face];
    const dvec3 guide = dvec3_sub(mesh_corner_position(s->host, first + 1), mesh_corner_position(s->host, first));
    return (site){ .normal = face_normals[face], .guide = guide, .length = 1 };
}

/* apEx stores a segment as a quad that names both ends twice. */
static dvec3 draw_point_in_face(scatterer *s, uint32_t face)
{
    const uint32_t sides = mesh_sides(s->host, face);
    dvec3 sum = { 0 };
    double total = 0;
    for (uint32_t i = 0; i < (sides == 2 ? 4 : sides); i++) {
        const double weight = mesh_draw_share(&s->random);
        sum = dvec3_step(sum, mesh_corner_position(s->host, s->host->starts[face] + i % sides), weight);
        total += weight;
    }
    return total > 0 ? dvec3_scale(sum, 1 / total) : mesh_face_centre(s->host, s->host->positions, face);
}

static bool scatter_on_faces(scatterer *s, const dvec3 *face_normals)
{
    const mesh *host = s->host;
    for (uint32_t f = 0; f < host->face_count; f++) {
        site at = face_site(s, f, face_normals);
        for (uint32_t c = host->starts[f]; c < host->starts[f + 1]; c++)
            lean_on_vertex(s, &at, host->vertices[c], 1.0 / mesh_sides(host, f));
        if (!offer_site(s, &at, arg_number(s->call, SCATTER_FACES)))
            return false;
        for (uint32_t extra = (uint32_t)(mesh_draw_share(&s->random) * arg_number(s->call, SCATTER_EXTRA)); extra > 0;
             extra--) {
            at.point = draw_point_in_face(s, f);
            if (!add_copy(s, &at, draw_chance(&s->random)))
                return false;
        }
    }
    return true;
}

static uint32_t even_count(const mesh_call *call)
{
    for (int param = SCATTER_VERTICES; param <= SCATTER_EXTRA; param++)
        if (call->args[param].given && !call->args[SCATTER_COUNT].given)
            return 0;
    return arg_count(call, SCATTER_COUNT);
}

static double triangle_area(const scatterer *s, const uint32_t corners[3])
{
    const dvec3 a = mesh_corner_position(s->host, corners[0]);
    const dvec3 normal = dvec3_cross(dvec3_sub(mesh_corner_position(s->host, corners[1]), a),
                                     dvec3_sub(mesh_corner_position(s->host, corners[2]), a));
    return dvec3_length(affine_direction(&s->normal_map, normal));
}

static bool offer_point_in_triangle(scatterer *s, const uint32_t corners[3], const dvec3 *face_normals)
{
    site at = face_site(s, s->edges.face_of[corners[0]], face_normals);
    const double depth = sqrt(mesh_draw_share(&s->random)), across = mesh_draw_share(&s->random);
    lean_on_vertex(s, &at, s->host->vertices[corners[0]], 1 - depth);
    lean_on_vertex(s, &at, s->host->vertices[corners[1]], depth * (1 - across));
    lean_on_vertex(s, &at, s->host->vertices[corners[2]], depth * across);
    return offer_site(s, &at, 1);
}

/* Lines the triangles up by area, divides that line into equal parts, and puts one copy somewhere in each. */
static bool scatter_evenly(scatterer *s, const dvec3 *face_normals)
{
    const uint32_t count = even_count(s->call), triangle_count = mesh_triangle_count(s->host);
    if (count == 0 || s->host->face_count == 0)
        return true;
    if (triangle_count == 0)
        return zone_fail(s->call->z, KILN_BAD_INPUT,
                         "\"count\" needs a host with a surface; along a curve, use \"vertices\" or \"edges\"");
    uint32_t *triangles = mesh_triangulate(s->call->z, s->host);
    if (!triangles)
        return false;
    double total = 0, passed = 0;
    for (size_t t = 0; t < triangle_count; t++)
        total += triangle_area(s, triangles + 3 * t);
    for (size_t i = 0, next = 0; i < count; i++) {
        const double wanted = total * ((double)i + mesh_draw_share(&s->random)) / count;
        while (next == 0 || (next < triangle_count && passed < wanted))
            passed += triangle_area(s, triangles + 3 * next++);
        if (!offer_point_in_triangle(s, triangles + 3 * (next - 1), face_normals))
            return false;
    }
    zone_free(s->call->z, triangles);
    return true;
}

static bool place_copies(scatterer *s)
{
    zone *z = s->call->z;
    dvec3 *face_normals = ZONE_NEW(z, dvec3, s->host->face_count);
    s->thinning = mesh_vertex_tints(z, s->host, (int)arg_count(s->call, SCATTER_THINNING));
    s->stunting = mesh_vertex_tints(z, s->host, (int)arg_count(s->call, SCATTER_STUNTING));
    if (!face_normals || !s->thinning || !s->stunting || !mesh_find_edges(z, s->host, &s->edges))
        return false;
    for (uint32_t f = 0; f < s->host->face_count; f++)
        face_normals[f] = mesh_face_normal(s->host, f);
    const bool placed = scatter_on_vertices(s) && scatter_on_edges(s, face_normals) &&
                        scatter_on_faces(s, face_normals) && scatter_evenly(s, face_normals);
    zone_free(z, face_normals);
    zone_free(z, s->thinning);
    zone_free(z, s->stunting);
    mesh_free_edges(z, &s->edges);
    return placed;
}

static mesh_size predict_scatter(const mesh_call *call, mesh_size size)
{
    const mesh_size *host = call->args[SCATTER_HOST].sizes;
    const double on_each_face = arg_number(call, SCATTER_FACES) + MAX(arg_number(call, SCATTER_EXTRA) - 1, 0) / 2;
    const double copies = even_count(call) + host->vertices * arg_number(call, SCATTER_VERTICES) +
                          host->corners / 2 * arg_number(call, SCATTER_EDGES) + host->faces * on_each_face;
    return mesh_size_add(size, *call->args[SCATTER_ITEM].sizes, copies);
}

static bool run_scatter(const mesh_call *call, mesh *m)
{
    scatterer s = { .call = call,
                    .item = call->args[SCATTER_ITEM].meshes,
                    .host = call->args[SCATTER_HOST].meshes,
                    .apex = arg_flag(call, SCATTER_APEX),
                    .random = arg_random(call, SCATTER_SEED) };
    if (!arg_matrix(call, SCATTER_ITEM_MATRIX, &s.item_map) || !arg_matrix(call, SCATTER_HOST_MATRIX, &s.host_map))
        return false;
    s.normal_map = affine_for_normals(&s.host_map);
    if (s.item->vertex_count && !place_copies(&s))
        return false;
    const mesh_size size = mesh_size_add((mesh_size){ 0 }, mesh_size_of(s.item), (double)s.copies.count);
    if (!mesh_allocate(call->z, m, size, mesh_parts(s.item)))
        return false;
    for (size_t i = 0; i < s.copies.count; i++)
        mesh_append(m, s.item, &s.copies.items[i]);
    m->crease_angle = s.item->crease_angle;
    m->crease_is_chosen = s.item->crease_is_chosen;
    zone_free(call->z, s.copies.items);
    return true;
}

const mesh_op mesh_op_scatter = {
    .name = "scatter",
    .help = "Strews copies of one mesh over another, which is not itself included.",
    .flags = MESH_OP_PRIMITIVE | MESH_OP_TINTS,
    .predict = predict_scatter,
    .run = run_scatter,
    .params = {
        [SCATTER_ITEM] = MESH_PARAM("item", "The mesh to copy; its Y points away from the host."),
        [SCATTER_HOST] = MESH_PARAM("host", "The mesh to cover."),
        [SCATTER_COUNT] = COUNT_PARAM("count", 100, 0,
                                      "Copies spread by area; if absent, 0 beside any of the next four."),
        [SCATTER_VERTICES] = SHARE_PARAM("vertices", 0, "The chance of a copy on each vertex."),
        [SCATTER_EDGES] = SHARE_PARAM("edges", 0,
                                      "The chance of a copy on each edge, its Z scaled by the edge's length."),
        [SCATTER_FACES] = SHARE_PARAM("faces", 0, "The chance of a copy in the middle of each face."),
        [SCATTER_EXTRA] = COUNT_PARAM("extra", 0, 0, "Each face gets a random number of further copies, below this."),
        [SCATTER_ORIENTATION] = { "orientation", PARAM_CHOICE, { ORIENT_NORMAL }, .choices = "fixed|normal|spin|tumble",
                                  .help = "As it is, upright on the surface, also turned at random, or any way up." },
        [SCATTER_SPREAD] = { "spread", PARAM_SCALAR, { 0 }, 0, 0.999f, PARAM_BOUNDED,
                             .help = "Sizes run from 1 - spread to 1 / (1 - spread)." },
        [SCATTER_STRETCH] = { "stretch", PARAM_BOOL, .help = "Only the height varies." },
        [SCATTER_OFFSET] = { "offset", PARAM_SCALAR, { 0 }, -1, 1, .help = "The furthest a copy is lifted." },
        [SCATTER_THINNING] = CHANNEL_PARAM("thinning", "The part of the host's tint that leaves copies out."),
        [SCATTER_STUNTING] = CHANNEL_PARAM("stunting", "The part of the host's tint that keeps them small and low."),
        [SCATTER_SEED] = SEED_PARAM,
        [SCATTER_ITEM_MATRIX] = MATRIX_PARAM("item_matrix", "place the item"),
        [SCATTER_HOST_MATRIX] = MATRIX_PARAM("host_matrix", "place the host"),
        [SCATTER_APEX] = APEX_PARAM,
    },
};
