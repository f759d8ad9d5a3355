/* The "meshes" table. Every entry is bound, whether or not the scene shows it. */
#include "base/text.h"
#include "recipe/model_binder.h"

static bool is_primitive(const mesh_op *op)
{
    return op->flags & MESH_OP_PRIMITIVE;
}

static const mesh_op *fail_to_find_op(zone *z, const doc *name, const char *kind, bool primitive)
{
    suggestion nearest = { .wanted = name->text };
    for (size_t i = 0; mesh_op_at(i); i++)
        if (is_primitive(mesh_op_at(i)) == primitive)
            suggestion_offer(&nearest, mesh_op_at(i)->name);
    if (mesh_op_find(name->text))
        zone_fail_at(z, KILN_BAD_INPUT, doc_place(name, NULL), "\"%s\" is no %s; %s", name->text, kind,
                     primitive ? "it belongs in \"filters\"" : "it is a primitive, which only starts a mesh");
    else
        zone_fail_at(z, KILN_BAD_INPUT, doc_place(name, NULL), "there is no %s \"%.80s\"%s", kind, name->text,
                     suggestion_phrase(&nearest, "; `kiln ops` lists them"));
    return NULL;
}

static const mesh_op *find_op(zone *z, const doc *entry, bool primitive)
{
    const char *kind = primitive ? "primitive" : "filter";
    const doc *name = doc_get(entry, kind);
    if (!doc_is(name, DOC_TEXT)) {
        zone_fail_at(z, KILN_BAD_INPUT, doc_place(name ? name : entry, NULL),
                     "a %s is an object with a name in \"%s\", such as {\"%s\": \"%s\"}", primitive ? "mesh" : "filter",
                     kind, kind, primitive ? "cube" : "subdivide");
        return NULL;
    }
    const mesh_op *op = mesh_op_find(name->text);
    return op && is_primitive(op) == primitive ? op : fail_to_find_op(z, name, kind, primitive);
}

static bool bind_inputs(model_binder *mb, const mesh_op *op, const doc *given, const char *owner, model_arg *arg)
{
    const bool listed = op->flags & MESH_OP_TAKES_LIST && given->kind == DOC_ARRAY;
    arg->bound = (op_arg){ NO_NODE, .source = given };
    for (size_t i = 0; i < (listed ? given->count : 1); i++) {
        const uint32_t input = bind_mesh(mb, listed ? &given->items[i] : given, owner);
        if (input == MODEL_NONE || !ARRAY_PUSH(mb->z, &arg->meshes, input))
            return false;
        mb->model->meshes.items[input].is_input = true;
    }
    return true;
}

static bool match_file_materials(model_binder *mb, const mesh_file *file, model_step *step)
{
    step->file_materials = ZONE_KEEP(mb->z, uint16_t, file->material_count + 1);
    for (size_t i = 0; step->file_materials && i < file->material_count; i++) {
        const doc *material = binder_member(mb->b, mb->materials, file->material_names[i]);
        step->file_materials[i + 1] = material ? (uint16_t)(material - mb->materials->items + 1) : 0;
    }
    return step->file_materials != NULL;
}

static bool bind_resource(model_binder *mb, model_step *step)
{
    param_value values[MESH_OP_MAX_PARAMS];
    for (int i = 0; i < mesh_op_param_count(step->op); i++) {
        const op_arg *arg = &step->args[i].bound;
        values[i] = arg->literal;
        if (arg->node != NO_NODE && step->op->params[i].type == PARAM_BOOL)
            return zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(arg->source, NULL),
                                "\"%s\" cannot come from a node; write true or false", step->op->params[i].name);
    }
    resource_request request = step->op->request(values);
    request.directory = mb->b->recipe->directory;
    step->resource = recipe_resource(mb->z, mb->b->recipe, request);
    return step->resource && (request.kind != RESOURCE_MESH || match_file_materials(mb, step->resource, step));
}

static bool bind_parameter(model_binder *mb, const char *owner, model_step *step, int param)
{
    const param_def *def = &step->op->params[param];
    const doc *given = binder_member(mb->b, doc_get(step->entry, "parameters"), def->name);
    if (def->type == PARAM_MESH && given)
        return bind_inputs(mb, step->op, given, owner, &step->args[param]);
    if (def->flags & PARAM_FIELD)
        return bind_texture_arg(mb, def, given, &step->args[param], NULL);
    return bind_model_arg(mb, def, given, &step->args[param]);
}

static bool bind_parameters(model_binder *mb, const char *owner, model_step *step)
{
    const doc *parameters = doc_get(step->entry, "parameters");
    const int count = mesh_op_param_count(step->op);
    step->args = ZONE_KEEP(mb->z, model_arg, (size_t)count);
    if (!step->args || !expect_object(mb->z, parameters))
        return false;
    warn_of_unknown_parameters(mb->b, parameters, step->op->params, count, owner);
    for (int i = 0; i < count; i++)
        if (!bind_parameter(mb, owner, step, i))
            return false;
    return !step->op->request || bind_resource(mb, step);
}

static bool bind_step(model_binder *mb, const doc *entry, bool primitive, const char *owner, model_step *step)
{
    *step = (model_step){ find_op(mb->z, entry, primitive), entry };
    if (step->op)
        warn_of_unknown_members(mb->b, entry,
                                primitive ? "primitive|parameters|filters|material|alias|description|extras"
                                          : "filter|parameters|description|extras",
                                owner);
    const bool bound = step->op && bind_parameters(mb, owner, step);
    zone_locate(mb->z, doc_place(entry, owner));
    return bound;
}

static void warn_if_untinted(const binder *b, const model_mesh *m)
{
    for (const model_step *step = m->steps; step < m->steps + m->step_count && !(step->op->flags & MESH_OP_TINTS);
         step++) {
        if (step->op->flags & MESH_OP_NEEDS_TINT && b->options && b->options->warn) {
            kiln_error warning;
            error_set(&warning, KILN_OK, doc_place(step->entry, m->owner),
                      "\"%s\" goes as far as the tint says, which is 0 here; put \"tint\" or \"tint_shape\" before it",
                      step->op->name);
            b->options->warn(b->options->user, &warning);
        }
    }
}

/* Only texture coordinates can be carried back from the mesh to the file's own vertices. */
static const kiln_scene *gltf_kept_by(const binder *b, const model_mesh *m)
{
    const mesh_file *file = m->steps->file_materials ? m->steps->resource : NULL;
    for (const model_step *step = m->steps + 1; file && step < m->steps + m->step_count; step++) {
        if (step->op == &mesh_op_uv_map)
            continue;
        if (file->is_animated && b->options && b->options->warn) {
            kiln_error warning;
            error_set(&warning, KILN_OK, doc_place(step->entry, m->owner),
                      "\"%s\" leaves this model without its animations, which only \"uv_map\" keeps; place it in "
                      "\"scene\" to move it",
                      step->op->name);
            b->options->warn(b->options->user, &warning);
        }
        return NULL;
    }
    return file ? file->gltf : NULL;
}

static bool bind_stack(model_binder *mb, const doc *entry, model_mesh *m)
{
    const doc *filters = doc_get(entry, "filters");
    if (filters && filters->kind != DOC_ARRAY)
        return zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(filters, NULL),
                            "\"filters\" must be an array, [...], not %s", doc_kind_name(filters));
    m->step_count = filters ? 1 + filters->count : 1;
    m->steps = ZONE_KEEP(mb->z, model_step, m->step_count);
    if (!m->steps || !bind_material_member(mb, entry, &m->material))
        return false;
    for (uint32_t i = 0; i < m->step_count; i++)
        if (!bind_step(mb, filters && i ? &filters->items[i - 1] : entry, i == 0, m->owner, &m->steps[i]))
            return false;
    warn_if_untinted(mb->b, m);
    m->gltf = gltf_kept_by(mb->b, m);
    return true;
}

static uint32_t add_mesh(model_binder *mb, const doc *entry, const char *name, const char *owner)
{
    model_mesh m = { name, owner };
    if (++mb->depth > mb->z->limits.nesting)
        zone_fail(mb->z, KILN_OVER_LIMIT,
                  "meshes are made from one another more than the \"nesting\" limit of %llu deep; "
                  "list each after those it uses",
                  (unsigned long long)mb->z->limits.nesting);
    const bool added = !zone_failed(mb->z) && bind_stack(mb, entry, &m) && ARRAY_PUSH(mb->z, &mb->model->meshes, m);
    mb->depth--;
    zone_locate(mb->z, doc_place(entry, owner));
    return added ? (uint32_t)mb->model->meshes.count - 1 : MODEL_NONE;
}

static uint32_t bind_named_mesh(model_binder *mb, const doc *entry)
{
    uint32_t *bound = &mb->bound[entry - mb->meshes->items];
    if (*bound == 0) {
        *bound = MODEL_NONE;
        *bound = add_mesh(mb, entry, entry->key, entry->key) + 1;
    }
    return *bound - 1;
}

uint32_t bind_mesh(model_binder *mb, const doc *given, const char *owner)
{
    if (given->kind == DOC_OBJECT && !doc_get(given, "$ref"))
        return add_mesh(mb, given, NULL, owner);
    const doc *entry = follow_into(mb, given, "meshes", mb->meshes);
    if (entry && mb->bound[entry - mb->meshes->items] == MODEL_NONE)
        zone_fail_at(mb->z, KILN_BAD_INPUT, doc_place(given, owner),
                     "mesh \"%.80s\" is made from itself through this reference; break the cycle", entry->key);
    return entry && !zone_failed(mb->z) ? bind_named_mesh(mb, entry) : MODEL_NONE;
}

bool bind_meshes(model_binder *mb)
{
    mb->bound = ZONE_KEEP(mb->z, uint32_t, doc_count(mb->meshes));
    DOC_FOR_EACH (entry, mb->meshes)
        if (!mb->bound || bind_named_mesh(mb, entry) == MODEL_NONE)
            return false;
    return true;
}
