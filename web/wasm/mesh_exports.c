#include "exports.h"

EXPORT(build) kiln_scene *build(const kiln_recipe *recipe, const char *mesh, uint32_t seed)
{
    return kiln_build(recipe, &(kiln_build_options){ mesh, .seed = seed, .progress = host_progress }, &last_error);
}

EXPORT(pose) kiln_pose *rest_pose(const kiln_scene *scene)
{
    return kiln_pose_create(scene, &last_error);
}

EXPORT(part) const double *part_row(const kiln_scene *scene, const kiln_pose *pose, size_t index)
{
    if (index >= kiln_part_count(scene))
        return NULL;
    const kiln_part part = kiln_part_at(scene, index);
    return ROW(ADDRESS(part.mesh), ADDRESS(part.material), ADDRESS(kiln_pose_matrix(pose, part.node)),
               part.vertex_count, part.index_count, ADDRESS(part.indices), ADDRESS(part.positions),
               ADDRESS(part.normals), ADDRESS(part.tangents), ADDRESS(part.colors), ADDRESS(part.uvs[0]),
               ADDRESS(part.uvs[1]), ADDRESS(part.uvs[2]), ADDRESS(part.uvs[3]));
}

EXPORT(discard) void discard(kiln_scene *scene, kiln_pose *pose)
{
    kiln_pose_free(pose);
    kiln_scene_free(scene);
}
