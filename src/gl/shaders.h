/* The text of the files in gl/shaders, which the build embeds. */
#pragma once

extern const char glsl_kiln_skinning[], glsl_part_vertex[], glsl_material[], glsl_depth_fragment[], glsl_depth_maps[],
    glsl_key_shadow[], glsl_surface_fragment[], glsl_ground[], glsl_ground_fragment[], glsl_ground_smooth_fragment[],
    glsl_finish_fragment[];
