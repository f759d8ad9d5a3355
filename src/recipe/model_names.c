/* What the names that a caller gives stand for. */
#include "base/text.h"
#include "recipe/model.h"

#include <stdio.h>

static const model_mesh *mesh_named(const recipe_model *model, const char *name, size_t length)
{
    for (size_t i = 0; i < model->meshes.count; i++) {
        const char *candidate = model->meshes.items[i].name;
        if (candidate && strlen(candidate) == length && memcmp(candidate, name, length) == 0)
            return &model->meshes.items[i];
    }
    return NULL;
}

uint32_t model_find_mesh(zone *z, const recipe_model *model, const char *name)
{
    const model_mesh *found = mesh_named(model, name, strlen(name));
    for (size_t i = 0; !found && i < model->meshes.count; i++) {
        const char *alias = doc_get_text(model->meshes.items[i].steps->entry, "alias");
        found = alias && same_text(alias, name) ? &model->meshes.items[i] : NULL;
    }
    if (found)
        return (uint32_t)(found - model->meshes.items);
    suggestion nearest = { .wanted = name };
    for (size_t i = 0; i < model->meshes.count; i++)
        if (model->meshes.items[i].name)
            suggestion_offer(&nearest, model->meshes.items[i].name);
    zone_fail(z, KILN_BAD_OPTION, "the recipe has no mesh \"%.80s\"%s", name,
              suggestion_phrase(&nearest, "; `kiln info` lists those it has"));
    return MODEL_NONE;
}

/* `filter` is a filter's name or its number from 1, or NULL for any that has the parameter. */
static bool is_step_meant(const model_mesh *m, uint32_t step, const char *filter, const char *parameter)
{
    char number[16];
    snprintf(number, sizeof number, "%u", step);
    return filter ? same_text(filter, m->steps[step].op->name) || same_text(filter, number)
                  : mesh_op_find_param(m->steps[step].op, parameter) >= 0;
}

static void fail_to_find_step(zone *z, const model_mesh *m, const char *filter, const char *parameter)
{
    suggestion nearest = { .wanted = filter ? filter : parameter };
    for (uint32_t step = filter != NULL; step < m->step_count; step++) {
        const mesh_op *op = m->steps[step].op;
        for (int i = 0; i < (filter ? 1 : mesh_op_param_count(op)); i++)
            suggestion_offer(&nearest, filter ? op->name : op->params[i].name);
    }
    zone_fail(z, KILN_BAD_OPTION, "mesh \"%.80s\" has no %s \"%.80s\" to set%s", m->name,
              filter ? "filter" : "parameter", nearest.wanted, suggestion_phrase(&nearest, ""));
}

static const doc *find_step(zone *z, const model_mesh *m, const char *filter, const char *parameter)
{
    if (!filter && is_step_meant(m, 0, NULL, parameter))
        return m->steps[0].entry;
    uint32_t found = 0;
    for (uint32_t step = 1; step < m->step_count; step++) {
        if (!is_step_meant(m, step, filter, parameter))
            continue;
        if (found) {
            zone_fail(z, KILN_BAD_OPTION,
                      "that could mean filter %u or filter %u of mesh \"%.60s\"; give the number, as in %.60s.%u.%.60s",
                      found, step, m->name, m->name, found, parameter);
            return NULL;
        }
        found = step;
    }
    if (!found)
        fail_to_find_step(z, m, filter, parameter);
    return found ? m->steps[found].entry : NULL;
}

static const doc *material_with(const recipe_model *model, const char *name, const char *member)
{
    bool is_member = !member;
    for (int i = 0; i < MATERIAL_MEMBER_COUNT && member; i++)
        is_member |= same_text(material_members[i].name, member);
    for (size_t i = 0; is_member && i < model->materials.count; i++)
        if (same_text(model->materials.items[i].name, name))
            return model->materials.items[i].entry;
    return NULL;
}

const doc *model_find_site(zone *z, const recipe_model *model, const char *owner, const char *parameter,
                           bool *in_parameters)
{
    /* A mesh and its material often have one name, so then the parameter decides. */
    const model_mesh *m = mesh_named(model, owner, strlen(owner));
    const bool is_primitives = m && is_step_meant(m, 0, NULL, parameter);
    const doc *material = is_primitives ? NULL : material_with(model, owner, m ? parameter : NULL);
    *in_parameters = !material;
    if (material || m)
        return material ? material : find_step(z, m, NULL, parameter);
    const char *dot = strrchr(owner, '.');
    m = dot ? mesh_named(model, owner, (size_t)(dot - owner)) : NULL;
    return m ? find_step(z, m, dot + 1, parameter) : NULL;
}
