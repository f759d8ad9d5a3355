#include "formats/apx/apx.h"

#include "formats/apx/models.h"

#include <stdlib.h>

bool apx_is_project(bytes file)
{
    /* Space, the bytes of byte-order marks, and the zeros of wide characters. */
    static const char lead[] = " \t\r\n\xef\xbb\xbf\xfe\xff";
    size_t at = 0;
    while (at < file.size && memchr(lead, file.data[at], sizeof lead))
        at++;
    return at < file.size && file.data[at] == '<';
}

static bool open_project(apx_project *p, bytes file)
{
    if (!(p->root = xml_read(p->z, file)))
        return false;
    const char *build = xml_attribute(p->root, "build");
    const long number = build ? strtol(build, NULL, 10) : 0;
    p->build = (int)CLAMP(number, 0, INT32_MAX);
    return same_text(p->root->name, "apExProject") ||
           zone_fail_at(p->z, KILN_BAD_INPUT, xml_place(p->root),
                        "this XML is no apEx project: it starts with <%.60s>, not <apExProject>", p->root->name);
}

static doc asset_of(const apx_project *p)
{
    const char *title = xml_word(p->z, p->root, "Title"), *group = xml_word(p->z, p->root, "Group");
    doc asset = EMPTY_OBJECT;
    doc_add(p->keep, &asset, "version", doc_of_text("1.0"));
    doc_add(
        p->keep, &asset, "description",
        doc_of_text(zone_format(p->keep, "%s%s%s", *title ? title : "An apEx project", *group ? ", by " : "", group)));
    return asset;
}

static bool write_recipe(apx_project *p, doc *root)
{
    apx_models models = { p };
    if (!apx_add_textures(p) || !apx_add_models(&models))
        return false;
    *root = EMPTY_OBJECT;
    doc_add(p->keep, root, "asset", asset_of(p));
    doc_add(p->keep, root, "outputs", p->outputs);
    doc_add(p->keep, root, "operators", p->operators);
    if (models.meshes.count) {
        doc_add(p->keep, root, "materials", models.materials);
        doc_add(p->keep, root, "meshes", models.meshes);
        doc_add(p->keep, root, "scene", models.scene);
    }
    doc_add(p->keep, root, "filters", p->filters);
    return p->outputs.count || models.meshes.count ||
           zone_fail_at(p->z, KILN_BAD_INPUT, xml_place(p->root),
                        "the project has nothing that can be baked; a texture needs a Save under its last operator");
}

bool apx_translate(kiln_recipe *recipe, bytes file, const kiln_load_options *options)
{
    zone z = zone_open_inside(&recipe->zone);
    apx_project p = {
        &z, &recipe->zone, recipe, options, .filters = EMPTY_OBJECT, .operators = EMPTY_OBJECT, .outputs = EMPTY_OBJECT
    };
    if (open_project(&p, file))
        write_recipe(&p, &recipe->root);
    return zone_close_inside(&z, &recipe->zone) && !zone_failed(&recipe->zone);
}
