/* The sphere, the cylinder and the cone: rings of vertices about the Y axis, from the bottom up, and then one vertex on
 * the axis at each end, used or not. The order of vertices and faces is part of the format. */
#include "base/maths.h"
#include "mesh/op.h"
#include "mesh/uv_map.h"

typedef struct level {
    double radius, y;
} level;

/* A shape of unit size, as levels 0 to `spans`. A pointed end has no ring, and always has its fan of triangles. */
typedef struct ring_solid {
    uint32_t segments, spans;
    bool pointed[2], caps;
    double from, to; /* what level_at is asked for, at the bottom and the top */
    level (*level_at)(double height);
    uv_projection projection;
    dvec3 size;
} ring_solid;

static uint32_t ring_count(const ring_solid *s)
{
    return s->spans + 1 - s->pointed[0] - s->pointed[1];
}

static mesh_size add_solid_size(mesh_size size, ring_solid s)
{
    const double rings = ring_count(&s), fans = (s.caps || s.pointed[0]) + (s.caps || s.pointed[1]);
    size.vertices += 2;
    return mesh_size_add(size, (mesh_size){ rings, rings - 1 + fans, 4 * (rings - 1) + 3 * fans }, s.segments);
}

static void add_vertices(mesh *m, const ring_solid *s)
{
    for (uint32_t j = s->pointed[0]; j <= s->spans - s->pointed[1]; j++) {
        const level ring = s->level_at(s->from + (s->to - s->from) * j / s->spans);
        for (uint32_t i = 0; i < s->segments; i++) {
            const double turns = (double)i / s->segments;
            mesh_add_vertex(
                m, (dvec3){ ring.radius * maths_sin_turns(turns), ring.y, ring.radius * maths_cos_turns(turns) });
        }
    }
    mesh_add_vertex(m, (dvec3){ 0, s->level_at(s->from).y, 0 });
    mesh_add_vertex(m, (dvec3){ 0, s->level_at(s->to).y, 0 });
}

static void add_faces(mesh *m, const ring_solid *s)
{
    const uint32_t n = s->segments, bottom = ring_count(s) * n, top = bottom + 1, last_ring = bottom - n;
    for (uint32_t i = 0; i < n; i++) {
        if (s->caps || s->pointed[1])
            MESH_ADD_FACE(m, top, last_ring + (2 * n - 2 - i) % n, last_ring + n - 1 - i);
        if (s->caps || s->pointed[0])
            MESH_ADD_FACE(m, bottom, (i + 1) % n, i);
    }
    for (uint32_t ring = 0; ring < last_ring; ring += n)
        for (uint32_t i = 0; i < n; i++)
            MESH_ADD_FACE(m, ring + i, ring + (i + 1) % n, ring + n + (i + 1) % n, ring + n + i);
}

static bool build_solid(zone *z, mesh *m, ring_solid s)
{
    const affine identity = affine_identity(), scaling = affine_scaling(s.size);
    if (!mesh_allocate(z, m, add_solid_size((mesh_size){ 0 }, s), 1 << MESH_UV))
        return false;
    add_vertices(m, &s);
    add_faces(m, &s);
    mesh_project_uvs(m, 0, s.projection, &identity);
    mesh_transform(m, &scaling);
    return true;
}

/* The three rows start alike. */
enum { SOLID_RADIUS, SOLID_SEGMENTS, SOLID_RINGS, SOLID_CAPS, SOLID_OWN };

/* clang-format off */
#define SOLID_PARAMS(rings) \
    [SOLID_RADIUS] = LENGTH_PARAM("radius", 0.5f, "At the widest."), \
    [SOLID_SEGMENTS] = COUNT_PARAM("segments", 32, 3, "Around the axis."), \
    [SOLID_RINGS] = COUNT_PARAM("rings", rings, 1, "Bands from bottom to top."), \
    [SOLID_CAPS] = { "caps", PARAM_BOOL, { 1 }, .help = "Close the flat ends." }
/* clang-format on */

static ring_solid common_solid(const mesh_call *call, level (*level_at)(double), double height)
{
    const double diameter = 2 * arg_number(call, SOLID_RADIUS);
    return (ring_solid){ .segments = arg_count(call, SOLID_SEGMENTS),
                         .spans = arg_count(call, SOLID_RINGS),
                         .caps = arg_flag(call, SOLID_CAPS),
                         .to = 1,
                         .level_at = level_at,
                         .projection = UV_CYLINDRICAL,
                         .size = { diameter, height, diameter } };
}

enum { SPHERE_BOTTOM = SOLID_OWN, SPHERE_TOP };

static level sphere_level(double latitude)
{
    return (level){ maths_sin_turns(latitude / 2) / 2, -maths_cos_turns(latitude / 2) / 2 };
}

static ring_solid sphere_of(const mesh_call *call)
{
    ring_solid s = common_solid(call, sphere_level, 2 * arg_number(call, SOLID_RADIUS));
    s.projection = UV_SPHERICAL;
    s.from = arg_number(call, SPHERE_BOTTOM);
    s.to = arg_number(call, SPHERE_TOP);
    s.pointed[0] = s.from == 0;
    s.pointed[1] = s.to == 1;
    s.spans += ring_count(&s) == 0;
    return s;
}

static mesh_size predict_sphere(const mesh_call *call, mesh_size size)
{
    return add_solid_size(size, sphere_of(call));
}

static bool run_sphere(const mesh_call *call, mesh *m)
{
    const ring_solid s = sphere_of(call);
    if (s.from > s.to)
        return zone_fail(call->z, KILN_BAD_INPUT, "\"bottom\" is %g, above \"top\" at %g; swap them", s.from, s.to);
    return build_solid(call->z, m, s);
}

const mesh_op mesh_op_sphere = {
    .name = "sphere",
    .help = "A globe of quads with its poles on the Y axis, whole or cut.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_sphere,
    .run = run_sphere,
    .params = {
        SOLID_PARAMS(16),
        [SPHERE_BOTTOM] = SHARE_PARAM("bottom", 0, "The latitude at which it starts: 0 is the south pole."),
        [SPHERE_TOP] = SHARE_PARAM("top", 1, "The latitude at which it ends: 1 is the north pole."),
    },
};

enum { CYLINDER_HEIGHT = SOLID_OWN };

static level cylinder_level(double height)
{
    return (level){ 0.5, height - 0.5 };
}

static ring_solid cylinder_of(const mesh_call *call)
{
    return common_solid(call, cylinder_level, arg_number(call, CYLINDER_HEIGHT));
}

static mesh_size predict_cylinder(const mesh_call *call, mesh_size size)
{
    return add_solid_size(size, cylinder_of(call));
}

static bool run_cylinder(const mesh_call *call, mesh *m)
{
    return build_solid(call->z, m, cylinder_of(call));
}

const mesh_op mesh_op_cylinder = {
    .name = "cylinder",
    .help = "A cylinder about the Y axis, centred on the origin.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_cylinder,
    .run = run_cylinder,
    .params = { SOLID_PARAMS(1), [CYLINDER_HEIGHT] = LENGTH_PARAM("height", 1, "Along Y.") },
};

enum { CONE_HEIGHT = SOLID_OWN, CONE_TOP };

static level cone_level(double height)
{
    return (level){ (1 - height) / 2, height - 0.5 };
}

static ring_solid cone_of(const mesh_call *call)
{
    ring_solid s = common_solid(call, cone_level, arg_number(call, CONE_HEIGHT));
    s.to = arg_number(call, CONE_TOP);
    s.pointed[1] = s.to == 1;
    return s;
}

static mesh_size predict_cone(const mesh_call *call, mesh_size size)
{
    return add_solid_size(size, cone_of(call));
}

static bool run_cone(const mesh_call *call, mesh *m)
{
    return build_solid(call->z, m, cone_of(call));
}

const mesh_op mesh_op_cone = {
    .name = "cone",
    .help = "A cone that points along +Y, whole or cut.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_cone,
    .run = run_cone,
    .params = {
        SOLID_PARAMS(1),
        [CONE_HEIGHT] = LENGTH_PARAM("height", 1, "Of the whole cone, which is centred on the origin."),
        [CONE_TOP] = SHARE_PARAM("top", 1, "The share of the height at which it is cut off."),
    },
};
