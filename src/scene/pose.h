/* What kiln's own code needs of a pose beyond the kiln_pose_ functions of <kiln/kiln.h>. */
#pragma once

#include "scene/clip.h"

/* The eight texels of a joint. */
typedef struct joint_matrices {
    matrix4 points, normals;
} joint_matrices;

typedef struct joint_palette {
    joint_matrices *joints; /* as many as fill whole rows */
    int per_row, rows;
} joint_palette;

struct kiln_pose {
    zone zone;
    const kiln_scene *scene;
    size_t *weight_starts; /* see clip_sample */
    local_pose rest, current, fading;
    matrix4 *worlds;         /* one a node, after an identity at SCENE_NONE */
    joint_palette *palettes; /* one a skin */
};

/* The box around the posed vertices that triangles use, in world space. All zero if there are none. */
bool pose_bounds(zone *z, const kiln_pose *pose, float low[3], float high[3]);

/* Whether a part's node mirrors it, so that its front faces turn clockwise. Never so for a skinned part. */
bool pose_mirrors(const kiln_pose *pose, size_t part);

/* Whether the node, or else the blend of its joints, mirrors the surface at one vertex of a part. */
bool pose_mirrors_vertex(const kiln_pose *pose, size_t part, size_t vertex);
