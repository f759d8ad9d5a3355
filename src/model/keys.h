/* Keys as a recipe writes them, turned into a glTF channel that follows the same curve. */
#pragma once

#include "scene/scene.h"

typedef struct key_curve {
    scene_interpolation interpolation;
    uint32_t count, width; /* keys, and numbers in each */
    const double *times;   /* rising; in a loop, less than the duration apart */
    const double *values;  /* changes from the rest pose; rotations in degrees about X, then Y, then Z */
    double duration, delay;
    bool loops;
} key_curve;

/* About how many keys its channel will have. */
double curve_key_count(const key_curve *curve, scene_path path);

/* Fills the keys of a channel whose path is set, from 0 to the duration, with memory from `z`. */
bool channel_from_curve(zone *z, const key_curve *curve, const scene_transform *rest, scene_channel *channel);

/* About X, then Y, then Z, as the transform filter turns. */
void rotation_from_degrees(const double degrees[3], float rotation[4]);
