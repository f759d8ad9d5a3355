/* Runs tests on both OpenGL APIs, and builds the small scenes they draw. */
#pragma once

#include "gl/context.h"
#include "scene/scene.h"
#include "support/test.h"

/* Runs the tests under OpenGL 3.3 and again under OpenGL ES 3.0. Gives main's exit status. */
int run_on_both_apis(const struct CMUnitTest *tests, size_t count, CMFixtureFunction setup, CMFixtureFunction teardown);

kiln_scene *rig_scene(void);
float *rig_floats(kiln_scene *scene, const float *values, size_t count);
#define RIG_FLOATS(scene, ...)                                                                                         \
    rig_floats(scene, (float[]){ __VA_ARGS__ }, sizeof((float[]){ __VA_ARGS__ }) / sizeof(float))

/* Adds a node, mesh and material: a square from -1 to 1 at depth z that faces +Z, with normals and upright UVs. */
scene_primitive *rig_square(kiln_scene *scene, float z, scene_material material);

/* Adds an RGBA image and makes it one of the material's maps, unsmoothed. */
void rig_map(kiln_scene *scene, scene_material *material, scene_map map, int width, int height, const uint8_t *rgba);

/* Finishes the scene and gives its rest pose. */
kiln_pose *rig_finish(kiln_scene *scene);

/* Writes "card.gltf" and "card data.bin" to the scratch folder: an unlit red square, 2 wide and seen from both sides.
 * Its clip "slide" moves it 4 to the right in 2 s, and "rise" 4 up in 1 s. */
void rig_write_card(void);
void rig_write_card_data(float half_width);

/* Where the strongly red pixels of an RGB or RGBA picture lie, as shares of its width and height. */
typedef struct red_patch {
    double area, x, y;
} red_patch;

red_patch rig_find_red(const picture *p);

bool rig_has_driver(void);
