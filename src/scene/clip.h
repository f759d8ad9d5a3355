/* Samples clips into the local transforms and morph weights of nodes. */
#pragma once

#include "scene/float4.h"
#include "scene/scene.h"

/* Translation, rotation and scale, indexed by scene_path. */
typedef struct local_transform {
    float4 paths[3];
} local_transform;

/* All that a clip can change. */
typedef struct local_pose {
    local_transform *transforms; /* one a node */
    float *weights;              /* those of every node's morph targets, node after node */
} local_pose;

/* Overwrites what the clip animates. Node n has the weights from weight_starts[n] up to weight_starts[n + 1]. */
void clip_sample(const scene_clip *clip, float seconds, const size_t *weight_starts, const local_pose *pose);

/* Moves `pose` a fraction of the way to `other`. */
void local_pose_mix(const local_pose *pose, const local_pose *other, size_t node_count, size_t weight_count,
                    float fraction);
