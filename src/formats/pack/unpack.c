/* A pack holds its resources decoded, so unpacking makes new files of them and points the recipe at those. They all
 * lie beside the recipe, whatever folders they came from. */
#include "base/maths.h"
#include "base/text.h"
#include "formats/file_set.h"
#include "formats/image_write.h"
#include "formats/json_write.h"
#include "formats/pack/pack.h"
#include "formats/png_write.h"
#include "formats/printer.h"
#include "formats/uri.h"
#include "pack/format.h"

typedef struct unpacking {
    zone *zone;
    const kiln_recipe *recipe;
    file_set files;
    const char **names; /* of each resource's file; NULL for text */
    bytes *contents;
    hash_index paths; /* of the resources that have a file */
} unpacking;

/* ---- Meshes ---- */

static void print_numbers(printer *out, const char *keyword, const double *numbers, int count)
{
    print_text(out, keyword);
    for (int i = 0; i < count; i++)
        print_exact(out, numbers[i], false);
    print_text(out, "\n");
}

static double srgb_from_linear_value(double value)
{
    return value <= 0.04045 / 12.92 ? value * 12.92 : value == 1 ? 1 : 1.055 * maths_pow(value, 1 / 2.4) - 0.055;
}

/* In a mesh from a file, all corners at a vertex have one colour. */
static void print_vertices(printer *out, const mesh *m)
{
    uint32_t *corner_at = ZONE_NEW(out->z, uint32_t, m->vertex_count);
    for (uint32_t c = 0; corner_at && c < m->corner_count; c++)
        corner_at[m->vertices[c]] = c;
    const bool colored = m->layers[MESH_COLOR] && m->corner_count;
    for (uint32_t v = 0; corner_at && v < m->vertex_count; v++) {
        double numbers[6] = { m->positions[v].x, m->positions[v].y, m->positions[v].z };
        for (int i = 0; colored && i < 3; i++)
            numbers[3 + i] = srgb_from_linear_value(mesh_value(m, MESH_COLOR, corner_at[v])[i]);
        print_numbers(out, "v", numbers, colored ? 6 : 3);
    }
    for (uint32_t c = 0; m->layers[MESH_UV] && c < m->corner_count; c++)
        print_numbers(out, "vt", (double[]){ mesh_value(m, MESH_UV, c)[0], 1.0 - mesh_value(m, MESH_UV, c)[1] }, 2);
    for (uint32_t c = 0; m->layers[MESH_NORMAL] && c < m->corner_count; c++) {
        const float *normal = mesh_value(m, MESH_NORMAL, c);
        print_numbers(out, "vn", (double[]){ normal[0], normal[1], normal[2] }, 3);
    }
}

static void print_corner(printer *out, const mesh *m, uint32_t corner)
{
    print_text(out, " ");
    print_digits(out, m->vertices[corner] + 1, 1);
    print_text(out, m->layers[MESH_UV] || m->layers[MESH_NORMAL] ? "/" : "");
    if (m->layers[MESH_UV])
        print_digits(out, corner + 1, 1);
    if (m->layers[MESH_NORMAL]) {
        print_text(out, "/");
        print_digits(out, corner + 1, 1);
    }
}

static void print_material(printer *out, const char *name)
{
    char *line = zone_format(out->z, "usemtl %s", name);
    if (!line)
        return;
    text_make_printable(line);
    /* A last backslash would join the next line to this one. */
    if (text_ends_with(line, "\\"))
        line[strlen(line) - 1] = '_';
    print_text(out, line);
    print_text(out, "\n");
}

/* Unlike obj_write, which takes a scene, this keeps every digit and the order of everything. */
static bytes mesh_as_obj(zone *z, const mesh_file *file)
{
    const mesh *m = &file->mesh;
    printer out = { z };
    print_vertices(&out, m);
    for (uint32_t f = 0; f < m->face_count; f++) {
        if (m->materials[f] && (f == 0 || m->materials[f] != m->materials[f - 1])) {
            print_material(&out, file->material_names[m->materials[f] - 1]);
        }
        print_text(&out, mesh_sides(m, f) == 2 ? "l" : "f");
        for (uint32_t c = m->starts[f]; c < m->starts[f + 1]; c++)
            print_corner(&out, m, c);
        print_text(&out, "\n");
    }
    return printed(&out);
}

/* ---- Documents ---- */

/* A path may reach a node in another file as an argument, so a match in another folder will also do. */
static const char *new_name_of(const unpacking *u, const char *path, const char *directory, bool of_import)
{
    const char *found = NULL;
    for (hash_probe probe = { .hash = hash_text(path) }; hash_index_next(&u->paths, &probe);) {
        const size_t i = probe.position;
        const resource_request *request = &u->recipe->resources.items[i].request;
        const bool same_folder = request->directory && directory ? same_text(request->directory, directory)
                                                                 : request->directory == directory;
        if (u->names[i] && is_import(request->kind) == of_import && same_text(request->path, path) &&
            (same_folder || !found))
            found = u->names[i];
    }
    return found;
}

static void rename_paths(const unpacking *u, doc *value, const char *directory, bool in_imports)
{
    const bool is_no_path = value->key && (same_text(value->key, "text") || same_text(value->key, "operator"));
    const char *name =
        value->kind == DOC_TEXT && !is_no_path ? new_name_of(u, value->text, directory, in_imports) : NULL;
    if (name)
        value->count = (uint32_t)strlen(value->text = name);
    for (size_t i = 0; i < doc_count(value); i++)
        rename_paths(u, &value->items[i], directory, in_imports);
}

static bool add_version(zone *z, doc *root)
{
    doc *asset = doc_put(z, root, "asset"), *version = asset ? doc_put(z, asset, "version") : NULL;
    if (!version)
        return false;
    *version = (doc){ DOC_TEXT, sizeof "1.0" - 1, version->key, .text = "1.0" };
    const doc first = *asset;
    memmove(root->items + 1, root->items, (root->count - 1) * sizeof(doc));
    root->items[0] = first;
    return true;
}

static bool document_as_json(const unpacking *u, const doc *root, const char *directory, bytes *text)
{
    doc copy;
    if (!doc_copy(u->zone, &copy, root) || (!doc_get(root, "asset") && !add_version(u->zone, &copy)))
        return false;
    for (doc *member = copy.items; member < ARRAY_END(&copy); member++)
        rename_paths(u, member, directory, same_text(member->key, "imports"));
    return json_write(u->zone, &copy, text);
}

/* ---- Files ---- */

static bool is_float_image(const loaded_resource *resource)
{
    return resource->request.kind == RESOURCE_IMAGE &&
           ((const decoded_image *)resource->value)->pixels.type == KILN_F32;
}

static bool name_file(unpacking *u, size_t index)
{
    const loaded_resource *resource = &u->recipe->resources.items[index];
    const resource_kind kind = resource->request.kind;
    if (kind == RESOURCE_TEXT)
        return true;
    const char *name = uri_is_data(resource->request.path) ? "image" : path_name(resource->request.path);
    const char *label = zone_keep_text(u->zone, name, strcspn(name, "."));
    const char *extension = is_import(kind)            ? ".oll"
                            : kind == RESOURCE_MESH    ? ".obj"
                            : is_float_image(resource) ? ".exr"
                                                       : ".png";
    return label && (u->names[index] = file_set_add(&u->files, label, extension, &u->contents[index], 1));
}

static bool encode_file(unpacking *u, size_t index)
{
    zone *z = u->zone;
    const loaded_resource *resource = &u->recipe->resources.items[index];
    if (is_import(resource->request.kind)) {
        const imported_recipe *import = resource->value;
        return document_as_json(u, &import->root, import->directory, &u->contents[index]);
    }
    if (resource->request.kind == RESOURCE_MESH)
        u->contents[index] = mesh_as_obj(z, resource->value);
    if (resource->request.kind != RESOURCE_IMAGE)
        return !zone_failed(z);
    picture pixels = ((const decoded_image *)resource->value)->pixels;
    return pixels.type == KILN_F32 ? exr_encode(z, &pixels, CONTENT_DATA, &u->contents[index])
                                   : png_encode(z, &pixels, PNG_UNMARKED, &u->contents[index]);
}

bool unpack_to_files(zone *z, const kiln_recipe *recipe, const char *path)
{
    zone work = zone_open_inside(z);
    const size_t count = recipe->resources.count;
    unpacking u = {
        &work, recipe, { &work, path }, ZONE_KEEP(&work, const char *, count), ZONE_KEEP(&work, bytes, count)
    };
    bool done = u.names && u.contents;
    for (size_t i = 0; done && i < count; i++)
        done = name_file(&u, i) &&
               (!u.names[i] || hash_index_add(&work, &u.paths, hash_text(recipe->resources.items[i].request.path), i));
    for (size_t i = 0; done && i < count; i++)
        done = encode_file(&u, i);
    bytes text;
    done = done && document_as_json(&u, &recipe->root, recipe->directory, &text) && file_set_write(&u.files, &text, 1);
    return zone_close_inside(&work, z) && done;
}
