#include "formats/obj_write.h"

#include "base/maths.h"
#include "base/text.h"
#include "formats/file_set.h"
#include "formats/printer.h"
#include "scene/vertices.h"

typedef enum channel { WHOLE, GREEN, BLUE, ALPHA, CHANNEL_COUNT } channel;

typedef struct obj_writer {
    const kiln_scene *scene;
    zone *z;
    file_set files;
    printer obj, mtl;
    const char **material_names;            /* of those written so far; the default material's is last */
    const char *(*pictures)[CHANNEL_COUNT]; /* for each image, the files made of it so far */
    hash_index names_taken;
    uint32_t position_count, uv_count, normal_count;
} obj_writer;

static void print_line(printer *out, const char *keyword, const char *text)
{
    print_text(out, keyword);
    print_text(out, text ? text : "");
    print_text(out, "\n");
}

static void print_numbers(printer *out, const char *keyword, const float *numbers, size_t count)
{
    print_text(out, keyword);
    for (size_t i = 0; i < count; i++)
        print_rounded(out, numbers[i]);
    print_text(out, "\n");
}

/* One word that no other object or material has. A space would end it, '#' start a comment and '\' join two lines. */
static const char *unique_name(obj_writer *w, const char *name, const char *kind)
{
    char *word = zone_format(w->z, "%.200s", name && name[0] ? name : kind);
    if (!word)
        return NULL;
    text_make_printable(word);
    for (char *c = word; (c = strpbrk(c, " #\\"));)
        *c = '_';
    const char *unique = word;
    for (uint32_t n = w->names_taken.count; unique; n++) {
        const uint64_t hash = hash_add(hash_text(unique), hash_text(kind));
        if (!hash_index_next(&w->names_taken, &(hash_probe){ hash }))
            return hash_index_add(w->z, &w->names_taken, hash, 0) ? unique : NULL;
        unique = zone_format(w->z, "%s.%u", word, n);
    }
    return NULL;
}

static bool extract_channel(zone *z, const picture *from, channel which, picture *grey)
{
    *grey = (picture){ .width = from->width, .height = from->height, .channels = 1, .type = from->type };
    if (!picture_allocate(z, grey))
        return false;
    const size_t size = sample_size(from->type);
    const size_t index = which == ALPHA ? (size_t)from->channels - 1 : from->channels < 3 ? 0 : which;
    for (int y = 0; y < from->height; y++)
        for (size_t x = 0; x < (size_t)from->width; x++)
            memcpy((char *)picture_row(grey, y) + x * size,
                   (const char *)picture_row(from, y) + (x * (size_t)from->channels + index) * size, size);
    return true;
}

static void print_map(obj_writer *w, const char *keyword, const scene_material *material, scene_map use, channel which)
{
    static const char *const labels[] = { [GREEN] = "roughness", [BLUE] = "metallic", [ALPHA] = "opacity" };
    const scene_texture *map = &material->maps[use];
    if (map->image == SCENE_NONE)
        return;
    const scene_image *image = &w->scene->images.items[map->image];
    const char **file = &w->pictures[map->image][which];
    if (which == ALPHA && (material->alpha == SCENE_OPAQUE || image->picture.channels % 2))
        return;
    scene_image grey = { 0 };
    if (!*file && which == WHOLE)
        *file = file_set_add_image(&w->files, image, scene_map_name(use));
    else if (!*file && extract_channel(w->z, &image->picture, which, &grey.picture))
        *file = file_set_add_image(&w->files, &grey, labels[which]);
    zone_free(w->z, grey.picture.pixels);
    print_text(&w->mtl, keyword);
    print_line(&w->mtl, map->wrap[0] == SCENE_CLAMP && map->wrap[1] == SCENE_CLAMP ? " -clamp on " : " ", *file);
}

/* Ns is for readers that know no roughness, on the scale that Blender takes back to the same one. */
static void write_material(obj_writer *w, const scene_material *m, const char *name)
{
    const float smoothness = 1 - m->roughness;
    print_line(&w->mtl, w->mtl.text.count ? "\nnewmtl " : "newmtl ", name);
    print_numbers(&w->mtl, "Kd", m->base_color, 3);
    print_numbers(&w->mtl, "Ks", (const float[]){ 0.5f, 0.5f, 0.5f }, 3);
    print_numbers(&w->mtl, "Ke", m->emission, 3);
    print_numbers(&w->mtl, "Ns", (const float[]){ 1000 * smoothness * smoothness }, 1);
    print_numbers(&w->mtl, "d", (const float[]){ m->alpha == SCENE_BLEND ? m->base_color[3] : 1 }, 1);
    print_numbers(&w->mtl, "Pr", &m->roughness, 1);
    print_numbers(&w->mtl, "Pm", &m->metallic, 1);
    print_text(&w->mtl, "illum 2\n");
    print_map(w, "map_Kd", m, SCENE_BASE_COLOR, WHOLE);
    print_map(w, "map_d", m, SCENE_BASE_COLOR, ALPHA);
    print_map(w, "map_Pr", m, SCENE_METALLIC_ROUGHNESS, GREEN);
    print_map(w, "map_Pm", m, SCENE_METALLIC_ROUGHNESS, BLUE);
    print_map(w, "map_Ke", m, SCENE_EMISSION, WHOLE);
    print_map(w, "norm", m, SCENE_NORMAL, WHOLE);
    print_map(w, "map_Bump", m, SCENE_NORMAL, WHOLE); /* where Blender looks for a normal map */
}

/* A material stays in force until the next, so having none must be said too, once any has been used. */
static void use_material(obj_writer *w, int index)
{
    if (index == SCENE_NONE && !w->mtl.text.count)
        return;
    const scene_material material = index == SCENE_NONE ? scene_default_material() : w->scene->materials.items[index];
    const char **name = &w->material_names[index == SCENE_NONE ? w->scene->materials.count : (size_t)index];
    if (!*name)
        write_material(w, &material, *name = unique_name(w, material.name, "material"));
    print_line(&w->obj, "usemtl ", *name);
}

/* OBJ has one set of UVs, so it gets those by which the material's first map is read. */
static scene_texture leading_map(const kiln_scene *scene, int material)
{
    for (int map = 0; material != SCENE_NONE && map < SCENE_MAP_COUNT; map++)
        if (scene->materials.items[material].maps[map].image != SCENE_NONE)
            return scene->materials.items[material].maps[map];
    return scene_default_material().maps[0];
}

static void print_uv(printer *out, const scene_texture *map, const float uv[2])
{
    const double turns = map->rotation / (2 * MATHS_PI), cosine = maths_cos_turns(turns), sine = maths_sin_turns(turns);
    const double u = (double)uv[0] * map->scale[0], v = (double)uv[1] * map->scale[1];
    print_text(out, "vt");
    print_rounded(out, map->offset[0] + u * cosine + v * sine);
    print_rounded(out, 1 - (map->offset[1] + v * cosine - u * sine));
    print_text(out, "\n");
}

static void print_position(printer *out, const scene_mesh *mesh, const scene_primitive *p, size_t vertex)
{
    print_text(out, "v");
    for (size_t i = 0; i < 3; i++)
        print_exact(
            out, mesh->points ? mesh->points[3 * (size_t)p->vertex_points[vertex] + i] : p->positions[3 * vertex + i],
            !mesh->points);
    for (size_t i = 0; p->colors && i < 3; i++) {
        const double linear = CLAMP(p->colors[4 * vertex + i], 0, 1);
        print_rounded(out, linear <= 0.0031308 ? 12.92 * linear : 1.055 * maths_pow(linear, 1 / 2.4) - 0.055);
    }
    print_text(out, "\n");
}

/* For each vertex, the number of its line of each kind in the file; 0 for none. */
typedef struct vertex_lines {
    uint32_t position, uv, normal;
} vertex_lines;

/* Writes what the corners use, each once. point_lines is shared by the primitives of a mesh that has points. */
static bool write_vertices(obj_writer *w, const scene_mesh *mesh, const scene_primitive *p, uint32_t *point_lines,
                           vertex_lines *lines)
{
    const scene_texture map = leading_map(w->scene, p->material);
    const float *uvs = p->uvs[map.uv_set];
    uint32_t *same_uv = vertices_match(w->z, &(vertex_stream){ uvs, sizeof(float[2]) }, 1, p->vertex_count);
    uint32_t *same_normal = vertices_match(w->z, &(vertex_stream){ p->normals, sizeof(float[3]) }, 1, p->vertex_count);
    if (!same_uv || !same_normal)
        return false;
    for (size_t v = 0; v < p->vertex_count; v++) {
        if (!lines[v].position)
            continue;
        uint32_t own = 0, *line = mesh->points ? &point_lines[p->vertex_points[v]] : &own;
        if (!*line) {
            print_position(&w->obj, mesh, p, v);
            *line = ++w->position_count;
        }
        lines[v].position = *line;
    }
    for (size_t v = 0; uvs && v < p->vertex_count; v++) {
        if (lines[v].position && !lines[same_uv[v]].uv) {
            print_uv(&w->obj, &map, uvs + 2 * v);
            lines[same_uv[v]].uv = ++w->uv_count;
        }
        lines[v].uv = lines[same_uv[v]].uv;
    }
    for (size_t v = 0; p->normals && v < p->vertex_count; v++) {
        if (lines[v].position && !lines[same_normal[v]].normal) {
            print_numbers(&w->obj, "vn", p->normals + 3 * v, 3);
            lines[same_normal[v]].normal = ++w->normal_count;
        }
        lines[v].normal = lines[same_normal[v]].normal;
    }
    zone_free(w->z, same_uv);
    zone_free(w->z, same_normal);
    return true;
}

static void print_face(printer *out, const vertex_lines *lines, const uint32_t *corners, size_t count)
{
    print_text(out, "f");
    for (size_t i = 0; i < count; i++) {
        const vertex_lines corner = lines[corners[i]];
        print_text(out, " ");
        print_digits(out, corner.position, 1);
        print_text(out, corner.uv || corner.normal ? "/" : "");
        print_digits(out, corner.uv, 0);
        print_text(out, corner.normal ? "/" : "");
        print_digits(out, corner.normal, 0);
    }
    print_text(out, "\n");
}

static bool write_primitive(obj_writer *w, const scene_mesh *mesh, const scene_primitive *p, uint32_t *point_lines)
{
    const size_t face_count = p->polygon_count ? p->polygon_count : p->index_count / 3;
    const uint32_t *corners = p->polygon_count ? p->polygon_corners : p->indices;
    vertex_lines *lines = ZONE_NEW(w->z, vertex_lines, p->vertex_count);
    if (!lines)
        return false;
    for (size_t face = 0, corner = 0; face < face_count; face++)
        for (size_t left = p->polygon_count ? p->polygon_sizes[face] : 3; left; left--)
            lines[corners[corner++]].position = UINT32_MAX; /* in use, and yet to be numbered */
    if (!write_vertices(w, mesh, p, point_lines, lines))
        return false;
    use_material(w, p->material);
    for (size_t face = 0, size; face < face_count; face++, corners += size) {
        size = p->polygon_count ? p->polygon_sizes[face] : 3;
        print_face(&w->obj, lines, corners, size);
    }
    zone_free(w->z, lines);
    return !zone_failed(w->z);
}

static bool write_object(obj_writer *w, const scene_node *node)
{
    const scene_mesh *mesh = &w->scene->meshes.items[node->mesh];
    uint32_t *point_lines = ZONE_NEW(w->z, uint32_t, mesh->point_count);
    print_line(&w->obj, "o ", unique_name(w, node->name, "object"));
    for (uint32_t i = 0; i < mesh->primitive_count; i++)
        if (!point_lines || !write_primitive(w, mesh, &mesh->primitives[i], point_lines))
            return false;
    zone_free(w->z, point_lines);
    return true;
}

bool obj_write(kiln_scene *frozen, const char *path)
{
    zone *z = &frozen->zone;
    obj_writer w = { .scene = frozen, .z = z, .files = { z, path }, .obj = { z }, .mtl = { z } };
    w.material_names = ZONE_NEW(z, const char *, frozen->materials.count + 1);
    w.pictures = zone_alloc(z, frozen->images.count, sizeof *w.pictures);
    if (!w.material_names || !w.pictures)
        return false;
    for (size_t i = 0; i < frozen->nodes.count; i++)
        if (!write_object(&w, &frozen->nodes.items[i]))
            return false;
    printer head = { z };
    print_text(&head, "# Made by kiln\n");
    const bytes library = printed(&w.mtl);
    if (w.mtl.text.count)
        print_line(&head, "mtllib ", file_set_add(&w.files, NULL, ".mtl", &library, 1));
    return !zone_failed(z) && file_set_write(&w.files, (const bytes[]){ printed(&head), printed(&w.obj) }, 2);
}
