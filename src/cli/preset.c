#include "cli/preset.h"

#include "base/text.h"

#include <strings.h>

enum { OCCLUSION, ROUGHNESS, METALLIC, PART_COUNT };

/* What stands in for a map that the recipe lacks is what a material in a recipe starts with. */
static const param_def parts[PART_COUNT] = {
    [OCCLUSION] = { "occlusion", PARAM_SCALAR, { 1 } },
    [ROUGHNESS] = { "roughness", PARAM_SCALAR, { 0.5f } },
    [METALLIC] = { "metallic", PARAM_SCALAR, { 0 } },
};

static const param_def normal_param[] = { { "normal", PARAM_VECTOR } };

static op_vec lower_orm(op_context *op)
{
    return (
        op_vec){ { op_scalar(op, OCCLUSION), op_scalar(op, ROUGHNESS), op_scalar(op, METALLIC), ir_const(op->ir, 1) } };
}

static op_vec lower_mask_map(op_context *op)
{
    const ir_value smoothness = ir_one_minus(op->ir, op_scalar(op, ROUGHNESS));
    return (op_vec){ { op_scalar(op, METALLIC), op_scalar(op, OCCLUSION), ir_const(op->ir, 0), smoothness } };
}

static op_vec lower_green_down(op_context *op)
{
    op_vec normal = op_vector(op, 0);
    normal.lane[1] = ir_one_minus(op->ir, normal.lane[1]);
    return normal;
}

/* A packing's name is that of its output. */
static const op_def orm = { "orm", lower_orm, OP_PARAMS(parts) };
static const op_def mask_map = { "mask_map", lower_mask_map, OP_PARAMS(parts) };
static const op_def green_down = { "green_down", lower_green_down, OP_PARAMS(normal_param) };

struct preset {
    const char *name;
    const op_def *packing;
    int channels;
    bool flips_green;
};

static const preset presets[] = {
    { "gltf", &orm, 3, false },
    { "godot", &orm, 3, false },
    { "unity", &mask_map, 4, false },
    { "unreal", &orm, 3, true },
};

const preset *preset_at(size_t index)
{
    return index < COUNT_OF(presets) ? &presets[index] : NULL;
}

const preset *preset_find(zone *z, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(presets); i++)
        if (strcasecmp(name, presets[i].name) == 0)
            return &presets[i];
    zone_fail(z, KILN_BAD_OPTION, "preset takes one of gltf, godot, unity, unreal, not \"%.80s\"", name);
    return NULL;
}

const char *preset_name(const preset *p)
{
    return p->name;
}

image_content content_of(const kiln_recipe *recipe, const graph_output *output)
{
    const op_def *def = recipe->graph.nodes.items[output->node].def;
    if (def == &orm || def == &mask_map)
        return CONTENT_PACKED;
    if (output->about.srgb)
        return CONTENT_COLOR;
    return output->about.channels >= 3 && text_ends_with(output->about.name, "normal") ? CONTENT_NORMAL : CONTENT_DATA;
}

/* Makes the output that of a new node, which reads `inputs`. An input of NO_NODE is left at its default. */
static bool add_node(zone *z, recipe_graph *graph, const op_def *def, const uint32_t inputs[PART_COUNT],
                     graph_output *output)
{
    op_arg *args = ZONE_KEEP(z, op_arg, (size_t)def->param_count);
    if (!args)
        return false;
    for (int i = 0; i < MIN(def->param_count, PART_COUNT); i++)
        args[i] = (op_arg){ inputs[i], inputs[i] != NO_NODE, .literal = param_default(&def->params[i]) };
    output->node = (uint32_t)graph->nodes.count;
    return ARRAY_PUSH(z, &graph->nodes, (graph_node){ def, args, .varies = true });
}

static kiln_recipe *view_without_outputs(zone *z, const kiln_recipe *recipe)
{
    kiln_recipe *view = ZONE_NEW(z, kiln_recipe, 1);
    if (!view)
        return NULL;
    *view = *recipe;
    memset(&view->graph.nodes, 0, sizeof view->graph.nodes);
    memset(&view->graph.outputs, 0, sizeof view->graph.outputs);
    view->graph.output_index = (hash_index){ 0 };
    for (size_t i = 0; i < recipe->graph.nodes.count; i++)
        if (!ARRAY_PUSH(z, &view->graph.nodes, recipe->graph.nodes.items[i]))
            return NULL;
    return view;
}

static int part_named(const char *name)
{
    for (int part = 0; part < PART_COUNT; part++)
        if (same_text(name, parts[part].name))
            return part;
    return -1;
}

const kiln_recipe *preset_apply(zone *z, const preset *p, const kiln_recipe *recipe, bool keep_parts)
{
    kiln_recipe *view = view_without_outputs(z, recipe);
    graph_output packed = { { p->packing->name, p->channels } };
    uint32_t inputs[PART_COUNT] = { NO_NODE, NO_NODE, NO_NODE };
    if (!view)
        return NULL;
    for (size_t i = 0; i < recipe->graph.outputs.count; i++) {
        graph_output output = recipe->graph.outputs.items[i];
        const int part = part_named(output.about.name);
        if (part >= 0) {
            inputs[part] = output.node;
            packed.about.width = MAX(packed.about.width, output.about.width);
            packed.about.height = MAX(packed.about.height, output.about.height);
        }
        if (p->flips_green && content_of(recipe, &output) == CONTENT_NORMAL)
            add_node(z, &view->graph, &green_down, (uint32_t[PART_COUNT]){ output.node }, &output);
        if (part < 0 || keep_parts)
            graph_add_output(z, &view->graph, output);
    }
    if (packed.about.width && add_node(z, &view->graph, p->packing, inputs, &packed))
        graph_add_output(z, &view->graph, packed);
    return zone_failed(z) ? NULL : view;
}
