/* The surface that one curve sweeps out along another. */
#include "base/maths.h"
#include "mesh/op.h"
#include "mesh/rail.h"
#include "mesh/uv_map.h"

/* Twice the area that the rail, closed by a straight line, encloses about each axis. */
static dvec3 rail_area(const rail *r, const affine *map)
{
    dvec3 sum = { 0 };
    for (uint32_t i = 0; i < r->count; i++)
        sum = dvec3_add(sum, dvec3_cross(affine_direction(map, r->points[i]),
                                         affine_direction(map, r->points[(i + 1) % r->count])));
    return sum;
}

enum {
    LOFT_PATH,
    LOFT_SLICE,
    LOFT_TWIST,
    LOFT_START_SCALE,
    LOFT_END_SCALE,
    LOFT_CAPS,
    LOFT_PATH_ENDS,
    LOFT_SLICE_ENDS,
    LOFT_PATH_MATRIX,
    LOFT_SLICE_MATRIX,
    LOFT_APEX
};
enum { ENDS_AUTO, ENDS_OPEN, ENDS_CLOSED };
enum { APEX_SWEEPS = 101 };

/* Where the slice's X and Z point at one point of the path. */
typedef struct frame {
    dvec3 along, across, up;
    dvec3 mitre; /* added to an offset, times their dot product, to keep the thickness around a bend */
    dvec3 bend;
} frame;

typedef struct loft {
    rail path, slice;
    frame *frames;
    affine slice_map;
    dvec3 end_tangents[2]; /* zero if unknown */
    double closing_turns;  /* the twist that brings the last frame of a closed path round to the first */
    bool apex;
} loft;

static dvec3 path_point(const loft *l, uint32_t index, int offset)
{
    return l->path.points[(index + l->path.count + (uint32_t)offset) % l->path.count];
}

/* The direction of the segment that leaves a point. */
static dvec3 path_chord(const loft *l, uint32_t index)
{
    return dvec3_unit(dvec3_sub(path_point(l, index, 1), path_point(l, index, 0)));
}

static bool is_open_end(const loft *l, uint32_t index)
{
    return !l->path.closed && (index == 0 || index + 1 == l->path.count);
}

static void sweep_as_apex(loft *l)
{
    dvec3 up = { 0, 1, 0 };
    for (int sweep = 0; sweep < APEX_SWEEPS; sweep++) {
        for (uint32_t i = 0; i < l->path.count; i++) {
            const dvec3 along = sweep > 0 && is_open_end(l, i)
                                    ? l->end_tangents[i > 0]
                                    : dvec3_unit(dvec3_sub(path_point(l, i, 1), path_point(l, i, -1)));
            const dvec3 across = dvec3_unit(dvec3_cross(up, along));
            up = dvec3_cross(along, across);
            l->frames[i] = (frame){ along, across, up };
        }
    }
}

static frame aim_frame(const loft *l, uint32_t index, dvec3 fallback)
{
    const dvec3 arriving = path_chord(l, index + l->path.count - 1), leaving = path_chord(l, index);
    frame f = { .along = dvec3_unit(dvec3_add(arriving, leaving)) };
    if (is_open_end(l, index)) {
        f.along = !dvec3_is_zero(l->end_tangents[index > 0]) ? l->end_tangents[index > 0] : index ? arriving : leaving;
    } else if (!dvec3_is_zero(arriving) && !dvec3_is_zero(leaving)) {
        f.bend = dvec3_unit(dvec3_sub(leaving, arriving));
        f.mitre = dvec3_scale(f.bend, 1 / MAX(dvec3_dot(f.along, leaving), 0.25) - 1);
    }
    f.along = dvec3_is_zero(f.along) ? fallback : f.along;
    return f;
}

/* Turns `up`, which is square to `from`, by the least rotation that takes `from` to `to`. */
static dvec3 carry(dvec3 up, dvec3 from, dvec3 to)
{
    const dvec3 mirror = dvec3_unit(dvec3_add(from, to));
    return dvec3_step(up, mirror, -2 * dvec3_dot(up, mirror));
}

static dvec3 carry_to_next(const loft *l, uint32_t index)
{
    const frame *f = &l->frames[index];
    const dvec3 chord = dvec3_is_zero(path_chord(l, index)) ? f->along : path_chord(l, index);
    return carry(carry(f->up, f->along, chord), chord, l->frames[(index + 1) % l->path.count].along);
}

/* Frames that twist as little as they can, starting upright. */
static void sweep_without_twist(loft *l)
{
    for (uint32_t i = 0; i < l->path.count; i++) {
        frame *f = &l->frames[i];
        *f = aim_frame(l, i, i ? f[-1].along : (dvec3){ 0, 0, 1 });
        const dvec3 upright = fabs(f->along.y) < 1 - 1e-9 ? (dvec3){ 0, 1, 0 } : (dvec3){ 0, 0, -f->along.y };
        f->across = dvec3_unit(dvec3_cross(i ? carry_to_next(l, i - 1) : upright, f->along));
        f->up = dvec3_cross(f->along, f->across);
    }
    if (l->path.closed && l->path.count > 2) {
        const dvec3 up = carry_to_next(l, l->path.count - 1);
        l->closing_turns = maths_atan2_turns(dvec3_dot(up, l->frames[0].across), dvec3_dot(up, l->frames[0].up));
    }
}

static void add_sections(const mesh_call *call, const loft *l, mesh *m)
{
    const double start = arg_number(call, LOFT_START_SCALE), end = arg_number(call, LOFT_END_SCALE);
    const dvec3 y_axis = { 0, 1, 0 };
    for (uint32_t i = 0; i < l->path.count; i++) {
        const frame *f = &l->frames[i];
        const double share = l->path.shares[i], turns = arg_number(call, LOFT_TWIST) / 360 * share;
        const double scale = start + (end - start) * (l->apex ? (double)i / (l->path.count - 1) : share);
        const affine map = l->apex
                               ? affine_then(affine_rotation(f->up, turns), l->slice_map)
                               : affine_then(l->slice_map, affine_rotation(y_axis, turns - l->closing_turns * share));
        for (uint32_t k = 0; k < l->slice.count; k++) {
            const dvec3 s = dvec3_scale(affine_point(&map, l->slice.points[k]), scale);
            const dvec3 offset = dvec3_step(dvec3_scale(f->across, s.x), f->up, s.z);
            mesh_add_vertex(m, dvec3_add(l->path.points[i], dvec3_step(offset, f->mitre, dvec3_dot(offset, f->bend))));
        }
    }
}

static void add_walls(const loft *l, mesh *m)
{
    for (uint32_t k = 0; k < l->slice.spans; k++) {
        for (uint32_t i = 0; i < l->path.spans; i++) {
            for (uint32_t side = 0; side < 4; side++) {
                const uint32_t around = k + (side == 1 || side == 2), along = i + (side >= 2);
                const uint32_t vertex = along % l->path.count * l->slice.count + around % l->slice.count;
                mesh_set_uv(m, 0, mesh_add_corner(m, vertex), l->slice.shares[around], l->path.shares[along]);
            }
            mesh_end_face(m, 0);
        }
    }
}

static void add_cap(const loft *l, mesh *m, bool at_end)
{
    for (uint32_t i = 0; i < l->slice.count; i++) {
        const uint32_t k = at_end ? i : l->slice.count - 1 - i;
        const dvec3 s = affine_point(&l->slice_map, l->slice.points[k]);
        const uint32_t corner = mesh_add_corner(m, at_end * (l->path.count - 1) * l->slice.count + k);
        mesh_set_uv(m, 0, corner, 0.5 + (at_end ? s.x : -s.x), 0.5 - s.z);
    }
    mesh_end_face(m, 0);
}

static bool read_rail(const mesh_call *call, int param, int ends_param, rail *r)
{
    const mesh *curve = call->args[param].meshes;
    const uint32_t ends = arg_count(call, ends_param);
    return rail_make(call->z, curve, mesh_op_loft.params[param].name,
                     ends == ENDS_AUTO ? curve->curve.closed : ends == ENDS_CLOSED, r);
}

static void place_path(loft *l, const mesh_curve *curve, const affine *map)
{
    const affine for_tangents = l->apex ? affine_for_normals(map) : *map;
    for (uint32_t i = 0; i < l->path.count; i++)
        l->path.points[i] = affine_point(map, l->path.points[i]);
    for (int end = 0; end < 2 && (l->apex || !(curve->bent || curve->closed)); end++)
        l->end_tangents[end] = dvec3_unit(affine_direction(&for_tangents, curve->tangents[end]));
}

static void share_out(rail *r, bool apex)
{
    rail_measure(r);
    for (uint32_t i = 0; i <= r->spans && apex; i++)
        r->shares[i] = (double)i / r->count;
}

static mesh_size loft_size(double sections, double points, double quads, bool capped)
{
    return (mesh_size){ sections * points, quads + 2 * capped, 4 * quads + 2 * points * capped };
}

static mesh_size predict_loft(const mesh_call *call, mesh_size size)
{
    const mesh_size *path = call->args[LOFT_PATH].sizes, *slice = call->args[LOFT_SLICE].sizes;
    return mesh_size_add(size, loft_size(path->vertices, slice->vertices, path->faces * slice->faces, true), 1);
}

static bool run_loft(const mesh_call *call, mesh *m)
{
    loft l = { .apex = arg_flag(call, LOFT_APEX) };
    affine path_map;
    if (!arg_matrix(call, LOFT_PATH_MATRIX, &path_map) || !arg_matrix(call, LOFT_SLICE_MATRIX, &l.slice_map) ||
        !read_rail(call, LOFT_PATH, LOFT_PATH_ENDS, &l.path) || !read_rail(call, LOFT_SLICE, LOFT_SLICE_ENDS, &l.slice))
        return false;
    const bool capped = arg_flag(call, LOFT_CAPS) && !l.apex && !l.path.closed && l.slice.closed && l.slice.count > 2;
    const mesh_size size = loft_size(l.path.count, l.slice.count, (double)l.path.spans * l.slice.spans, capped);
    l.frames = ZONE_NEW(call->z, frame, l.path.count);
    if (!l.frames || !mesh_allocate(call->z, m, size, 1 << MESH_UV))
        return false;
    place_path(&l, &call->args[LOFT_PATH].meshes->curve, &path_map);
    share_out(&l.path, l.apex);
    share_out(&l.slice, l.apex);
    (l.apex ? sweep_as_apex : sweep_without_twist)(&l);
    add_sections(call, &l, m);
    const bool inside_out = !l.apex && l.slice.closed && rail_area(&l.slice, &l.slice_map).y > 0;
    if (!l.apex && !inside_out)
        rail_reverse_shares(&l.path); /* or the picture would be mirrored */
    add_walls(&l, m);
    for (int end = 0; end < 2 && capped; end++)
        add_cap(&l, m, end);
    if (inside_out)
        mesh_reverse_faces(m, 0);
    zone_free(call->z, l.frames);
    rail_free(call->z, &l.path);
    rail_free(call->z, &l.slice);
    return true;
}

const mesh_op mesh_op_loft = {
    .name = "loft",
    .help = "Sweeps one curve along another.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_loft,
    .run = run_loft,
    .params = {
        [LOFT_PATH] = MESH_PARAM("path", "The curve to follow."),
        [LOFT_SLICE] = MESH_PARAM("slice", "The cross-section, a curve in the XZ plane; its Z starts upward."),
        [LOFT_TWIST] = { "twist", PARAM_SCALAR, { 0 }, -720, 720, .help = "Degrees over the whole path." },
        [LOFT_START_SCALE] = LENGTH_PARAM("start_scale", 1, "Of the slice."),
        [LOFT_END_SCALE] = LENGTH_PARAM("end_scale", 1, "Of the slice."),
        [LOFT_CAPS] = { "caps", PARAM_BOOL, { 1 }, .help = "Close the ends of a tube." },
        [LOFT_PATH_ENDS] = { "path_ends", PARAM_CHOICE, .choices = "auto|open|closed",
                             .help = "The choice auto joins them if the curve is closed." },
        [LOFT_SLICE_ENDS] = { "slice_ends", PARAM_CHOICE, .choices = "auto|open|closed", .help = "As path_ends." },
        [LOFT_PATH_MATRIX] = MATRIX_PARAM("path_matrix", "place the path"),
        [LOFT_SLICE_MATRIX] = MATRIX_PARAM("slice_matrix", "place the slice"),
        [LOFT_APEX] = APEX_PARAM,
    },
};
