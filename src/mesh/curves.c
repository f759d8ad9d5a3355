/* Curves: vertices in order, joined by segments. They have no surface; lofts and lathes give them one. */
#include "base/maths.h"
#include "mesh/op.h"

static mesh_size add_curve_size(mesh_size size, double points, bool closed)
{
    const double segments = MAX(points - !closed, 0);
    return mesh_size_add(size, (mesh_size){ points, segments, 2 * segments }, 1);
}

static bool finish_curve(mesh *m, mesh_curve curve)
{
    for (uint32_t v = 0; v + !curve.closed < m->vertex_count; v++)
        MESH_ADD_FACE(m, v, (v + 1) % m->vertex_count);
    m->curve = curve;
    return true;
}

enum { ARC_RADIUS, ARC_ANGLE, ARC_SEGMENTS, ARC_END };
enum { END_AUTO, END_POINT, END_SHORT };

static bool arc_is_closed(const mesh_call *call)
{
    return arg_count(call, ARC_END) == END_AUTO && fabs(arg_number(call, ARC_ANGLE)) == 360;
}

static uint32_t arc_points(const mesh_call *call)
{
    return arg_count(call, ARC_SEGMENTS) + (!arc_is_closed(call) && arg_count(call, ARC_END) != END_SHORT);
}

static mesh_size predict_arc(const mesh_call *call, mesh_size size)
{
    return add_curve_size(size, arc_points(call), arc_is_closed(call));
}

static bool run_arc(const mesh_call *call, mesh *m)
{
    const double radius = arg_number(call, ARC_RADIUS), whole = arg_number(call, ARC_ANGLE) / 360;
    mesh_curve curve = { .closed = arc_is_closed(call) };
    if (!mesh_allocate(call->z, m, predict_arc(call, (mesh_size){ 0 }), 0))
        return false;
    for (uint32_t k = 0; k < arc_points(call); k++) {
        const double turns = whole * k / arg_number(call, ARC_SEGMENTS);
        const double cosine = maths_cos_turns(turns), sine = maths_sin_turns(turns);
        mesh_add_vertex(m, (dvec3){ radius * cosine, 0, radius * sine });
        curve.tangents[k > 0] = dvec3_scale((dvec3){ -sine, 0, cosine }, whole * radius < 0 ? -1 : 1);
    }
    return finish_curve(m, curve);
}

const mesh_op mesh_op_arc = {
    .name = "arc",
    .help = "A circle or part of one about the Y axis, from +X toward +Z.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_arc,
    .run = run_arc,
    .params = {
        [ARC_RADIUS] = LENGTH_PARAM("radius", 0.5f, "From the axis to each point."),
        [ARC_ANGLE] = { "angle", PARAM_SCALAR, { 360 }, 0, 360, .help = "Degrees." },
        [ARC_SEGMENTS] = COUNT_PARAM("segments", 32, 1, "Equal steps in that angle."),
        [ARC_END] = { "end", PARAM_CHOICE, .choices = "auto|point|short",
                      .help = "The choice auto closes a full circle; point leaves it open; short also omits "
                              "the last point." },
    },
};

enum { LINE_LENGTH, LINE_SEGMENTS };

static mesh_size predict_line(const mesh_call *call, mesh_size size)
{
    return add_curve_size(size, arg_number(call, LINE_SEGMENTS) + 1, false);
}

static bool run_line(const mesh_call *call, mesh *m)
{
    const double length = arg_number(call, LINE_LENGTH);
    if (!mesh_allocate(call->z, m, predict_line(call, (mesh_size){ 0 }), 0))
        return false;
    for (uint32_t k = 0; k <= arg_count(call, LINE_SEGMENTS); k++)
        mesh_add_vertex(m, (dvec3){ 0, 0, length * (k / arg_number(call, LINE_SEGMENTS) - 0.5) });
    return finish_curve(m, (mesh_curve){ .tangents = { { 0, 0, length }, { 0, 0, length } } });
}

const mesh_op mesh_op_line = {
    .name = "line",
    .help = "A straight line along Z, centred on the origin.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_line,
    .run = run_line,
    .params = {
        [LINE_LENGTH] = LENGTH_PARAM("length", 1, "From end to end."),
        [LINE_SEGMENTS] = COUNT_PARAM("segments", 1, 1, "Equal steps."),
    },
};

enum { SPLINE_POINTS, SPLINE_KIND, SPLINE_STEPS, SPLINE_CLOSED };
enum { SPLINE_SMOOTH, SPLINE_LINEAR, SPLINE_BEZIER };

typedef struct spline {
    const double *table;
    size_t points, spans;
    uint32_t kind, steps;
    bool closed;
} spline;

static spline spline_of(const mesh_call *call)
{
    const param_value *points = &call->args[SPLINE_POINTS].value;
    spline s = { .table = points->table,
                 .points = points->count / 3,
                 .kind = arg_count(call, SPLINE_KIND),
                 .steps = arg_count(call, SPLINE_STEPS),
                 .closed = arg_flag(call, SPLINE_CLOSED) };
    s.spans = s.points ? (s.points - !s.closed) / (s.kind == SPLINE_BEZIER ? 3 : 1) : 0;
    if (s.kind == SPLINE_LINEAR && !call->args[SPLINE_STEPS].given)
        s.steps = 1;
    return s;
}

static mesh_size predict_spline(const mesh_call *call, mesh_size size)
{
    const spline s = spline_of(call);
    return add_curve_size(size, (double)s.spans * s.steps + !s.closed, s.closed);
}

static dvec3 spline_point(const spline *s, size_t index)
{
    return dvec3_from(s->table + 3 * (index % s->points));
}

/* Catmull and Rom's tangent; at an open end, the chord. */
static dvec3 smooth_tangent(const spline *s, size_t index)
{
    const size_t before = s->closed || index > 0, after = s->closed || index + 1 < s->points;
    return dvec3_scale(dvec3_sub(spline_point(s, index + after), spline_point(s, index + s->points - before)),
                       1.0 / (double)(before + after));
}

static void span_as_bezier(const spline *s, size_t span, dvec3 controls[4])
{
    if (s->kind == SPLINE_BEZIER) {
        for (size_t i = 0; i < 4; i++)
            controls[i] = spline_point(s, 3 * span + i);
        return;
    }
    const dvec3 start = spline_point(s, span), end = spline_point(s, span + 1), chord = dvec3_sub(end, start);
    controls[0] = start;
    controls[1] = dvec3_step(start, s->kind == SPLINE_SMOOTH ? smooth_tangent(s, span) : chord, 1.0 / 3);
    controls[2] = dvec3_step(end, s->kind == SPLINE_SMOOTH ? smooth_tangent(s, span + 1) : chord, -1.0 / 3);
    controls[3] = end;
}

static dvec3 bezier_at(const dvec3 controls[4], double t)
{
    const dvec3 middle = dvec3_mix(controls[1], controls[2], t);
    return dvec3_mix(dvec3_mix(dvec3_mix(controls[0], controls[1], t), middle, t),
                     dvec3_mix(middle, dvec3_mix(controls[2], controls[3], t), t), t);
}

static bool check_spline(const mesh_call *call, const spline *s)
{
    const size_t numbers = call->args[SPLINE_POINTS].value.count;
    if (numbers % 3 || s->points < 2)
        return zone_fail(call->z, KILN_BAD_INPUT,
                         "\"points\" has %zu numbers; it takes two or more points, each as [x, y, z]", numbers);
    if (s->kind == SPLINE_BEZIER && (s->points - !s->closed) % 3)
        return zone_fail(call->z, KILN_BAD_INPUT,
                         "\"points\" has %zu points; a Bezier spline takes three for each span%s", s->points,
                         s->closed ? "" : " and one to end on");
    return true;
}

static bool run_spline(const mesh_call *call, mesh *m)
{
    const spline s = spline_of(call);
    if (!check_spline(call, &s) || !mesh_allocate(call->z, m, predict_spline(call, (mesh_size){ 0 }), 0))
        return false;
    mesh_curve curve = { .closed = s.closed };
    dvec3 controls[4] = { 0 };
    for (size_t span = 0; span < s.spans; span++) {
        span_as_bezier(&s, span, controls);
        if (span == 0)
            curve.tangents[0] = dvec3_sub(controls[1], controls[0]);
        for (uint32_t step = 0; step < s.steps; step++)
            mesh_add_vertex(m, bezier_at(controls, (double)step / s.steps));
    }
    curve.tangents[1] = dvec3_sub(controls[3], controls[2]);
    if (!s.closed)
        mesh_add_vertex(m, controls[3]);
    return finish_curve(m, curve);
}

const mesh_op mesh_op_spline = {
    .name = "spline",
    .help = "A curve through points.",
    .flags = MESH_OP_PRIMITIVE,
    .predict = predict_spline,
    .run = run_spline,
    .params = {
        [SPLINE_POINTS] = { "points", PARAM_TABLE, .flags = PARAM_REQUIRED, .help = "Rows of [x, y, z]." },
        [SPLINE_KIND] = { "interpolation", PARAM_CHOICE, .choices = "smooth|linear|bezier",
                          .help = "The choice bezier reads two handles between each pair of points." },
        [SPLINE_STEPS] = COUNT_PARAM("steps", 8, 1, "Segments in each span; if absent, 1 for linear."),
        [SPLINE_CLOSED] = { "closed", PARAM_BOOL, .help = "Return to the first point." },
    },
};
