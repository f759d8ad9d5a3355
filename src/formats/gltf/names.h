/* The names and numbers of the glTF format, for its reader and its writer. */
#pragma once

#include "scene/scene.h"

enum {
    GLB_MAGIC = 0x46546c67,
    GLB_JSON = 0x4e4f534a,
    GLB_BINARY = 0x004e4942,
    GLB_HEADER_SIZE = 12,
    GLB_CHUNK_HEADER_SIZE = 8
};

enum { GLTF_I8 = 5120, GLTF_U8, GLTF_I16, GLTF_U16, GLTF_U32 = 5125, GLTF_F32 };
enum { GLTF_TRIANGLES = 4, GLTF_TRIANGLE_STRIP, GLTF_TRIANGLE_FAN };
enum { GLTF_NEAREST = 9728, GLTF_LINEAR, GLTF_LINEAR_MIPMAP_LINEAR = 9987 };
enum { GLTF_VERTEX_BUFFER = 34962, GLTF_INDEX_BUFFER };

/* Indexed by the enums of scene.h; the lists of names end with NULL. */
static const int gltf_wraps[] = { [SCENE_REPEAT] = 10497, [SCENE_CLAMP] = 33071, [SCENE_MIRROR] = 33648 };
static const char *const gltf_paths[] = { "translation", "rotation", "scale", "weights", NULL };
static const char *const gltf_interpolations[] = { "LINEAR", "STEP", "CUBICSPLINE", NULL };
static const char *const gltf_alpha_modes[] = { "OPAQUE", "MASK", "BLEND", NULL };
static const char *const gltf_maps[] = { "baseColorTexture", "metallicRoughnessTexture", "normalTexture",
                                         "occlusionTexture", "emissiveTexture",          NULL };

/* Whether a map belongs to a material's "pbrMetallicRoughness", not to the material itself. */
static inline bool gltf_map_is_pbr(int map)
{
    return map == SCENE_BASE_COLOR || map == SCENE_METALLIC_ROUGHNESS;
}

/* The accessor type of 1, 2, 3, 4 or 16 components. */
static inline const char *gltf_type_name(size_t width)
{
    static const char *const names[] = { "SCALAR", "VEC2", "VEC3", "VEC4", "MAT4" };
    return names[CLAMP(width, 1, 5) - 1];
}

static inline size_t gltf_component_size(int type)
{
    return type <= GLTF_U8 ? 1 : type <= GLTF_U16 ? 2 : 4;
}

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "glTF's numbers are copied as they are");
