#include "formats/gltf/as_mesh.h"

#include "kiln/io.h"
#include "mesh/normals.h"
#include "mesh/uv_map.h"
#include "scene/derive.h"

/* With these two, a scene and its poses end with the zone. */
static void *allocate_in_zone(void *z, size_t size)
{
    return zone_alloc_raw(z, size, 1);
}

static void release_in_zone(void *z, void *block, size_t size)
{
    (void)size;
    zone_free(z, block);
}

static void add_triangles(mesh *m, const scene_primitive *p)
{
    const uint32_t first = m->vertex_count;
    for (size_t v = 0; v < p->vertex_count; v++)
        mesh_add_vertex(m, dvec3_load(p->positions + 3 * v));
    for (uint32_t i = 0; i < p->index_count; i += 3) {
        for (uint32_t c = i; c < i + 3; c++)
            mesh_add_corner(m, first + p->indices[c]);
        mesh_end_face(m, (uint16_t)(p->material + 1));
    }
}

static void project_on_bounds(mesh *m)
{
    dvec3 low = m->vertex_count ? m->positions[0] : (dvec3){ 0 }, high = low;
    for (const dvec3 *p = m->positions; p && p < m->positions + m->vertex_count; p++) {
        low = (dvec3){ MIN(low.x, p->x), MIN(low.y, p->y), MIN(low.z, p->z) };
        high = (dvec3){ MAX(high.x, p->x), MAX(high.y, p->y), MAX(high.z, p->z) };
    }
    const double side = MAX(high.x - low.x, MAX(high.y - low.y, high.z - low.z)), scale = side > 0 ? 1 / side : 1;
    affine to_projector = affine_scaling((dvec3){ scale, scale, scale });
    to_projector.origin = dvec3_scale(dvec3_middle(low, high), -scale);
    mesh_project_uvs(m, 0, UV_BOX, &to_projector);
}

static void fill_corners(mesh *m, uint32_t first, const scene_primitive *p)
{
    for (uint32_t i = 0; i < p->index_count; i++) {
        const size_t v = p->indices[i], corner = first + i;
        const dvec3 normal = p->normals ? dvec3_load(p->normals + 3 * v)
                                        : dvec3_unit(mesh_face_area_vector(m, m->positions, (first + i) / 3));
        dvec3_store(mesh_value(m, MESH_NORMAL, corner), normal);
        for (int set = 0; set < MESH_UV_CHANNELS && m->layers[MESH_UV + set]; set++)
            memmove(mesh_value(m, MESH_UV + set, corner),
                    p->uvs[set] ? p->uvs[set] + 2 * v : mesh_value(m, MESH_UV, corner), sizeof(float[2]));
    }
}

static bool join_parts(zone *z, const kiln_scene *frozen, mesh *m)
{
    const scene_part *parts = frozen->parts.items;
    mesh_size size = { 0 };
    unsigned layers = 1u << MESH_UV | 1u << MESH_NORMAL;
    for (size_t i = 0; i < frozen->parts.count; i++) {
        const scene_primitive *p = parts[i].primitive;
        size = mesh_size_add(size, (mesh_size){ p->vertex_count, p->index_count / 3.0, p->index_count }, 1);
        for (int set = 1; set < MESH_UV_CHANNELS; set++)
            layers |= p->uvs[set] ? (2u << (MESH_UV + set)) - 1 : 0;
    }
    if (!mesh_allocate(z, m, size, layers))
        return false;
    for (size_t i = 0; i < frozen->parts.count; i++)
        add_triangles(m, parts[i].primitive);
    project_on_bounds(m);
    for (uint32_t i = 0, first = 0; i < frozen->parts.count; first += parts[i++].primitive->index_count)
        fill_corners(m, first, parts[i].primitive);
    return true;
}

static bool name_materials(zone *z, const kiln_scene *scene, mesh_file *file)
{
    if (scene->materials.count >= UINT16_MAX)
        return zone_fail(z, KILN_OVER_LIMIT, "a mesh may have at most %d materials", UINT16_MAX - 1);
    file->material_count = scene->materials.count;
    file->material_names = ZONE_KEEP(z, const char *, file->material_count);
    for (size_t i = 0; file->material_names && i < file->material_count; i++)
        file->material_names[i] = scene->materials.items[i].name ? scene->materials.items[i].name : "";
    return file->material_names != NULL;
}

bool gltf_load_as_mesh(zone *z, const char *path, bool allow_outside_paths, mesh_file *file)
{
    const kiln_load_options options = { { allocate_in_zone, release_in_zone, z },
                                        z->limits,
                                        z->warner.warn,
                                        z->warner.user,
                                        .allow_outside_paths = allow_outside_paths };
    kiln_error error = { 0 };
    const kiln_scene *scene = kiln_gltf_load(path, &options, &error);
    kiln_pose *rest = scene ? kiln_pose_create(scene, &error) : NULL;
    kiln_scene *frozen = rest ? scene_create(&options.allocator, &options.limits, &error) : NULL;
    if (frozen && scene_freeze(frozen, rest) && name_materials(z, scene, file) && join_parts(z, frozen, &file->mesh)) {
        file->gltf = scene;
        file->is_animated = scene->clips.count > 0;
    }
    kiln_scene_free(scene_or_error(frozen, &error));
    kiln_pose_free(rest);
    if (error.status != KILN_OK && !zone_failed(z))
        z->error = error;
    return !zone_failed(z);
}
