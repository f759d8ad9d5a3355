#include "cli/describe_scene.h"

#include "cli/report.h"
#include "formats/file_set.h"
#include "scene/pose.h"

typedef struct mesh_size {
    size_t vertices, triangles, influences;
} mesh_size;

static mesh_size size_of(const scene_mesh *mesh)
{
    mesh_size size = { 0 };
    for (uint32_t i = 0; i < mesh->primitive_count; i++) {
        size.vertices += mesh->primitives[i].vertex_count;
        size.triangles += mesh->primitives[i].index_count / 3;
        size.influences = MAX(size.influences, mesh->primitives[i].influence_count);
    }
    return size;
}

bool scene_summarize(zone *z, const kiln_scene *scene, scene_summary *summary)
{
    summary->scene = scene;
    kiln_pose *rest = kiln_pose_create(scene, zone_first_error(z));
    const bool done = rest && pose_bounds(z, rest, summary->low, summary->high);
    kiln_pose_free(rest);
    return done;
}

static json_t *mesh_as_json(const scene_mesh *mesh)
{
    const mesh_size size = size_of(mesh);
    return json_pack("{s:o, s:I, s:I, s:I, s:I}", "name", text_as_json(mesh->name), "vertices",
                     (json_int_t)size.vertices, "triangles", (json_int_t)size.triangles, "influences",
                     (json_int_t)size.influences, "morph_targets", (json_int_t)mesh->target_count);
}

static json_t *material_as_json(const kiln_scene *scene, const scene_material *material)
{
    json_t *maps = json_object();
    for (scene_map map = 0; map < SCENE_MAP_COUNT; map++) {
        if (material->maps[map].image == SCENE_NONE)
            continue;
        const picture *p = &scene->images.items[material->maps[map].image].picture;
        json_object_set_new(maps, scene_map_name(map), json_pack("{s:i, s:i}", "width", p->width, "height", p->height));
    }
    return json_pack("{s:o, s:o}", "name", text_as_json(material->name), "maps", maps);
}

json_t *scene_as_json(const scene_summary *summary)
{
    const kiln_scene *scene = summary->scene;
    const float *low = summary->low, *high = summary->high;
    json_t *meshes = json_array(), *materials = json_array(), *skins = json_array(), *clips = json_array();
    for (size_t i = 0; i < scene->meshes.count; i++)
        json_array_append_new(meshes, mesh_as_json(&scene->meshes.items[i]));
    for (size_t i = 0; i < scene->materials.count; i++)
        json_array_append_new(materials, material_as_json(scene, &scene->materials.items[i]));
    for (size_t i = 0; i < scene->skins.count; i++)
        json_array_append_new(skins, json_pack("{s:o, s:I}", "name", text_as_json(scene->skins.items[i].name), "joints",
                                               (json_int_t)scene->skins.items[i].joint_count));
    for (size_t i = 0; i < scene->clips.count; i++)
        json_array_append_new(clips, json_pack("{s:o, s:f}", "name", text_as_json(scene->clips.items[i].name),
                                               "duration", scene->clips.items[i].duration));
    /* JSON has no infinity, so bounds that overflow are null. */
    json_t *bounds = json_pack("{s:[fff], s:[fff]}", "min", low[0], low[1], low[2], "max", high[0], high[1], high[2]);
    return json_pack("{s:I, s:I, s:o?, s:o, s:o, s:o, s:o}", "scene_nodes", (json_int_t)scene->nodes.count, "triangles",
                     (json_int_t)scene_triangle_count(scene), "bounds", bounds, "meshes", meshes, "materials",
                     materials, "skins", skins, "animations", clips);
}

static void start_row(const char *heading, size_t index, const char *name)
{
    if (index == 0)
        printf("\n%s\n", heading);
    printf("  %-3zu %-22s", index, shown(name).text);
}

static void print_mesh(size_t index, const scene_mesh *mesh)
{
    const mesh_size size = size_of(mesh);
    start_row("Meshes", index, mesh->name);
    printf(" %zu vertices, %zu triangles", size.vertices, size.triangles);
    if (size.influences)
        printf(", up to %zu joints a vertex", size.influences);
    if (mesh->target_count)
        printf(", %u morph target%s", mesh->target_count, mesh->target_count == 1 ? "" : "s");
    putchar('\n');
}

static void print_material(const kiln_scene *scene, size_t index)
{
    const scene_material *material = &scene->materials.items[index];
    start_row("Materials", index, material->name);
    bool any = false;
    for (scene_map map = 0; map < SCENE_MAP_COUNT; map++) {
        if (material->maps[map].image == SCENE_NONE)
            continue;
        const picture *p = &scene->images.items[material->maps[map].image].picture;
        printf("%s %s %d x %d", any ? "," : "", scene_map_name(map), p->width, p->height);
        any = true;
    }
    puts(any ? "" : " no maps");
}

void print_scene(const scene_summary *summary)
{
    const kiln_scene *scene = summary->scene;
    const float *low = summary->low, *high = summary->high;
    printf("\nScene\n  %-18s %zu\n  %-18s %zu\n", "nodes", scene->nodes.count, "triangles",
           scene_triangle_count(scene));
    printf("  %-18s %.4g x %.4g x %.4g\n", "size at rest", high[0] - low[0], high[1] - low[1], high[2] - low[2]);
    for (size_t i = 0; i < scene->meshes.count; i++)
        print_mesh(i, &scene->meshes.items[i]);
    for (size_t i = 0; i < scene->materials.count; i++)
        print_material(scene, i);
    for (size_t i = 0; i < scene->skins.count; i++) {
        start_row("Skins", i, scene->skins.items[i].name);
        printf(" %u joints\n", scene->skins.items[i].joint_count);
    }
    for (size_t i = 0; i < scene->clips.count; i++) {
        start_row("Animations", i, scene->clips.items[i].name);
        printf(" %.4g s\n", scene->clips.items[i].duration);
    }
}
