#include "gl/shadows.h"

#include <float.h>

enum { GROUND_MAP_SIZE = 192, SKY_WIDTH = SKY_COLUMNS * SKY_MAP_SIZE, SKY_HEIGHT = SKY_ROWS * SKY_MAP_SIZE };

static GLuint create_depth_map(int width, int height)
{
    const GLuint texture = gl_texture_create(GL_TEXTURE_2D, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT32F, width, height, 0, GL_DEPTH_COMPONENT, GL_FLOAT, NULL);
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

void shadows_create(shadows *s)
{
    glActiveTexture(GL_TEXTURE0 + UNIT_SPARE);
    glGenFramebuffers(1, &s->framebuffer);
    s->key_map = create_depth_map(KEY_MAP_SIZE, KEY_MAP_SIZE);
    s->sky_maps = create_depth_map(SKY_WIDTH, SKY_HEIGHT);
    s->ground_samples = create_ground_map();
    s->ground_map = create_ground_map();
    s->comparing = create_comparing_sampler();
}

void shadows_destroy(shadows *s)
{
    glDeleteFramebuffers(1, &s->framebuffer);
    glDeleteTextures(4, (GLuint[]){ s->key_map, s->sky_maps, s->ground_samples, s->ground_map });
    glDeleteSamplers(1, &s->comparing);
}

static void aim_at(const shadows *s, GLuint color, GLuint depths, int width, int height)
{
    glBindFramebuffer(GL_FRAMEBUFFER, s->framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, color, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depths, 0);
    glDrawBuffers(1, (GLenum[]){ color ? GL_COLOR_ATTACHMENT0 : GL_NONE });
    glReadBuffer(GL_NONE);
    glViewport(0, 0, width, height);
}

static unsigned depth_features(unsigned features)
{
    const unsigned cut_out = features & VARIANT_ALPHA_TESTED ? VARIANT_ALPHA_TESTED | 1 << SCENE_BASE_COLOR : 0;
    return VARIANT_DEPTH_ONLY | (features & (VARIANT_MORPHED | VARIANT_SKINNED | cut_out));
}

/* For the sky, the matrix goes unused. */
static bool draw_depths(zone *z, variant_set *variants, const model *m, mat3s stage_to_light, bool for_sky)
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
        gl_set_int(program, "to_sky_maps", for_sky);
        model_draw(part->primitive, for_sky, for_sky ? SKY_COLUMNS * SKY_ROWS : 1);
    }
    glDisable(GL_DEPTH_TEST);
    return true;
}

bool shadows_cast_from_sky(zone *z, shadows *s, variant_set *variants, const model *m)
{
    aim_at(s, 0, s->sky_maps, SKY_WIDTH, SKY_HEIGHT);
    return draw_depths(z, variants, m, glms_mat3_identity(), true);
}

bool shadows_cast_from_key(zone *z, shadows *s, variant_set *variants, const model *m, vec3s toward_light)
{
    const vec3s right = glms_vec3_normalize((vec3s){ { toward_light.z, 0, -toward_light.x } });
    s->stage_to_key =
        glms_mat3_transpose((mat3s){ .col = { right, glms_vec3_cross(toward_light, right), toward_light } });
    aim_at(s, 0, s->key_map, KEY_MAP_SIZE, KEY_MAP_SIZE);
    return draw_depths(z, variants, m, s->stage_to_key, false);
}

bool shadows_cast_on_ground(zone *z, shadows *s, variant_set *variants, const model *m)
{
    const GLuint program = variant_use(z, variants, VARIANT_GROUND);
    if (!program)
        return false;
    aim_at(s, s->ground_samples, 0, GROUND_MAP_SIZE, GROUND_MAP_SIZE);
    shadows_bind(s, program);
    gl_set_float(program, "ground_height", m->stage.ground_height);
    gl_draw_cover();

    if (!variant_use(z, variants, VARIANT_GROUND_SMOOTH))
        return false;
    aim_at(s, s->ground_map, 0, GROUND_MAP_SIZE, GROUND_MAP_SIZE);
    gl_texture_bind(UNIT_GROUND, GL_TEXTURE_2D, s->ground_samples);
    gl_draw_cover();
    return true;
}

void shadows_bind(const shadows *s, GLuint program)
{
    gl_texture_bind(UNIT_KEY_DEPTHS, GL_TEXTURE_2D, s->key_map);
    gl_texture_bind(UNIT_KEY_SHADOW, GL_TEXTURE_2D, s->key_map);
    gl_texture_bind(UNIT_SKY_DEPTHS, GL_TEXTURE_2D, s->sky_maps);
    gl_texture_bind(UNIT_SKY_SHADOW, GL_TEXTURE_2D, s->sky_maps);
    gl_texture_bind(UNIT_GROUND, GL_TEXTURE_2D, s->ground_map);
    glBindSampler(UNIT_KEY_SHADOW, s->comparing);
    glBindSampler(UNIT_SKY_SHADOW, s->comparing);
    gl_set_mat3(program, "stage_to_key", s->stage_to_key.raw);
}
