#include "gl/shadows.h"

#include "base/maths.h"

#include <float.h>

enum { GROUND_MAP_SIZE = 192 };

static GLuint create_depth_maps(int size, int count)
{
    const GLuint texture = gl_texture_create(GL_TEXTURE_2D_ARRAY, GL_NEAREST);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT32F, size, size, count, 0, GL_DEPTH_COMPONENT, GL_FLOAT,
                 NULL);
    return texture;
}

static GLuint create_ground_map(void)
{
    const GLuint texture = gl_texture_create(GL_TEXTURE_2D, GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, GROUND_MAP_SIZE, GROUND_MAP_SIZE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    return texture;
}

static GLuint create_comparing_sampler(void)
{
    GLuint sampler = 0;
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    return sampler;
}

static mat3s looking_from(float yaw, float height)
{
    const float pitch = 360 * maths_atan2_turns(height, sqrtf(MAX(1 - height * height, 0)));
    return glms_mat3_transpose(camera_axes(yaw, pitch));
}

void shadows_create(shadows *s)
{
    glActiveTexture(GL_TEXTURE0 + UNIT_SPARE);
    glGenFramebuffers(1, &s->framebuffer);
    s->key_map = create_depth_maps(KEY_MAP_SIZE, 1);
    s->sky_maps = create_depth_maps(SKY_MAP_SIZE, SKY_MAPS);
    s->ground_samples = create_ground_map();
    s->ground_map = create_ground_map();
    s->comparing = create_comparing_sampler();

    /* A spiral by the golden angle, from straight above to straight below. */
    for (int i = 0; i < SKY_MAPS; i++)
        s->stage_to_sky[i] = looking_from(137.50776f * i, 1 - 2.0f * i / (SKY_MAPS - 1));
}

void shadows_destroy(shadows *s)
{
    glDeleteFramebuffers(1, &s->framebuffer);
    glDeleteTextures(4, (GLuint[]){ s->key_map, s->sky_maps, s->ground_samples, s->ground_map });
    glDeleteSamplers(1, &s->comparing);
}

static void aim_at(const shadows *s, GLuint color, GLuint depths, int layer, int size)
{
    glBindFramebuffer(GL_FRAMEBUFFER, s->framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, color, 0);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, depths, 0, layer);
    glDrawBuffers(1, (GLenum[]){ color ? GL_COLOR_ATTACHMENT0 : GL_NONE });
    glReadBuffer(GL_NONE);
    glViewport(0, 0, size, size);
}

static unsigned depth_features(unsigned features)
{
    const unsigned cut_out = features & VARIANT_ALPHA_TESTED ? VARIANT_ALPHA_TESTED | 1 << SCENE_BASE_COLOR : 0;
    return VARIANT_DEPTH_ONLY | (features & (VARIANT_MORPHED | VARIANT_SKINNED | cut_out));
}

static bool draw_depths(zone *z, variant_set *variants, const model *m, mat3s stage_to_light, bool coarse)
{
    mat4s stage_to_clip = glms_mat4_identity();
    for (int column = 0; column < 3; column++) {
        const vec3s axis = stage_to_light.col[column];
        stage_to_clip.col[column] = (vec4s){ { axis.x, axis.y, -axis.z, 0 } };
    }
    glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    for (size_t i = 0; i < m->scene->parts.count; i++) {
        const model_part *part = &m->parts[i];
        const GLuint program = variant_use(z, variants, depth_features(part->features));
        if (!program)
            return false;
        model_bind_part(m, i, program);
        gl_set_mat4(program, "stage_to_clip", stage_to_clip.raw);
        gl_set_vec2(program, "alpha_kept", part->material->alpha == SCENE_MASK ? part->material->alpha_cutoff : 0.5f,
                    FLT_MAX);
        model_draw(part->primitive, coarse);
    }
    glDisable(GL_DEPTH_TEST);
    return true;
}

bool shadows_cast_from_sky(zone *z, shadows *s, variant_set *variants, const model *m)
{
    for (int i = 0; i < SKY_MAPS; i++) {
        aim_at(s, 0, s->sky_maps, i, SKY_MAP_SIZE);
        if (!draw_depths(z, variants, m, s->stage_to_sky[i], true))
            return false;
    }
    return true;
}

bool shadows_cast_from_key(zone *z, shadows *s, variant_set *variants, const model *m, vec3s toward_light)
{
    s->stage_to_key = looking_from(360 * maths_atan2_turns(toward_light.x, toward_light.z), toward_light.y);
    aim_at(s, 0, s->key_map, 0, KEY_MAP_SIZE);
    return draw_depths(z, variants, m, s->stage_to_key, false);
}

bool shadows_cast_on_ground(zone *z, shadows *s, variant_set *variants, const model *m)
{
    const GLuint program = variant_use(z, variants, VARIANT_GROUND);
    if (!program)
        return false;
    aim_at(s, s->ground_samples, 0, 0, GROUND_MAP_SIZE);
    shadows_bind(s, program);
    gl_set_mat3(program, "stage_to_above", s->stage_to_sky[0].raw);
    gl_set_mat3(program, "stage_to_below", s->stage_to_sky[SKY_MAPS - 1].raw);
    gl_set_float(program, "ground_height", m->stage.ground_height);
    gl_draw_cover();

    if (!variant_use(z, variants, VARIANT_GROUND_SMOOTH))
        return false;
    aim_at(s, s->ground_map, 0, 0, GROUND_MAP_SIZE);
    gl_texture_bind(UNIT_GROUND, GL_TEXTURE_2D, s->ground_samples);
    gl_draw_cover();
    return true;
}

void shadows_bind(const shadows *s, GLuint program)
{
    gl_texture_bind(UNIT_KEY_DEPTHS, GL_TEXTURE_2D_ARRAY, s->key_map);
    gl_texture_bind(UNIT_KEY_SHADOW, GL_TEXTURE_2D_ARRAY, s->key_map);
    gl_texture_bind(UNIT_SKY_DEPTHS, GL_TEXTURE_2D_ARRAY, s->sky_maps);
    gl_texture_bind(UNIT_SKY_SHADOW, GL_TEXTURE_2D_ARRAY, s->sky_maps);
    gl_texture_bind(UNIT_GROUND, GL_TEXTURE_2D, s->ground_map);
    glBindSampler(UNIT_KEY_SHADOW, s->comparing);
    glBindSampler(UNIT_SKY_SHADOW, s->comparing);
    gl_set_mat3(program, "stage_to_key", s->stage_to_key.raw);
}
