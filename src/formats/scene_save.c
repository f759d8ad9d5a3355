/* From a scene to the part of it that is wanted, and on to a writer. */
#include "kiln/io.h"

#include "base/text.h"
#include "formats/gltf/gltf.h"
#include "formats/obj_write.h"
#include "formats/optimize.h"
#include "scene/derive.h"
#include "scene/pose.h"

#include <stdlib.h>

/* By its name, or failing that by its number. */
static bool find_mesh(zone *z, const kiln_scene *scene, const char *name, size_t *index)
{
    suggestion nearest = { .wanted = name };
    for (*index = 0; *index < scene->meshes.count; ++*index) {
        const char *candidate = scene->meshes.items[*index].name;
        if (candidate && same_text(candidate, name))
            return true;
        if (candidate)
            suggestion_offer(&nearest, candidate);
    }
    if (name[0] && !name[strspn(name, "0123456789")] && (*index = strtoul(name, NULL, 10)) < scene->meshes.count)
        return true;
    return zone_fail(z, KILN_BAD_OPTION, "there is no mesh \"%.100s\"%s", name,
                     suggestion_phrase(&nearest, "; `kiln info` lists them"));
}

/* A mesh without faces, as a boolean can leave, is in its scene only as a bare node of that name. */
static bool is_empty_mesh(const kiln_scene *scene, const char *name)
{
    return scene->meshes.count == 0 && scene->nodes.count == 1 && scene->nodes.items[0].name &&
           same_text(scene->nodes.items[0].name, name);
}

static bool freeze_at_rest(kiln_scene *to, const kiln_scene *from)
{
    kiln_pose *rest = kiln_pose_create(from, &to->zone.error);
    const bool done = rest && scene_freeze(to, rest);
    kiln_pose_free(rest);
    return done;
}

/* `alone` is an empty scene, in case one mesh has to be both isolated and frozen. */
static bool derive(kiln_scene *to, kiln_scene *alone, const kiln_scene *from, const kiln_save_options *options,
                   bool obj)
{
    size_t mesh;
    if (options->pose)
        return scene_freeze(to, options->pose);
    if (!options->mesh || is_empty_mesh(from, options->mesh))
        return obj ? freeze_at_rest(to, from) : scene_borrow(to, from);
    if (!find_mesh(&to->zone, from, options->mesh, &mesh))
        return false;
    return obj ? scene_isolate(alone, from, mesh) && freeze_at_rest(to, alone) : scene_isolate(to, from, mesh);
}

static bool simplify(kiln_scene *scene, const kiln_save_options *options)
{
    const size_t before = scene_triangle_count(scene);
    if (!scene_simplify(scene, options->simplify))
        return false;
    const size_t after = scene_triangle_count(scene);
    if (options->warn && (double)after > 1.1 * options->simplify * (double)before + 2) {
        kiln_error warning;
        error_set(&warning, KILN_OK, (place){ 0 },
                  "kept %zu of %zu triangles: fewer would spoil the shape or its seams", after, before);
        options->warn(options->user, &warning);
    }
    return true;
}

static bool check_request(zone *z, const kiln_scene *scene, const char *path, const kiln_save_options *options)
{
    if (!gltf_is_path(path) && !path_has_extension(path, ".obj"))
        return zone_fail(z, KILN_BAD_OPTION, "cannot tell the format of \"%s\"; end it with .glb, .gltf or .obj", path);
    if (!(options->simplify >= 0 && options->simplify <= 1))
        return zone_fail(z, KILN_BAD_OPTION, "\"simplify\" is the share of triangles to keep: above 0, and at most 1");
    if (options->pose && options->pose->scene != scene)
        return zone_fail(z, KILN_BAD_OPTION, "the pose belongs to another scene");
    if (options->pose && options->mesh)
        return zone_fail(z, KILN_BAD_OPTION, "a mesh alone has no pose; ask for one or the other");
    return true;
}

static bool save(kiln_scene *copy, kiln_scene *alone, const kiln_scene *scene, const char *path,
                 const kiln_save_options *options)
{
    const bool obj = !gltf_is_path(path);
    if (!check_request(&copy->zone, scene, path, options) || !derive(copy, alone, scene, options, obj))
        return false;
    if (options->simplify > 0 && options->simplify < 1 && !simplify(copy, options))
        return false;
    if (options->warn && !copy->parts.count)
        options->warn(options->user, &(kiln_error){ .message = "there are no triangles to write" });
    return obj ? obj_write(copy, path) : gltf_write(copy, path);
}

kiln_status kiln_scene_save(const kiln_scene *scene, const char *path, const kiln_save_options *options,
                            kiln_error *error)
{
    static const kiln_save_options defaults;
    if (options && !RESERVED_IS_ZERO(options, error))
        return KILN_BAD_OPTION;
    kiln_error failure = { 0 };
    kiln_scene *alone = scene_create(&scene->zone.allocator, &scene->zone.limits, &failure);
    kiln_scene *copy = alone ? scene_create(&scene->zone.allocator, &scene->zone.limits, &failure) : NULL;
    if (copy)
        save(copy, alone, scene, path, options ? options : &defaults);
    kiln_scene_free(scene_or_error(copy, &failure));
    kiln_scene_free(scene_or_error(alone, &failure));
    if (error && failure.status != KILN_OK)
        *error = failure;
    return failure.status;
}
