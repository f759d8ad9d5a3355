/* Runs the stacks of a recipe's meshes: first on sizes alone, then for real. */
#include "model/builder.h"

/* What one step spends on one corner, in the units of the "work" limit. */
enum { WORK_PER_CORNER = 2500 };
/* The least that a scene keeps for one. */
enum { BYTES_PER_CORNER = 24 };

typedef struct stack {
    param_value **values; /* of each step's parameters */
    mesh_size size;       /* predicted */
    mesh built;
    size_t readers; /* that have yet to use it */
} stack;

typedef struct mesh_builder {
    builder *b;
    stack *stacks;
    double work, work_done, share;
    const model_step *step; /* that is running */
} mesh_builder;

static bool fail_in_step(zone *z, const model_mesh *m, const model_step *step)
{
    const kiln_error inner = z->error;
    if (inner.status != KILN_CANCELLED && !inner.node[0])
        error_set(&z->error, inner.status, doc_place(step->entry, m->owner), "%s: %s", step->op->name, inner.message);
    return false;
}

static bool bake_field(const mesh_call *call, int param, int width, int height, picture *baked)
{
    const mesh_builder *mb = call->baker;
    const model_arg *arg = &mb->step->args[param];
    const bool varies = builder_is_texture(mb->b, arg);
    *baked = (picture){ varies ? width : 1, varies ? height : 1, 4, KILN_F32 };
    if (!picture_allocate(call->z, baked))
        return false;
    for (int lane = 0; lane < 4; lane++)
        ((float *)baked->pixels)[lane] = (float)call->args[param].value.lanes[lane];
    return !varies || builder_bake(mb->b, &(bake_request){ arg->bound.node, 4, *baked }, 1);
}

static bool gather_inputs(const mesh_builder *mb, const model_arg *given, mesh_arg *arg)
{
    mesh *meshes = ZONE_KEEP(mb->b->z, mesh, given->meshes.count);
    mesh_size *sizes = ZONE_KEEP(mb->b->z, mesh_size, given->meshes.count);
    for (size_t i = 0; meshes && sizes && i < given->meshes.count; i++) {
        const stack *input = &mb->stacks[given->meshes.items[i]];
        meshes[i] = input->built;
        sizes[i] = input->size;
    }
    arg->mesh_count = given->meshes.count;
    arg->meshes = meshes;
    arg->sizes = sizes;
    arg->name = arg->mesh_count ? mb->b->model->meshes.items[given->meshes.items[0]].name : NULL;
    return meshes && sizes;
}

static bool make_call(mesh_builder *mb, const model_step *step, const param_value *values, mesh_call *call)
{
    *call = (mesh_call){ mb->b->z, mb->b->options.seed, .resource = step->resource, .bake = bake_field, .baker = mb };
    mb->step = step;
    for (int i = 0; i < mesh_op_param_count(step->op); i++) {
        call->args[i] = (mesh_arg){ values[i], step->args[i].bound.source != NULL };
        if (step->op->params[i].type == PARAM_MESH && !gather_inputs(mb, &step->args[i], &call->args[i]))
            return false;
    }
    return true;
}

static bool foresee_texture(builder *b, const model_step *step, const param_value *values)
{
    if (step->op != &mesh_op_tint)
        return true;
    const model_arg *texture = &step->args[mesh_op_find_param(step->op, "texture")];
    const double *size = values[mesh_op_find_param(step->op, "size")].lanes;
    return !builder_is_texture(b, texture) ||
           builder_foresee_bake(
               b, &(bake_request){ texture->bound.node, 4, { (int)size[0], (int)size[1], 4, KILN_F32 } }, 1);
}

static bool predict_step(mesh_builder *mb, const model_step *step, param_value **values, mesh_size *size)
{
    zone *z = mb->b->z;
    *values = ZONE_KEEP(z, param_value, (size_t)mesh_op_param_count(step->op));
    if (!*values)
        return false;
    for (int i = 0; i < mesh_op_param_count(step->op); i++) {
        const param_def *def = &step->op->params[i];
        const bool is_texture = def->flags & PARAM_FIELD && builder_is_texture(mb->b, &step->args[i]);
        if (!is_texture && !builder_value(mb->b, def, &step->args[i], &(*values)[i]))
            return false;
    }
    mesh_call call;
    if (!make_call(mb, step, *values, &call) || !mesh_op_predict(step->op, &call, size))
        return false;
    mb->work += size->corners + 1;
    return builder_foresee(mb->b, (size->corners + 1) * WORK_PER_CORNER, "the steps up to this one") &&
           foresee_texture(mb->b, step, *values);
}

static bool predict_stack(mesh_builder *mb, const model_mesh *m, stack *s)
{
    s->values = ZONE_KEEP(mb->b->z, param_value *, m->step_count);
    for (uint32_t i = 0; s->values && i < m->step_count; i++)
        if (!predict_step(mb, &m->steps[i], &s->values[i], &s->size))
            return fail_in_step(mb->b->z, m, &m->steps[i]);
    return s->values != NULL;
}

static void release(mesh_builder *mb, uint32_t index)
{
    if (--mb->stacks[index].readers == 0)
        mesh_free(mb->b->z, &mb->stacks[index].built);
}

static void claim(mesh_builder *mb, uint32_t index)
{
    mb->stacks[index].readers++;
}

static void for_each_input(mesh_builder *mb, const model_step *step, void (*visit)(mesh_builder *, uint32_t))
{
    for (int param = 0; param < mesh_op_param_count(step->op); param++)
        for (size_t i = 0; i < step->args[param].meshes.count; i++)
            visit(mb, step->args[param].meshes.items[i]);
}

/* A mesh's own material replaces what its primitive brought, and covers what its filters add without one. */
static void dress(const model_mesh *m, const model_step *step, mesh *built)
{
    for (uint32_t f = 0; step->file_materials && f < built->face_count; f++)
        built->materials[f] = step->file_materials[built->materials[f]];
    for (uint32_t f = 0; m->material != MODEL_NONE && f < built->face_count; f++)
        if (step == m->steps || !built->materials[f])
            built->materials[f] = (uint16_t)(m->material + 1);
}

static bool run_stack(mesh_builder *mb, const model_mesh *m, stack *s)
{
    for (uint32_t i = 0; i < m->step_count; i++) {
        const model_step *step = &m->steps[i];
        mesh_call call;
        if (!builder_report(mb->b, mb->share * MIN(mb->work_done / mb->work, 1)) ||
            !make_call(mb, step, s->values[i], &call) || !mesh_op_run(step->op, &call, &s->built))
            return fail_in_step(mb->b->z, m, step);
        dress(m, step, &s->built);
        for_each_input(mb, step, release);
        mb->work_done += s->built.corner_count + 1;
    }
    s->size = mesh_size_of(&s->built);
    return true;
}

bool build_meshes(builder *b, const bool *wanted, double share, mesh_receiver *receive, void *user)
{
    const model_mesh *meshes = b->model->meshes.items;
    const uint32_t count = (uint32_t)b->model->meshes.count;
    mesh_builder mb = { b, ZONE_NEW(b->z, stack, count), .share = share };
    if (!mb.stacks)
        return false;
    for (uint32_t i = count; i-- > 0;) {
        mb.stacks[i].readers += wanted[i];
        for (uint32_t step = 0; mb.stacks[i].readers && step < meshes[i].step_count; step++)
            for_each_input(&mb, &meshes[i].steps[step], claim);
    }
    double kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (mb.stacks[i].readers && !predict_stack(&mb, &meshes[i], &mb.stacks[i]))
            return false;
        kept += b->copies ? b->copies[i] * mb.stacks[i].size.corners : 0;
    }
    if (!builder_foresee_memory(b, kept * BYTES_PER_CORNER, "the scene's meshes"))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        if (mb.stacks[i].readers && !run_stack(&mb, &meshes[i], &mb.stacks[i]))
            return false;
        if (wanted[i] && !receive(user, i, &mb.stacks[i].built))
            return false;
        if (wanted[i])
            release(&mb, i);
    }
    zone_free(b->z, mb.stacks);
    return true;
}
