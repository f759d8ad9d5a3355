#include "gl/camera.h"

#include "base/maths.h"

#include <float.h>

#define PICTURE_FILL 0.78f /* of the width or height; the rest is for the shadow */
#define STAGE_MARGIN 1.05f /* keeps the borders of the shadow maps empty */

mat3s camera_axes(float yaw, float pitch)
{
    const float sin_yaw = maths_sin_turns(yaw / 360.0), cos_yaw = maths_cos_turns(yaw / 360.0);
    const float sin_pitch = maths_sin_turns(pitch / 360.0), cos_pitch = maths_cos_turns(pitch / 360.0);
    return (mat3s){ { { cos_yaw, 0, -sin_yaw },
                      { -sin_yaw * sin_pitch, cos_pitch, -cos_yaw * sin_pitch },
                      { sin_yaw * cos_pitch, sin_pitch, cos_yaw * cos_pitch } } };
}

vec3s camera_eye(const camera *view)
{
    return glms_vec3_muladds(camera_axes(view->yaw, view->pitch).col[2], view->distance, view->target);
}

vec2s camera_spread(const camera *view, float aspect)
{
    const double half = view->field_of_view / 720.0, shorter = maths_sin_turns(half) / maths_cos_turns(half);
    return (vec2s){ { shorter * MAX(aspect, 1), shorter / MIN(aspect, 1) } };
}

mat4s camera_stage_to_clip(const camera *view, float aspect)
{
    const mat3s axes = camera_axes(view->yaw, view->pitch);
    const vec3s eye = camera_eye(view);
    const vec2s spread = camera_spread(view, aspect);
    const float to_middle = glms_vec3_dot(eye, axes.col[2]);
    const float near = MAX(to_middle - 2, 0.01f), far = MAX(to_middle, 0) + 2;
    return glms_mat4_mul(glms_frustum(-near * spread.x, near * spread.x, -near * spread.y, near * spread.y, near, far),
                         glms_look(eye, glms_vec3_negate(axes.col[2]), axes.col[1]));
}

/* Goes through every posed vertex of a shot that a triangle uses. */
typedef struct survey {
    const kiln_scene *scene;
    kiln_pose *pose;
    const shot *shot;
    float *positions;
    bool *used;

    vec3s low, high, center;
    float radius;
    vec3s sides[4]; /* outward from the left, right, bottom and top of the view */
    float reach[4]; /* how far the scene extends along each, from its centre */
} survey;

static void widen_box(survey *s, vec3s point)
{
    s->low = glms_vec3_minv(s->low, point);
    s->high = glms_vec3_maxv(s->high, point);
}

static void widen_view(survey *s, vec3s point)
{
    const vec3s p = glms_vec3_sub(point, s->center);
    s->radius = MAX(s->radius, glms_vec3_norm(p));
    for (int i = 0; i < 4; i++) {
        const vec3s side = s->sides[i];
        const float level = s->shot->all_around
                                ? sqrtf(p.x * p.x + p.z * p.z) * sqrtf(side.x * side.x + side.z * side.z)
                                : p.x * side.x + p.z * side.z;
        s->reach[i] = MAX(s->reach[i], level + p.y * side.y);
    }
}

static void survey_part(survey *s, size_t part, void (*visit)(survey *, vec3s))
{
    const scene_primitive *primitive = s->scene->parts.items[part].primitive;
    memset(s->used, 0, primitive->vertex_count);
    for (uint32_t i = 0; i < primitive->index_count; i++)
        s->used[primitive->indices[i]] = true;
    kiln_pose_vertices(s->pose, part, s->positions, NULL, NULL);
    for (size_t i = 0; i < primitive->vertex_count; i++) {
        const float *p = &s->positions[3 * i];
        if (s->used[i] && isfinite(p[0] + p[1] + p[2]))
            visit(s, (vec3s){ { p[0], p[1], p[2] } });
    }
}

static void survey_shot(survey *s, void (*visit)(survey *, vec3s))
{
    for (int i = 0; i < s->shot->moments; i++) {
        const float share = (float)i / MAX(s->shot->moments - 1, 1);
        kiln_pose_sample(s->pose, s->shot->clip, glm_lerp(s->shot->start, s->shot->end, share));
        for (size_t part = 0; part < s->scene->parts.count; part++)
            survey_part(s, part, visit);
    }
}

/* Slides the four sides of the view inward until each touches the scene, which centres it and fills the picture. */
static void fit(survey *s, stage *where, camera *view)
{
    const mat3s axes = camera_axes(view->yaw, view->pitch);
    const vec2s spread = glms_vec2_scale(camera_spread(view, s->shot->aspect), PICTURE_FILL);
    for (int i = 0; i < 4; i++) {
        s->sides[i] =
            glms_vec3_muladds(axes.col[2], spread.raw[i / 2], glms_vec3_scale(axes.col[i / 2], i % 2 ? 1 : -1));
        s->reach[i] = -FLT_MAX;
    }
    s->center = glms_vec3_center(s->low, s->high);
    survey_shot(s, widen_view);
    if (!(s->radius > 0 && isfinite(s->radius)))
        return;

    const float radius = s->radius * STAGE_MARGIN, *reach = s->reach;
    *where = (stage){ s->center, radius, (s->low.y - s->center.y) / radius };
    const vec3s shift = { { reach[1] - reach[0], reach[3] - reach[2], 0 } };
    view->target = glms_vec3_divs(glms_mat3_mulv(axes, shift), 2 * radius);
    view->distance = MAX((reach[0] + reach[1]) / spread.x, (reach[2] + reach[3]) / spread.y) / (2 * radius);
    if (s->shot->all_around && axes.col[1].y > 1e-3f) {
        /* Along the line of sight to the axis of the turn, so that the target serves every yaw. */
        const float slide = shift.y / (2 * radius) * axes.col[2].y / axes.col[1].y;
        view->target = glms_vec3_muladds(axes.col[2], slide, view->target);
        view->distance -= slide;
    }
    view->distance = MAX(view->distance, 1.1f);
}

bool camera_frame(zone *z, const kiln_scene *scene, kiln_pose *pose, const shot *wanted, stage *where, camera *view)
{
    uint32_t most_vertices = 1;
    for (size_t i = 0; i < scene->parts.count; i++)
        most_vertices = MAX(most_vertices, scene->parts.items[i].primitive->vertex_count);
    survey s = { .scene = scene,
                 .pose = pose,
                 .shot = wanted,
                 .positions = zone_alloc_raw(z, most_vertices, 3 * sizeof(float)),
                 .used = ZONE_NEW(z, bool, most_vertices),
                 .low = glms_vec3_broadcast(FLT_MAX),
                 .high = glms_vec3_broadcast(-FLT_MAX) };
    if (!s.positions || !s.used)
        return false;

    /* These stand if the scene is empty or a single point. */
    *where = (stage){ .radius = 1 };
    view->target = glms_vec3_zero();
    view->distance = 4;

    survey_shot(&s, widen_box);
    fit(&s, where, view);
    zone_free(z, s.positions);
    zone_free(z, s.used);
    return true;
}
