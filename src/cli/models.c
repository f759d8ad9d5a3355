#include "cli/models.h"

#include "cli/report.h"

const mesh_summary *models_rehearse(command *c, const kiln_recipe *recipe, kiln_error *error)
{
    mesh_summary *summaries = ZONE_KEEP(&c->zone, mesh_summary, recipe->graph.model.meshes.count);
    if (!summaries)
        *error = c->zone.error;
    return summaries && model_survey(recipe, &c->bake, summaries, error) == KILN_OK ? summaries : NULL;
}

static void print_mesh(const model_mesh *m, const mesh_summary *s)
{
    const dvec3 size = dvec3_sub(s->high, s->low);
    printf("  %-18s %s", shown(m->name).text, m->steps[0].op->name);
    for (uint32_t i = 1; i < m->step_count; i++)
        printf(", %s", m->steps[i].op->name);
    printf("\n  %18s ", "");
    if (s->faces == 0)
        printf("empty\n");
    else if (s->is_curve)
        printf("%s curve of %u points\n", s->is_closed ? "closed" : "open", s->vertices);
    else
        printf("%s, %u vertices, %u faces, %u triangles, %.4g x %.4g x %.4g\n", s->is_closed ? "closed" : "open",
               s->vertices, s->faces, s->triangles, size.x, size.y, size.z);
}

void models_print(const recipe_model *model, const mesh_summary *summaries)
{
    if (model->meshes.count)
        printf("\nMeshes\n");
    for (size_t i = 0; i < model->meshes.count; i++)
        if (model->meshes.items[i].name)
            print_mesh(&model->meshes.items[i], &summaries[i]);
    for (size_t i = 0; i + 1 < model->materials.count; i++)
        printf("%s  %s\n", i ? "" : "\nMaterials\n", shown(model->materials.items[i].name).text);
    for (size_t i = 0; i < model->joints.count; i++)
        printf("%s  %s\n", i ? "" : "\nJoints\n", shown(model->joints.items[i].entry->key).text);
    for (size_t i = 0; i < model->clips.count; i++)
        printf("%s  %s\n", i ? "" : "\nAnimations\n", shown(model->clips.items[i].entry->key).text);
}

static json_t *mesh_as_json(const model_mesh *m, const mesh_summary *s)
{
    json_t *filters = json_array();
    for (uint32_t i = 1; i < m->step_count; i++)
        json_array_append_new(filters, json_string(m->steps[i].op->name));
    return json_pack("{s:o, s:s, s:o, s:i, s:i, s:i, s:b, s:b, s:[fff], s:[fff]}", "name", text_as_json(m->name),
                     "primitive", m->steps[0].op->name, "filters", filters, "vertices", (int)s->vertices, "faces",
                     (int)s->faces, "triangles", (int)s->triangles, "curve", s->is_curve, "closed", s->is_closed, "min",
                     s->low.x, s->low.y, s->low.z, "max", s->high.x, s->high.y, s->high.z);
}

json_t *models_add_json(json_t *object, const recipe_model *model, const mesh_summary *summaries)
{
    json_t *meshes = json_array(), *materials = json_array(), *joints = json_array(), *clips = json_array();
    for (size_t i = 0; i < model->meshes.count; i++)
        if (model->meshes.items[i].name)
            json_array_append_new(meshes, mesh_as_json(&model->meshes.items[i], &summaries[i]));
    for (size_t i = 0; i + 1 < model->materials.count; i++)
        json_array_append_new(materials, json_pack("{s:o}", "name", text_as_json(model->materials.items[i].name)));
    for (size_t i = 0; i < model->joints.count; i++)
        json_array_append_new(joints, json_pack("{s:o}", "name", text_as_json(model->joints.items[i].entry->key)));
    for (size_t i = 0; i < model->clips.count; i++)
        json_array_append_new(clips, json_pack("{s:o}", "name", text_as_json(model->clips.items[i].entry->key)));
    json_object_set_new(object, "meshes", meshes);
    json_object_set_new(object, "materials", materials);
    json_object_set_new(object, "joints", joints);
    json_object_set_new(object, "animations", clips);
    return object;
}
