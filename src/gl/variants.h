/* The renderer's programs, each compiled for just the features that a part has when it is first drawn. */
#pragma once

#include "base/array.h"
#include "gl/program.h"
#include "scene/scene.h"

/* Bit N, below SCENE_MAP_COUNT, says that the material has map N. */
enum {
    VARIANT_MORPHED = 1 << SCENE_MAP_COUNT,
    VARIANT_SKINNED = VARIANT_MORPHED << 1,
    VARIANT_FLAT = VARIANT_MORPHED << 2,
    VARIANT_ALPHA_TESTED = VARIANT_MORPHED << 3,
    VARIANT_UNLIT = VARIANT_MORPHED << 4,
    VARIANT_DEPTH_ONLY = VARIANT_MORPHED << 5,
    /* Not for parts: each covers the viewport. */
    VARIANT_GROUND = VARIANT_MORPHED << 6,
    VARIANT_GROUND_SMOOTH = VARIANT_MORPHED << 7,
    VARIANT_FINISH = VARIANT_MORPHED << 8
};

/* Where the programs look for their textures. A material's maps come first. */
enum {
    UNIT_JOINTS = SCENE_MAP_COUNT,
    UNIT_INFLUENCES,
    UNIT_TARGETS,
    UNIT_WEIGHTS,
    UNIT_ENVIRONMENT,
    UNIT_DIFFUSE,
    UNIT_REFLECTANCE,
    UNIT_KEY_DEPTHS,
    UNIT_KEY_SHADOW,
    UNIT_SKY_DEPTHS,
    UNIT_SKY_SHADOW,
    UNIT_GROUND,
    UNIT_SAMPLES,
    UNIT_SPARE /* for making and filling textures */
};

enum { KEY_MAP_SIZE = 1024, SKY_MAP_SIZE = 96, SKY_COLUMNS = 8, SKY_ROWS = 9 };

typedef struct variant {
    unsigned features;
    GLuint program;
} variant;

/* { 0 } has none yet. */
typedef ARRAY(variant) variant_set;

/* Makes the program current. Gives 0 after an error. */
GLuint variant_use(zone *z, variant_set *set, unsigned features);
void variants_destroy(variant_set *set);

/* What variant_use compiles. The text lives in the zone; false if that has failed. */
bool variant_source(zone *z, unsigned features, gl_program_source *source);
void variant_assign_units(GLuint program); /* makes it current */
