/* Scenes for tests, and the independent programs in tests/node that judge them. */
#pragma once

#include "support/test.h"

#include "scene/scene.h"

enum { TUBE_SIDES = 8, TUBE_RING = TUBE_SIDES + 1 };
enum { TUBE_CURL, TUBE_SWELL }; /* its clips */

/* An open tube of radius 1/4 up the y axis, textured and tinted. Node 0 holds it. Node 1 + j is joint j, one unit
 * above joint j - 1 and its child; ring j of the vertices lies at joint j and follows it alone.
 *   TUBE_CURL:  over a second, every joint but the first turns about z by 1 / joint_count of a turn.
 *   TUBE_SWELL: over two seconds, a morph target doubles the radius along a spline, and joint 0 steps 3 along x. */
kiln_scene *tube_scene(uint32_t joint_count);

/* All of these fail the test unless they succeed. */
kiln_scene *load_scene(const char *path);
kiln_pose *pose_of(const kiln_scene *scene, int clip, float seconds);

/* Runs a script of tests/node in the scratch folder. Skips the test if the npm packages are not installed. */
void run_node(const char *script, const char *arguments);
#define assert_valid_gltf(files) run_node("validate-gltf.js", files)
