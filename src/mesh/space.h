/* Points, directions and affine maps in double precision. Space is right-handed, with +Y up. */
#pragma once

#include "base/common.h"

#include <math.h>

typedef struct dvec3 {
    double x, y, z;
} dvec3;

static inline dvec3 dvec3_from(const double *lanes)
{
    return (dvec3){ lanes[0], lanes[1], lanes[2] };
}

static inline dvec3 dvec3_load(const float *lanes)
{
    return (dvec3){ lanes[0], lanes[1], lanes[2] };
}

static inline void dvec3_store(float *lanes, dvec3 a)
{
    lanes[0] = (float)a.x;
    lanes[1] = (float)a.y;
    lanes[2] = (float)a.z;
}

static inline dvec3 dvec3_add(dvec3 a, dvec3 b)
{
    return (dvec3){ a.x + b.x, a.y + b.y, a.z + b.z };
}

static inline dvec3 dvec3_sub(dvec3 a, dvec3 b)
{
    return (dvec3){ a.x - b.x, a.y - b.y, a.z - b.z };
}

static inline dvec3 dvec3_mul(dvec3 a, dvec3 b)
{
    return (dvec3){ a.x * b.x, a.y * b.y, a.z * b.z };
}

static inline dvec3 dvec3_scale(dvec3 a, double factor)
{
    return (dvec3){ a.x * factor, a.y * factor, a.z * factor };
}

/* `distance` times `direction` away from a. */
static inline dvec3 dvec3_step(dvec3 a, dvec3 direction, double distance)
{
    return dvec3_add(a, dvec3_scale(direction, distance));
}

static inline dvec3 dvec3_mix(dvec3 a, dvec3 b, double t)
{
    return dvec3_step(a, dvec3_sub(b, a), t);
}

static inline dvec3 dvec3_middle(dvec3 a, dvec3 b)
{
    return dvec3_scale(dvec3_add(a, b), 0.5);
}

static inline double dvec3_dot(dvec3 a, dvec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline dvec3 dvec3_cross(dvec3 a, dvec3 b)
{
    return (dvec3){ a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x };
}

static inline double dvec3_length(dvec3 a)
{
    return sqrt(dvec3_dot(a, a));
}

static inline bool dvec3_is_zero(dvec3 a)
{
    return a.x == 0 && a.y == 0 && a.z == 0;
}

/* Zero stays zero. */
static inline dvec3 dvec3_unit(dvec3 a)
{
    const double length = dvec3_length(a);
    return dvec3_scale(a, length > 0 ? 1 / length : 0);
}

/* Where the three axes and the origin go. */
typedef struct affine {
    dvec3 x, y, z, origin;
} affine;

static inline dvec3 affine_direction(const affine *map, dvec3 d)
{
    return dvec3_step(dvec3_step(dvec3_scale(map->x, d.x), map->y, d.y), map->z, d.z);
}

static inline dvec3 affine_point(const affine *map, dvec3 p)
{
    return dvec3_add(affine_direction(map, p), map->origin);
}

/* Negative for a map that mirrors. */
static inline double affine_determinant(const affine *map)
{
    return dvec3_dot(map->x, dvec3_cross(map->y, map->z));
}

static inline affine affine_scaling(dvec3 scale)
{
    return (affine){ .x = { scale.x, 0, 0 }, .y = { 0, scale.y, 0 }, .z = { 0, 0, scale.z } };
}

static inline affine affine_identity(void)
{
    return affine_scaling((dvec3){ 1, 1, 1 });
}

affine affine_rotation(dvec3 axis, double turns); /* counter-clockwise, seen from the tip of the axis */
affine affine_from_rows(const double rows[12]);
affine affine_then(affine first, affine second);

/* Scales, turns about X, then Y, then Z, and moves. */
affine affine_placement(dvec3 scale, dvec3 degrees, dvec3 translation);

/* What the map does to normals, up to their length. Defined even if it flattens space. */
affine affine_for_normals(const affine *map);

/* False if the map flattens space. */
bool affine_invert(const affine *map, affine *inverse);
