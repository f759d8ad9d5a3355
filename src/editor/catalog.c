/* What does not change while the editor runs: the session, the operator tables and the library. */
#include "editor/folder.h"
#include "editor/routes.h"
#include "editor/signatures.h"
#include "formats/image_read.h"
#include "formats/image_write.h"
#include "formats/json.h"
#include "formats/png_write.h"
#include "kiln/io.h"

enum { THUMBNAIL_SIZE = 256 };

json_t *route_session(exchange *x)
{
    const editor_options *o = &x->editor->options;
    json_t *start = o->start_path      ? json_pack("{s:o}", "path", text_as_json(o->start_path))
                    : o->start_library ? json_pack("{s:o}", "library", text_as_json(o->start_library))
                                       : json_null();
    return json_pack("{s:s, s:o, s:o}", "version", KILN_VERSION, "folder", text_as_json(o->folder), "start", start);
}

/* ---- Tables ---- */

static json_t *panel_rows(const param_def *defs, int count)
{
    json_t *rows = json_array();
    for (int i = 0; i < count; i++)
        json_array_append_new(
            rows,
            panel_row(&defs[i], NULL, defs[i].flags & (PARAM_FIELD | PARAM_TILE) || same_text(defs[i].name, "input")));
    return rows;
}

static void add_row(json_t *list, json_t *row, const param_def *defs, int count)
{
    json_object_set_new(row, "parameters", panel_rows(defs, count));
    json_array_append_new(list, row);
}

json_t *route_tables(exchange *x)
{
    json_t *operators = json_array(), *primitives = json_array(), *filters = json_array(), *formats = json_array();
    const op_family *family;
    for (size_t f = 0; (family = op_family_at(f)); f++)
        for (const op_def *def = family->ops; def < family->ops + family->count; def++)
            add_row(operators, op_as_json(family, def), def->params, def->param_count);
    const mesh_op *op;
    for (size_t i = 0; (op = mesh_op_at(i)); i++)
        add_row(op->flags & MESH_OP_PRIMITIVE ? primitives : filters, mesh_op_as_json(op), op->params,
                mesh_op_param_count(op));
    for (size_t i = 0; save_format_at(i); i++)
        json_array_append_new(formats, json_string(save_format_at(i)->name));
    return json_pack("{s:o, s:o, s:o, s:o, s:i, s:o, s:o, s:o, s:o}", "operators", operators, "meshPrimitives",
                     primitives, "meshFilters", filters, "materialMembers",
                     panel_rows(material_members, MATERIAL_MEMBER_COUNT), "materialTextures", MATERIAL_TEXTURE_COUNT,
                     "placementMembers", panel_rows(node_members, NODE_MEMBER_COUNT), "inputTransform",
                     panel_rows(op_input_transform.params + 1, op_input_transform.param_count - 1), "presets",
                     json_deep_copy(x->editor->options.presets), "formats", formats);
}

/* ---- The library ---- */

static const char *stem_of(zone *z, const char *path)
{
    return zone_keep_text(z, path_name(path), strlen(path_name(path)) - strlen(".oll"));
}

const char *library_recipe(exchange *x, const char *name)
{
    for (const char *const *path = x->editor->options.library_recipes; *path; path++) {
        const char *stem = stem_of(&x->zone, *path);
        if (stem && same_text(stem, name))
            return *path;
    }
    return refuse(x, REFUSED_MISSING, "the library has no recipe \"%.80s\"", name);
}

static json_t *library_entry(const char *path)
{
    zone z = zone_open(NULL, NULL);
    const char *name = stem_of(&z, path), *directory = path_directory(&z, path), *description = NULL;
    const char *shelf = directory ? path_name(directory) : "";
    bytes text;
    doc root;
    if (file_read(&z, path, &text) && json_read(&z, text, &root))
        description = doc_get_text(doc_get(&root, "asset"), "description");
    json_t *entry = json_pack("{s:s, s:s, s:s}", "name", name, "shelf",
                              same_text(shelf, "tiny") || same_text(shelf, "models") ? shelf : "materials",
                              "description", description ? description : "");
    zone_close(&z, NULL);
    return entry;
}

json_t *route_library(exchange *x)
{
    json_t *list = json_array();
    for (const char *const *path = x->editor->options.library_recipes; *path; path++)
        json_array_append_new(list, library_entry(*path));
    return list;
}

/* The gallery shows a material on a sphere and, to the right of that, tiled. */
static bool read_gallery_picture(zone *z, const char *path, picture *p)
{
    bytes file;
    if (!file_read(z, path, &file) || !image_read(z, file, p))
        return false;
    p->width = p->height = MIN(p->width, p->height);
    return true;
}

static bool bake_first_output(exchange *x, const char *path, picture *p)
{
    zone *z = &x->zone;
    kiln_recipe *recipe =
        kiln_recipe_load(path, &(kiln_load_options){ .library = x->editor->options.library }, &z->error);
    *p = (picture){ THUMBNAIL_SIZE, THUMBNAIL_SIZE, 3, KILN_U8 };
    if (recipe && picture_allocate(z, p))
        kiln_bake(recipe, &(kiln_image){ kiln_output_at(recipe, 0).name, p->pixels, p->channels }, 1,
                  &(kiln_bake_options){ p->width, p->height }, &z->error);
    kiln_recipe_free(recipe);
    return !zone_failed(z);
}

bool library_thumbnail(exchange *x, const char *name, bytes *png)
{
    const char *recipe = library_recipe(x, name), *gallery = x->editor->options.gallery;
    const char *drawn = recipe && gallery ? zone_format(&x->zone, "%s/%s.jpg", gallery, name) : NULL;
    picture p;
    return recipe &&
           (drawn && is_file(drawn) ? read_gallery_picture(&x->zone, drawn, &p) : bake_first_output(x, recipe, &p)) &&
           png_encode(&x->zone, &p, PNG_SRGB, png);
}
