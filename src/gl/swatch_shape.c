#include "gl/swatch_shape.h"

#include "base/maths.h"

#include <cglm/struct.h>

#define BEVEL 0.05f /* of the cube's edge */

typedef struct surface_point {
    vec3s position, normal, tangent;
    float freedom; /* to be displaced: 0 where patches meet or pinch, so that no crack opens */
} surface_point;

/* A shape is patches, each a square of (u, v) from the top left. In its units the texture is 1 wide at one tile. */
typedef struct shape_def {
    surface_point (*at)(int patch, float u, float v);
    int patches, width;           /* a patch is `width` tiles wide and one high */
    int smooth_rows, relief_rows; /* of quads */
} shape_def;

static surface_point sphere_at(int patch, float u, float v)
{
    (void)patch;
    const float sin_around = maths_sin_turns(u - 0.25), cos_around = maths_cos_turns(u - 0.25);
    const float ring = maths_sin_turns(v / 2);
    const vec3s normal = { { ring * sin_around, maths_cos_turns(v / 2), ring * cos_around } };
    return (surface_point){
        glms_vec3_divs(normal, GLM_PIf), normal, { { cos_around, 0, -sin_around } }, glm_smoothstep(0, 0.75f, ring)
    };
}

static surface_point cube_at(int patch, float u, float v)
{
    static const vec3s rights[6] = { { { 1, 0, 0 } }, { { 0, 0, -1 } }, { { -1, 0, 0 } },
                                     { { 0, 0, 1 } }, { { 1, 0, 0 } },  { { 1, 0, 0 } } };
    static const vec3s outs[6] = { { { 0, 0, 1 } },  { { 1, 0, 0 } }, { { 0, 0, -1 } },
                                   { { -1, 0, 0 } }, { { 0, 1, 0 } }, { { 0, -1, 0 } } };
    const mat3s face = { .col = { rights[patch], glms_vec3_cross(outs[patch], rights[patch]), outs[patch] } };
    const vec3s on_box = glms_mat3_mulv(face, (vec3s){ { u - 0.5f, 0.5f - v, 0.5f } });
    const vec3s core = glms_vec3_clamp(on_box, BEVEL - 0.5f, 0.5f - BEVEL);
    const vec3s normal = glms_vec3_normalize(glms_vec3_sub(on_box, core));
    /* The four sides continue one another, as the texture does. */
    const float from_seam = MIN(MIN(v, 1 - v), patch < 4 ? 1 : MIN(u, 1 - u));
    return (surface_point){ glms_vec3_muladds(normal, BEVEL, core), normal, glms_vec3_crossn(face.col[1], normal),
                            glm_smoothstep(0, BEVEL, from_seam) };
}

static surface_point plane_at(int patch, float u, float v)
{
    (void)patch;
    return (surface_point){ { { u - 0.5f, 0.5f - v, 0 } }, { { 0, 0, 1 } }, { { 1, 0, 0 } }, 1 };
}

static const shape_def shapes[] = {
    [SWATCH_SPHERE] = { sphere_at, 1, 2, 64, 224 },
    [SWATCH_CUBE] = { cube_at, 6, 1, 60, 140 },
    [SWATCH_PLANE] = { plane_at, 1, 1, 1, 256 },
};

/* The mean height over a square of that side, all in tiles, so that a coarse mesh does not alias a fine map. */
static float height_around(const picture *height, float u, float v, float side)
{
    enum { TAPS = 4 };
    float sum = 0;
    for (int j = 0; j < TAPS; j++) {
        const float y = (v - floorf(v) + side * ((j + 0.5f) / TAPS - 0.5f)) * height->height;
        const float *row = picture_row(height, floor_mod((int)floorf(y), height->height));
        for (int i = 0; i < TAPS; i++) {
            const float x = (u - floorf(u) + side * ((i + 0.5f) / TAPS - 0.5f)) * height->width;
            sum += row[floor_mod((int)floorf(x), height->width)];
        }
    }
    return sum / (TAPS * TAPS);
}

static void add_vertex(scene_primitive *p, surface_point point, float lift, float u, float v)
{
    const size_t i = p->vertex_count++;
    memcpy(p->positions + 3 * i, glms_vec3_muladds(point.normal, lift * point.freedom, point.position).raw,
           sizeof(vec3s));
    memcpy(p->normals + 3 * i, point.normal.raw, sizeof(vec3s));
    memcpy(p->tangents + 4 * i, glms_vec4(point.tangent, 1).raw, sizeof(vec4s));
    memcpy(p->uvs[0] + 2 * i, (float[]){ u, v }, 2 * sizeof(float));
}

static void add_quads(scene_primitive *p, uint32_t first, uint32_t columns, uint32_t rows)
{
    for (uint32_t y = 0; y < rows; y++) {
        for (uint32_t x = 0; x < columns; x++, p->index_count += 6) {
            const uint32_t top = first + y * (columns + 1) + x, bottom = top + columns + 1;
            const uint32_t corners[6] = { top, bottom, bottom + 1, top, bottom + 1, top + 1 };
            memcpy(p->indices + p->index_count, corners, sizeof corners);
        }
    }
}

bool swatch_shape_build(zone *z, swatch_shape shape, int tiles, const swatch_relief *relief, scene_primitive *made)
{
    const shape_def *def = &shapes[shape];
    const int rows = relief->height ? def->relief_rows : def->smooth_rows, columns = rows * def->width;
    const size_t vertices = (size_t)def->patches * (rows + 1) * (columns + 1);
    *made = (scene_primitive){ .indices = ZONE_NEW(z, uint32_t, 6 * vertices),
                               .positions = ZONE_NEW(z, float, 3 * vertices),
                               .normals = ZONE_NEW(z, float, 3 * vertices),
                               .tangents = ZONE_NEW(z, float, 4 * vertices),
                               .uvs = { ZONE_NEW(z, float, 2 * vertices) } };
    if (zone_failed(z))
        return false;

    for (int patch = 0; patch < def->patches; patch++) {
        add_quads(made, made->vertex_count, columns, rows);
        for (int y = 0; y <= rows; y++) {
            for (int x = 0; x <= columns; x++) {
                const float u = (float)tiles * x / rows, v = (float)tiles * y / rows;
                const float height = relief->height ? height_around(relief->height, u, v, 1.5f * tiles / rows) : 0;
                add_vertex(made, def->at(patch, (float)x / columns, (float)y / rows),
                           relief->depth * (height - relief->level) / tiles, u, v);
            }
        }
    }
    return true;
}
