/* Where a scene stands and how it is looked at. */
#pragma once

#include "scene/scene.h"

#include <cglm/struct.h>

/* A sphere that holds the scene. Everything is drawn in stage space, in which this is the unit sphere, so that
 * shadows and depth are as good for a screw as for a city. */
typedef struct stage {
    vec3s center;
    float radius;
    float ground_height; /* in stage space: the scene's lowest point */
} stage;

/* Orbits a target in stage space. Angles are in degrees; at a yaw and pitch of 0 it looks along -Z. */
typedef struct camera {
    float yaw, pitch, field_of_view; /* the field spans the picture's shorter side */
    vec3s target;
    float distance;
} camera;

/* What must fit in the picture: `moments` poses, evenly spaced from `start` to `end` of a clip. */
typedef struct shot {
    int clip, moments;
    float start, end;
    float aspect;    /* width / height */
    bool all_around; /* at every yaw */
} shot;

/* Sets the stage, and the target and distance of a camera whose angles are set. Leaves `pose` at the last moment. */
bool camera_frame(zone *z, const kiln_scene *scene, kiln_pose *pose, const shot *wanted, stage *where, camera *view);

/* Columns: the camera's right, up and back. */
mat3s camera_axes(float yaw, float pitch);
vec3s camera_eye(const camera *view);
/* The tangents of half the horizontal and the vertical field of view. */
vec2s camera_spread(const camera *view, float aspect);
mat4s camera_stage_to_clip(const camera *view, float aspect);
