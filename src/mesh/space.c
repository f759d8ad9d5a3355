#include "mesh/space.h"

#include "base/maths.h"

static dvec3 turn_about(dvec3 p, dvec3 axis, double cosine, double sine)
{
    const dvec3 along = dvec3_scale(axis, dvec3_dot(axis, p));
    return dvec3_step(dvec3_step(along, dvec3_sub(p, along), cosine), dvec3_cross(axis, p), sine);
}

affine affine_rotation(dvec3 axis, double turns)
{
    const affine rest = affine_identity();
    if (turns == 0 || dvec3_is_zero(axis))
        return rest;
    const double cosine = maths_cos_turns(turns), sine = maths_sin_turns(turns);
    axis = dvec3_unit(axis);
    return (affine){ .x = turn_about(rest.x, axis, cosine, sine),
                     .y = turn_about(rest.y, axis, cosine, sine),
                     .z = turn_about(rest.z, axis, cosine, sine) };
}

static dvec3 column_of(const double *top)
{
    return (dvec3){ top[0], top[4], top[8] };
}

affine affine_from_rows(const double rows[12])
{
    return (affine){ column_of(rows), column_of(rows + 1), column_of(rows + 2), column_of(rows + 3) };
}

affine affine_then(affine first, affine second)
{
    return (affine){ affine_direction(&second, first.x), affine_direction(&second, first.y),
                     affine_direction(&second, first.z), affine_point(&second, first.origin) };
}

affine affine_placement(dvec3 scale, dvec3 degrees, dvec3 translation)
{
    const affine axes = affine_identity();
    affine map = affine_then(affine_scaling(scale), affine_rotation(axes.x, degrees.x / 360));
    map = affine_then(map, affine_rotation(axes.y, degrees.y / 360));
    map = affine_then(map, affine_rotation(axes.z, degrees.z / 360));
    map.origin = translation;
    return map;
}

static affine scaled_cofactors(const affine *map, double factor)
{
    return (affine){ .x = dvec3_scale(dvec3_cross(map->y, map->z), factor),
                     .y = dvec3_scale(dvec3_cross(map->z, map->x), factor),
                     .z = dvec3_scale(dvec3_cross(map->x, map->y), factor) };
}

affine affine_for_normals(const affine *map)
{
    return scaled_cofactors(map, affine_determinant(map) < 0 ? -1 : 1);
}

bool affine_invert(const affine *map, affine *inverse)
{
    const double factor = 1 / affine_determinant(map);
    const affine c = scaled_cofactors(map, factor);
    *inverse = (affine){ .x = { c.x.x, c.y.x, c.z.x }, .y = { c.x.y, c.y.y, c.z.y }, .z = { c.x.z, c.y.z, c.z.z } };
    inverse->origin = dvec3_scale(affine_direction(inverse, map->origin), -1);
    return isfinite(factor);
}
