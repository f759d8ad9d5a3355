/* libkiln: files and text formats, on top of the runtime. The conventions of <kiln/kiln.h> hold here too. */
#ifndef KILN_IO_H
#define KILN_IO_H

#include "kiln.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Both read an OLL recipe, a pack or an apEx project, and give NULL on failure. Release it with kiln_recipe_free.
 * While they run, the parsers take their own working memory from malloc. */
KILN_API kiln_recipe *kiln_recipe_parse(const void *text, size_t size, const kiln_load_options *options,
                                        kiln_error *error);
KILN_API kiln_recipe *kiln_recipe_load(const char *path, const kiln_load_options *options, kiln_error *error);

/* Writes an image of KILN_U8 or KILN_U16 whose `channels` is set, whole or not at all. */
KILN_API kiln_status kiln_write_png(const char *path, const kiln_image *image, int width, int height, bool srgb,
                                    kiln_error *error);

/* Reads glTF 2.0, as .gltf or .glb, with the buffers and images it names. Gives NULL on failure. */
KILN_API kiln_scene *kiln_gltf_load(const char *path, const kiln_load_options *options, kiln_error *error);
KILN_API kiln_scene *kiln_gltf_read(const void *data, size_t size, const kiln_load_options *options, kiln_error *error);

typedef struct kiln_save_options {
    const kiln_pose *pose; /* writes this pose of the scene, as plain triangles in world space */
    const char *mesh;      /* writes only the mesh of this name or number, untransformed; not with `pose` */
    float simplify;        /* the share of triangles to keep; default 1 */
    void (*warn)(void *user, const kiln_error *warning);
    void *user;
    uint64_t reserved[4];
} kiln_save_options;

/* Writes .glb, .gltf or .obj, by the path's extension. The files that the last two need go beside them. */
KILN_API kiln_status kiln_scene_save(const kiln_scene *scene, const char *path, const kiln_save_options *options,
                                     kiln_error *error);

#ifdef __cplusplus
}
#endif

#endif
