#include "model/builder.h"

#include "model/keys.h"
#include "recipe/lower.h"

enum { WORK_PER_INSTRUCTION_COMPILED = 30000 };

bool builder_report(builder *b, double done)
{
    b->done = (float)MAX(done, b->done);
    return !b->options.progress || b->options.progress(b->options.user, b->done) ||
           zone_fail(b->z, KILN_CANCELLED, "the build was cancelled");
}

/* A bake is a small part of the whole, so it only gives the caller chances to stop. */
static bool repeat_report(void *user, float done)
{
    const builder *b = user;
    (void)done;
    return b->options.progress(b->options.user, b->done);
}

bool builder_bake(builder *b, const bake_request *requests, size_t count)
{
    kiln_bake_options options = b->options;
    options.progress = options.progress ? repeat_report : NULL;
    options.user = b;
    return bake_nodes(b->z, b->recipe, requests, count, &options, BAKE_NORMALLY, NULL);
}

bool builder_foresee(builder *b, double work, const char *what)
{
    return (b->work += work) <= (double)b->z->limits.work ||
           zone_fail(b->z, KILN_OVER_LIMIT, "%s pass the \"work\" limit of %.3g", what, (double)b->z->limits.work);
}

bool builder_foresee_bake(builder *b, const bake_request *requests, size_t count)
{
    enum { WORK_PER_BYTE = 30 };
    for (size_t i = 0; i < count; i++)
        b->work += WORK_PER_BYTE * (double)picture_row_size(&requests[i].picture) * requests[i].picture.height;
    run_report report = { 0 };
    return bake_nodes(b->z, b->recipe, requests, count, &b->options, BAKE_DRY, &report) &&
           builder_foresee(b, report.cost + WORK_PER_INSTRUCTION_COMPILED * (double)report.instructions,
                           "the meshes and the textures up to this one");
}

bool builder_foresee_memory(builder *b, double bytes, const char *what)
{
    return bytes <= (double)b->z->limits.memory ||
           zone_fail(b->z, KILN_OVER_LIMIT, "%s need at least %.0f MB, over the \"memory\" limit of %.0f MB", what,
                     bytes / (1 << 20), (double)b->z->limits.memory / (1 << 20));
}

bool builder_is_texture(const builder *b, const model_arg *arg)
{
    return arg->bound.node != NO_NODE && b->recipe->graph.nodes.items[arg->bound.node].varies;
}

/* Most nodes that do not vary fold to their value as they are lowered. */
static bool fold(builder *b, uint32_t node, float texel[4])
{
    if (b->options.samples > 1) /* a mean of equal numbers may round */
        return false;
    if (!b->constants &&
        !(ir_begin(&b->ir, b->z, true) && (b->constants = lowering_begin(&b->ir, &b->recipe->graph, b->options.seed))))
        return false;
    const op_vec value = lower_image(b->constants, node, 1, 1);
    bool known = !zone_failed(b->z);
    for (int lane = 0; lane < 4; lane++)
        known = known && ir_known(&b->ir, value.lane[lane], &texel[lane]);
    return known;
}

static bool compute(builder *b, const param_def *def, uint32_t node, double *lanes, int count)
{
    const graph_node *source = &b->recipe->graph.nodes.items[node];
    float texel[4];
    if (source->varies)
        return zone_fail(b->z, KILN_BAD_INPUT,
                         "\"%s\" must be constant, but node \"%.60s\" varies over the image; give it a number",
                         def->name, source->where.node);
    const bake_request request = { node, 4, { 1, 1, 4, KILN_F32, sizeof texel, texel } };
    if (!fold(b, node, texel) &&
        (zone_failed(b->z) || !builder_foresee_bake(b, &request, 1) || !builder_bake(b, &request, 1)))
        return false;
    for (int lane = 0; lane < count; lane++)
        lanes[lane] = texel[lane];
    return true;
}

bool builder_value(builder *b, const param_def *def, const model_arg *arg, param_value *value)
{
    *value = arg->bound.literal;
    if (arg->bound.node != NO_NODE)
        return compute(b, def, arg->bound.node, value->lanes, 4) && param_accept(b->z, def, value->lanes);
    if (arg->computed.count == 0)
        return true;
    double *numbers = value->table ? ZONE_KEEP(b->z, double, value->count) : value->lanes;
    if (!numbers)
        return false;
    if (value->table)
        value->table = memcpy(numbers, value->table, value->count * sizeof(double));
    for (const computed_number *n = arg->computed.items; n < ARRAY_END(&arg->computed); n++)
        if (n->index < (value->table ? value->count : 4) && !compute(b, def, n->node, numbers + n->index, 1))
            return false;
    return value->table || param_accept(b->z, def, value->lanes);
}

bool build_placement(builder *b, const model_node *node, scene_transform *transform)
{
    param_value values[NODE_MEMBER_COUNT];
    if (!node->args)
        return true;
    for (int i = 0; i < NODE_MEMBER_COUNT; i++) {
        if (!builder_value(b, &node_members[i], &node->args[i], &values[i])) {
            zone_locate(b->z, doc_place(node->entry, node->name));
            return false;
        }
    }
    dvec3_store(transform->scale, dvec3_from(values[NODE_SCALE].lanes));
    rotation_from_degrees(values[NODE_ROTATE].lanes, transform->rotation);
    dvec3_store(transform->translation, dvec3_from(values[NODE_TRANSLATE].lanes));
    return true;
}
