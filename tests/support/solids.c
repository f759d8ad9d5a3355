#include "support/solids.h"

#include "base/maths.h"

static void *allocate(zone *z, size_t count, size_t size)
{
    void *memory = zone_alloc(z, count, size);
    require(memory, "%s", z->error.message);
    return memory;
}

static dvec3 corner_position(boolean_solid solid, size_t corner)
{
    return dvec3_from(solid.positions + 3 * solid.triangles[corner]);
}

boolean_solid box_solid(zone *z, dvec3 low, dvec3 high)
{
    static const uint32_t triangles[] = { 0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4,
                                          2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5 };
    dvec3 *corners = allocate(z, 8, sizeof *corners);
    for (int i = 0; i < 8; i++)
        corners[i] = (dvec3){ i & 1 ? high.x : low.x, i & 2 ? high.y : low.y, i & 4 ? high.z : low.z };
    return (boolean_solid){ NULL, (const double *)corners, triangles, 8, 12 };
}

/* Turns a profile that runs upward about the Y axis. Its ends are on the axis unless it is a loop. */
static boolean_solid revolve(zone *z, const dvec3 *profile, int count, bool is_loop, int segments)
{
    dvec3 *positions = allocate(z, count * segments, sizeof *positions);
    uint32_t *numbers = allocate(z, count * segments, sizeof *numbers);
    uint32_t *triangles = allocate(z, count * segments, 6 * sizeof *triangles);
    boolean_solid solid = { NULL, (const double *)positions, triangles };
    for (int i = 0; i < count * segments; i++) {
        const dvec3 p = profile[i / segments];
        const double turns = (double)(i % segments) / segments;
        if (p.x != 0 || i % segments == 0)
            positions[solid.vertex_count++] =
                (dvec3){ p.x * maths_sin_turns(turns), p.y, p.x * maths_cos_turns(turns) };
        numbers[i] = solid.vertex_count - 1;
    }
    for (int i = 0; i < (count - !is_loop) * segments; i++) {
        const uint32_t *below = numbers + i / segments * segments,
                       *above = numbers + (i / segments + 1) % count * segments;
        const int left = i % segments, right = (i + 1) % segments;
        const uint32_t quad[6] = { below[left], below[right], above[right], above[right], above[left], below[left] };
        for (const uint32_t *half = quad; half < quad + 6; half += 3)
            if (half[0] != half[1])
                memcpy(triangles + 3 * solid.triangle_count++, half, 3 * sizeof *half);
    }
    return solid;
}

boolean_solid sphere_solid(zone *z, int segments, int rings)
{
    dvec3 *profile = allocate(z, rings + 1, sizeof *profile);
    for (int i = 0; i <= rings; i++)
        profile[i] = (dvec3){ maths_sin_turns(0.5 * i / rings), -maths_cos_turns(0.5 * i / rings) };
    return revolve(z, profile, rings + 1, false, segments);
}

boolean_solid cylinder_solid(zone *z, int segments)
{
    return revolve(z, (const dvec3[]){ { 0, -1 }, { 1, -1 }, { 1, 1 }, { 0, 1 } }, 4, false, segments);
}

boolean_solid torus_solid(zone *z, int segments, int rings, double thickness)
{
    dvec3 *profile = allocate(z, rings, sizeof *profile);
    for (int i = 0; i < rings; i++)
        profile[i] = (dvec3){ 1 + thickness * maths_cos_turns((double)i / rings),
                              thickness * maths_sin_turns((double)i / rings) };
    return revolve(z, profile, rings, true, segments);
}

boolean_solid mapped_solid(zone *z, boolean_solid solid, affine map)
{
    dvec3 *positions = allocate(z, solid.vertex_count, sizeof *positions);
    for (size_t i = 0; i < solid.vertex_count; i++)
        positions[i] = affine_point(&map, dvec3_from(solid.positions + 3 * i));
    solid.positions = (const double *)positions;
    return solid;
}

boolean_solid merged_solid(zone *z, boolean_solid a, boolean_solid b)
{
    double *positions = allocate(z, a.vertex_count + b.vertex_count, 3 * sizeof *positions);
    uint32_t *triangles = allocate(z, a.triangle_count + b.triangle_count, 3 * sizeof *triangles);
    boolean_solid sum = { NULL, positions, triangles };
    for (int k = 0; k < 2; k++) {
        const boolean_solid part = k ? b : a;
        for (size_t i = 0; i < 3 * part.vertex_count; i++)
            *positions++ = part.positions[i];
        for (size_t i = 0; i < 3 * part.triangle_count; i++)
            *triangles++ = part.triangles[i] + sum.vertex_count;
        sum.vertex_count += part.vertex_count;
        sum.triangle_count += part.triangle_count;
    }
    return sum;
}

boolean_solid solid_from_result(const boolean_result *result, size_t attribute_count)
{
    return (boolean_solid){ NULL,
                            result->positions,
                            result->triangles,
                            result->vertex_count,
                            result->triangle_count,
                            result->attributes,
                            attribute_count };
}

affine random_turn(uint64_t *seed)
{
    double lanes[3];
    for (int i = 0; i < 3; i++)
        lanes[i] = random_between(seed, -1, 1);
    return affine_rotation(dvec3_unit(dvec3_from(lanes)), random_between(seed, 0, 1));
}

boolean_solid combined_solid(zone *z, boolean_operation operation, boolean_solid a, boolean_solid b)
{
    boolean_result result;
    require(boolean_combine(z, operation, &a, &b, &result), "%s", z->error.message);
    return solid_from_result(&result, a.attribute_count);
}

typedef struct directed_edge {
    uint32_t from, to, apex;
} directed_edge;

static int compare_edges(const void *left, const void *right)
{
    const directed_edge *a = left, *b = right;
    return a->from != b->from ? (a->from > b->from) - (a->from < b->from) : (a->to > b->to) - (a->to < b->to);
}

static const directed_edge *find_edge(const directed_edge *edges, size_t count, uint32_t from, uint32_t to)
{
    const directed_edge *found = bsearch(&(directed_edge){ from, to }, edges, count, sizeof *edges, compare_edges);
    require(found, "no triangle has the edge from vertex %u to %u", from, to);
    return found;
}

static void check_manifold(zone *z, boolean_solid solid)
{
    const size_t count = 3 * solid.triangle_count;
    directed_edge *edges = allocate(z, count, sizeof *edges);
    for (size_t i = 0; i < count; i++) {
        const uint32_t *v = solid.triangles + i / 3 * 3;
        edges[i] = (directed_edge){ v[i % 3], v[(i + 1) % 3], v[(i + 2) % 3] };
        require(edges[i].from != edges[i].to, "triangle %zu repeats a vertex", i / 3);
    }
    qsort(edges, count, sizeof *edges, compare_edges);
    size_t used = 0;
    for (size_t first = 0, end = 0; first < count; first = end, used++) {
        for (end++; end < count && edges[end].from == edges[first].from; end++)
            require(edges[end].to != edges[end - 1].to, "an edge is used twice the same way");
        const directed_edge *edge = &edges[first];
        for (size_t i = first; i < end; i++) {
            edge = find_edge(edges, count, edge->from, edge->apex);
            require((edge == &edges[first]) == (i + 1 == end), "vertex %u has several rings", edge->from);
        }
    }
    require(used == solid.vertex_count, "%zu of %zu vertices are used", used, solid.vertex_count);
}

static uint32_t root_of(uint32_t *parents, uint32_t v)
{
    while (parents[v] != v)
        v = parents[v] = parents[parents[v]];
    return v;
}

static int count_components(zone *z, boolean_solid solid)
{
    uint32_t *parents = allocate(z, solid.vertex_count, sizeof *parents);
    int count = (int)solid.vertex_count;
    for (uint32_t v = 0; v < solid.vertex_count; v++)
        parents[v] = v;
    for (size_t i = 0; i < 3 * solid.triangle_count; i++) {
        const uint32_t a = root_of(parents, solid.triangles[i]), b = root_of(parents, solid.triangles[i / 3 * 3]);
        count -= a != b;
        parents[a] = b;
    }
    return count;
}

solid_report inspect_solid(boolean_solid solid)
{
    zone z = zone_open(NULL, NULL);
    check_manifold(&z, solid);
    solid_report report = { .least_height = INFINITY, .components = count_components(&z, solid) };
    zone_close(&z, NULL);
    report.genus = report.components - ((int)solid.vertex_count - (int)solid.triangle_count / 2) / 2;
    for (size_t i = 0; i < 3 * solid.triangle_count; i += 3) {
        const dvec3 a = corner_position(solid, i), u = dvec3_sub(corner_position(solid, i + 1), a),
                    v = dvec3_sub(corner_position(solid, i + 2), a), normal = dvec3_cross(u, v);
        const double longest = fmax(dvec3_length(dvec3_sub(u, v)), fmax(dvec3_length(u), dvec3_length(v)));
        report.volume += dvec3_dot(dvec3_sub(a, corner_position(solid, 0)), normal) / 6;
        report.area += dvec3_length(normal) / 2;
        report.least_height = fmin(report.least_height, longest > 0 ? dvec3_length(normal) / longest : 0);
    }
    return report;
}

double winding_around(boolean_solid solid, dvec3 point)
{
    double turns = 0;
    for (size_t i = 0; i < 3 * solid.triangle_count; i += 3) {
        dvec3 to[3];
        for (int k = 0; k < 3; k++)
            to[k] = dvec3_unit(dvec3_sub(corner_position(solid, i + k), point));
        turns += atan2(dvec3_dot(to[0], dvec3_cross(to[1], to[2])),
                       1 + dvec3_dot(to[0], to[1]) + dvec3_dot(to[1], to[2]) + dvec3_dot(to[2], to[0]));
    }
    return turns / (2 * MATHS_PI);
}
