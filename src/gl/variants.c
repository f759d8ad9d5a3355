#include "gl/variants.h"

#include "gl/shaders.h"
#include "gl/studio.h"
#include "gl/texture.h"

static const char *const feature_names[] = {
    "BASE_COLOR_MAP", "METALLIC_ROUGHNESS_MAP", "NORMAL_MAP", "OCCLUSION_MAP", "EMISSION_MAP", "MORPHED", "SKINNED",
    "FLAT",           "ALPHA_TESTED",           "UNLIT",      "DEPTH_ONLY"
};

static const char *const sampler_names[UNIT_SPARE] = {
    [SCENE_BASE_COLOR] = "base_color_map", [SCENE_METALLIC_ROUGHNESS] = "metallic_roughness_map",
    [SCENE_NORMAL] = "normal_map",         [SCENE_OCCLUSION] = "occlusion_map",
    [SCENE_EMISSION] = "emission_map",     [UNIT_JOINTS] = "joint_texture",
    [UNIT_INFLUENCES] = "influence_table", [UNIT_TARGETS] = "target_table",
    [UNIT_WEIGHTS] = "weight_table",       [UNIT_ENVIRONMENT] = "environment",
    [UNIT_DIFFUSE] = "diffuse_light",      [UNIT_REFLECTANCE] = "reflectance_table",
    [UNIT_KEY_DEPTHS] = "key_depths",      [UNIT_KEY_SHADOW] = "key_shadow_map",
    [UNIT_SKY_DEPTHS] = "sky_depths",      [UNIT_SKY_SHADOW] = "sky_shadow_maps",
    [UNIT_GROUND] = "ground_map",          [UNIT_SAMPLES] = "scene_samples",
};

static const char *definitions(zone *z, unsigned features)
{
    const char *text = zone_format(z,
                                   "#define MAP_COUNT %d\n#define TABLE_WIDTH %d\n#define LAST_LEVEL %d.0\n"
                                   "#define KEY_MAP_SIZE %d.0\n#define SKY_MAP_SIZE %d.0\n"
                                   "#define SKY_COLUMNS %d\n#define SKY_ROWS %d\n",
                                   SCENE_MAP_COUNT, GL_TABLE_WIDTH, STUDIO_LAST_LEVEL, KEY_MAP_SIZE, SKY_MAP_SIZE,
                                   SKY_COLUMNS, SKY_ROWS);
    for (size_t bit = 0; bit < COUNT_OF(feature_names) && text; bit++)
        text = zone_format(z, "%s#define %s %u\n", text, feature_names[bit], features >> bit & 1);
    return text;
}

bool variant_source(zone *z, unsigned features, gl_program_source *source)
{
    const char *defined = definitions(z, features);
    if (features & VARIANT_GROUND)
        *source =
            (gl_program_source){ { gl_cover_vertex_source },
                                 { defined, glsl_depth_maps, glsl_key_shadow, glsl_ground, glsl_ground_fragment } };
    else if (features & VARIANT_GROUND_SMOOTH)
        *source = (gl_program_source){ { gl_cover_vertex_source }, { glsl_ground_smooth_fragment } };
    else if (features & VARIANT_FINISH)
        *source = (gl_program_source){ { gl_cover_vertex_source }, { glsl_ground, glsl_finish_fragment } };
    else
        *source =
            (gl_program_source){ { defined, glsl_kiln_skinning, glsl_depth_maps, glsl_part_vertex },
                                 { defined, glsl_kiln_skinning, glsl_material, glsl_depth_maps, glsl_key_shadow,
                                   features & VARIANT_DEPTH_ONLY ? glsl_depth_fragment : glsl_surface_fragment } };
    return defined != NULL;
}

void variant_assign_units(GLuint program)
{
    glUseProgram(program);
    for (int unit = 0; unit < UNIT_SPARE; unit++)
        gl_set_int(program, sampler_names[unit], unit);
}

GLuint variant_use(zone *z, variant_set *set, unsigned features)
{
    for (size_t i = 0; i < set->count; i++) {
        if (set->items[i].features == features) {
            glUseProgram(set->items[i].program);
            return set->items[i].program;
        }
    }
    gl_program_source source;
    if (!ARRAY_RESERVE(z, set, set->count + 1) || !variant_source(z, features, &source))
        return 0;
    const GLuint program = gl_program_build(z, &source);
    if (!program || !ARRAY_PUSH(z, set, (variant){ features, program }))
        return 0;
    variant_assign_units(program);
    return program;
}

void variants_destroy(variant_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        glDeleteProgram(set->items[i].program);
}
