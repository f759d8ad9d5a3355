/* The "materials" and "scene" tables. */
#include "recipe/model_binder.h"

const param_def material_members[MATERIAL_MEMBER_COUNT] = {
    [MATERIAL_BASE_COLOR] = { "base_color", PARAM_COLOR, ALL_LANES(1), 0, 1, PARAM_BOUNDED },
    [MATERIAL_OPACITY] = { "opacity", PARAM_SCALAR, { 1 }, 0, 1, PARAM_BOUNDED },
    [MATERIAL_METALLIC] = { "metallic", PARAM_SCALAR, { 0 }, 0, 1, PARAM_BOUNDED },
    [MATERIAL_ROUGHNESS] = { "roughness", PARAM_SCALAR, { 0.5f }, 0, 1, PARAM_BOUNDED },
    [MATERIAL_NORMAL] = { "normal", PARAM_VECTOR },
    [MATERIAL_OCCLUSION] = { "occlusion", PARAM_SCALAR, { 1 }, 0, 1, PARAM_BOUNDED },
    [MATERIAL_EMISSION] = { "emission", PARAM_COLOR, .alias = "emissive" },
    [MATERIAL_OUTPUTS] = { "outputs", PARAM_BOOL },
    [MATERIAL_EMISSION_STRENGTH] = { "emission_strength", PARAM_SCALAR, { 1 }, 0, 1e6f, PARAM_BOUNDED },
    [MATERIAL_NORMAL_SCALE] = { "normal_scale", PARAM_SCALAR, { 1 } },
    [MATERIAL_ALPHA_CUTOFF] = SHARE_PARAM("alpha_cutoff", 0, NULL),
    [MATERIAL_TILING] = { "tiling", PARAM_VECTOR, ALL_LANES(1) },
    [MATERIAL_CHANNEL] = { "channel", PARAM_INT, { 0 }, 0, MESH_UV_CHANNELS - 1, PARAM_BOUNDED },
    [MATERIAL_SIZE] = { "size", PARAM_VECTOR, ALL_LANES(1), 1, 1 << 20, PARAM_BOUNDED },
    [MATERIAL_DOUBLE_SIDED] = { "double_sided", PARAM_BOOL },
    [MATERIAL_UNLIT] = { "unlit", PARAM_BOOL },
    [MATERIAL_VERTEX_COLORS] = { "vertex_colors", PARAM_BOOL },
};

const param_def node_members[NODE_MEMBER_COUNT] = {
    [NODE_SCALE] = { "scale", PARAM_VECTOR, ALL_LANES(1) },
    [NODE_ROTATE] = { "rotate", PARAM_VECTOR, .alias = "rotation" },
    [NODE_TRANSLATE] = { "translate", PARAM_VECTOR, .alias = "translation" },
    [NODE_BLEND] = { "blend", PARAM_SCALAR, { 0 }, 0, 1e9f, PARAM_BOUNDED },
};

static const graph_output *output_for(const recipe_graph *graph, const param_def *def)
{
    const graph_output *named = graph_output_named(graph, def->name);
    const graph_output *other = def->alias ? graph_output_named(graph, def->alias) : NULL;
    return named && (!other || named < other) ? named : other;
}

/* Gives whether any output was taken. */
static bool take_outputs(const recipe_graph *graph, model_material *material)
{
    bool taken = false;
    for (int i = 0; i < MATERIAL_TEXTURE_COUNT; i++) {
        const graph_output *output = material->args[i].bound.source ? NULL : output_for(graph, &material_members[i]);
        if (output) {
            material->args[i].bound.node = output->node;
            material->color_has_alpha |= i == MATERIAL_BASE_COLOR && output->about.channels == 4;
            taken = true;
        }
    }
    return taken;
}

static bool bind_material_members(model_binder *mb, model_material *material)
{
    material->args = ZONE_KEEP(mb->z, model_arg, MATERIAL_MEMBER_COUNT);
    if (!material->args || !expect_object(mb->z, material->entry))
        return false;
    for (int i = 0; i < MATERIAL_MEMBER_COUNT; i++) {
        const param_def *def = &material_members[i];
        const doc *given = member_for(material->entry, def);
        bool *has_alpha = i == MATERIAL_BASE_COLOR ? &material->color_has_alpha : NULL;
        if (i < MATERIAL_TEXTURE_COUNT ? !bind_texture_arg(mb, def, given, &material->args[i], has_alpha)
                                       : !bind_model_arg(mb, def, given, &material->args[i]))
            return false;
    }
    return material->args[MATERIAL_OUTPUTS].bound.node == NO_NODE ||
           zone_fail(mb->z, KILN_BAD_INPUT, "\"outputs\" cannot come from a node; write true or false");
}

static bool add_material(model_binder *mb, const doc *entry)
{
    model_material material = { entry ? entry->key : "default", entry };
    if (!bind_material_members(mb, &material)) {
        zone_locate(mb->z, doc_place(entry, material.name));
        return false;
    }
    const bool wants_outputs = entry ? material.args[MATERIAL_OUTPUTS].bound.literal.lanes[0] != 0 : !mb->materials;
    const bool textured = wants_outputs && take_outputs(mb->b->graph, &material);
    if (!entry && !textured) {
        material.name = "tinted";
        material.args[MATERIAL_VERTEX_COLORS].bound.literal.lanes[0] = 1;
    }
    return ARRAY_PUSH(mb->z, &mb->model->materials, material);
}

static bool bind_materials(model_binder *mb)
{
    const char *known = known_members(mb->z, "description|extras", material_members, MATERIAL_MEMBER_COUNT);
    if (doc_count(mb->materials) >= UINT16_MAX)
        return zone_fail_at(mb->z, KILN_OVER_LIMIT, doc_place(mb->materials, NULL),
                            "a recipe may have at most %d materials", UINT16_MAX - 1);
    DOC_FOR_EACH (entry, mb->materials) {
        if (!known || !add_material(mb, entry))
            return false;
        warn_of_unknown_members(mb->b, entry, known, entry->key);
    }
    return add_material(mb, NULL);
}

static bool bind_shown_mesh(model_binder *mb, model_node *node)
{
    const doc *shown = reference_in(node->entry) ? node->entry : doc_get(node->entry, "mesh");
    if (!shown)
        return expect_object(mb->z, node->entry);
    node->mesh = bind_mesh(mb, shown, node->name);
    if (node->mesh != MODEL_NONE && !node->name)
        node->name = mb->model->meshes.items[node->mesh].name;
    return node->mesh != MODEL_NONE;
}

static bool bind_node_members(model_binder *mb, const char *known, model_node *node)
{
    node->args = ZONE_KEEP(mb->z, model_arg, NODE_MEMBER_COUNT);
    if (!node->args || !bind_shown_mesh(mb, node) || !bind_material_member(mb, node->entry, &node->material))
        return false;
    warn_of_unknown_members(mb->b, node->entry, known, node->name);
    for (int i = 0; i < NODE_MEMBER_COUNT; i++)
        if (!bind_model_arg(mb, &node_members[i], member_for(node->entry, &node_members[i]), &node->args[i]))
            return false;
    return bind_node_rig(mb, node);
}

static bool queue_nodes(model_binder *mb, const doc *table, uint32_t parent)
{
    if (!table)
        return true;
    if (table->kind != DOC_ARRAY && !expect_object(mb->z, table))
        return false;
    DOC_FOR_EACH (entry, table) {
        const model_node node = { entry->key ? entry->key : doc_get_text(entry, "name"), entry, parent, MODEL_NONE };
        if (!ARRAY_PUSH(mb->z, &mb->model->nodes, node))
            return false;
    }
    return true;
}

static bool bind_scene(model_binder *mb, const doc *scene)
{
    const char *known = known_members(mb->z, "$ref|name|mesh|material|skin|parent|children|description|extras",
                                      node_members, NODE_MEMBER_COUNT);
    if (!known || !queue_nodes(mb, scene, MODEL_NONE))
        return false;
    for (uint32_t i = 0; i < mb->model->nodes.count; i++) {
        const model_node queued = mb->model->nodes.items[i];
        if (!bind_node_members(mb, known, &mb->model->nodes.items[i]) ||
            !queue_nodes(mb, doc_get(queued.entry, "children"), i)) {
            zone_locate(mb->z, doc_place(queued.entry, queued.name));
            return false;
        }
    }
    return true;
}

static bool make_default_scene(model_binder *mb)
{
    for (uint32_t i = 0; i < mb->model->meshes.count; i++) {
        const model_mesh *m = &mb->model->meshes.items[i];
        model_node node = { m->name, NULL, MODEL_NONE, i, MODEL_NONE };
        if (!m->is_input && (!bind_node_rig(mb, &node) || !ARRAY_PUSH(mb->z, &mb->model->nodes, node)))
            return false;
    }
    return true;
}

bool bind_model(binder *b)
{
    const doc *root = &b->recipe->root, *scene = doc_get(root, "scene");
    model_binder mb = {
        b, b->zone, &b->graph->model, doc_get(root, "meshes"), doc_get(root, "materials"), doc_get(root, "joints")
    };
    if (!mb.meshes && !mb.materials && !scene)
        return true;
    return expect_object(mb.z, mb.meshes) && expect_object(mb.z, mb.materials) && bind_materials(&mb) &&
           bind_meshes(&mb) && bind_joints(&mb) && (scene ? bind_scene(&mb, scene) : make_default_scene(&mb)) &&
           bind_animations(&mb, doc_get(root, "animations"));
}
