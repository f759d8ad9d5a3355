/* A filter as an operator: its rows, its passes, and the built-in `expression`. */
#include "language/run.h"
#include "ops/raster_tools.h"

enum { TRIAL_SIZE = 256, TRIAL_PASSES = 16 };

/* ---- Lowering ---- */

static void enter_frame(runner *r, op_frame frame, bool on_grid)
{
    r->frame = frame;
    r->on_grid = on_grid;
    for (int axis = 0; axis < 2; axis++)
        r->uv.lane[axis] = on_grid ? frame.q[axis] : ir_fract(r->ir, frame.q[axis]);
}

static bool is_stored(const filter_raster *raster)
{
    return raster->size.given || raster->storage != IR_FLOAT32;
}

/* Settles the sizes and the count of passes. In their code, `resolution` is that of the image being made. */
static bool lay_out(runner *r)
{
    const filter *f = r->filter;
    float passes[2] = { 1, 1 };
    enter_frame(r, op_tile_frame(r->op), true);
    const ir_grid grid = grid_for(r, &f->output);
    r->previous = (stored){ .grid = grid, .edges = f->output.edges };
    for (int i = 0; i < f->input_count; i++) {
        const filter_raster *input = &f->inputs[i];
        r->inputs[i] = (stored){ .grid = input->size.given ? grid_for(r, input) : grid, .edges = input->edges };
        r->inputs[i].grid.storage = input->storage;
    }
    if (f->passes.given && !read_setting(r, &f->passes, MAX_PASSES, passes))
        return false;
    r->pass_count = (int)passes[0];
    enter_frame(r, op_grid_frame(r->ir, grid.width, grid.height), true);
    return !zone_failed(r->ir->zone);
}

static op_vec run_passes(runner *r, int most)
{
    const filter *f = r->filter;
    if (!lay_out(r))
        return op_splat(0);
    op_vec result = r->pass_count ? run_script(r, &f->code) : read_parameter(r, PREVIOUS_PASS);
    ir_grid passing = r->previous.grid;
    passing.transient = true;
    while (++r->pass < MIN(r->pass_count, most) && !zone_failed(r->ir->zone)) {
        r->previous.rasters = store_lanes(r, result, passing);
        result = run_script(r, &f->code);
    }
    return op_read(r->op, store_lanes(r, result, r->previous.grid), f->output.edges, true);
}

static op_vec run_filter(op_context *op, int most_passes)
{
    zone *z = op->ir->zone;
    const filter *f = op->def->data;
    runner r = { op, op->ir, f, .seed = op_seed(op, f->seed), .is_trial = !op->lowering, .pass_count = 1 };
    op_vec result = op_splat(0);
    if (!f->code.needs_grid) {
        enter_frame(&r, *op->frame, false);
        result = run_script(&r, &f->code);
    } else if ((r.inputs = ZONE_NEW(z, stored, (size_t)f->input_count))) {
        result = run_passes(&r, most_passes);
    }
    zone_free(z, r.inputs);
    zone_free(z, r.stack.items);
    return result;
}

static op_vec lower_filter(op_context *op)
{
    return run_filter(op, MAX_PASSES);
}

const filter *filter_of(const op_def *def)
{
    return def->lower == lower_filter ? def->data : NULL;
}

/* ---- Trials ---- */

/* What varies could be anything. */
static op_vec stand_in_for(op_context *op, int param, const op_frame *frame)
{
    ir_builder *ir = op->ir;
    op_vec value;
    for (int i = 0; i < 4; i++)
        value.lane[i] =
            op->args[param].varies
                ? ir_hash_float(ir, ir_hash_float(ir, ir_const_bits(ir, (uint32_t)(4 * param + i)), frame->q[0]),
                                frame->q[1])
                : ir_const(ir, (float)op->args[param].literal.lanes[i]);
    return value;
}

/* A constant that a node computes is not known before the bake, and a guess could refuse a good recipe. */
static bool has_computed_constant(const filter *f, const op_arg *args)
{
    for (int i = 0; i < f->def.param_count; i++)
        if (args[i].node != NO_NODE && !args[i].varies)
            return true;
    return false;
}

bool filter_try(zone *z, const filter *f, const op_arg *args, uint64_t *steps)
{
    if ((!f->code.needs_trial && !f->code.needs_grid) || has_computed_constant(f, args))
        return true;
    zone scratch = zone_open_inside(z);
    scratch.limits.pixels = UINT64_MAX; /* none are computed, and the real size is not known yet */
    ir_builder ir;
    if (ir_begin(&ir, &scratch, true)) {
        const op_frame frame = op_grid_frame(&ir, TRIAL_SIZE, TRIAL_SIZE);
        op_effort effort = { .steps = *steps };
        op_context op = { &ir, &f->def, args, &frame, .evaluate = stand_in_for, .effort = &effort };
        for (int i = 0; i < f->def.param_count; i++)
            op.values[i] = stand_in_for(&op, i, &frame);
        run_filter(&op, TRIAL_PASSES);
        *steps = effort.steps;
    }
    return zone_close_inside(&scratch, z);
}

/* ---- Compiling ---- */

static bool is_name(const char *text)
{
    static const char characters[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    return *text > '9' && !text[strspn(text, characters)];
}

static int find_parameter(const filter *f, const char *name)
{
    int index = f->def.param_count - 1;
    while (index >= 0 && !same_text(f->params[index].name, name))
        index--;
    return index;
}

bool filter_add_parameter(zone *z, filter *f, param_def def, int width)
{
    const int index = f->def.param_count;
    if (!is_name(def.name) || find_parameter(f, def.name) >= 0)
        return zone_fail(
            z, KILN_BAD_INPUT,
            "%s cannot have \"%.60s\"; its inputs and parameters need distinct names of letters, digits and _",
            f->code.title, def.name);
    if (index >= OP_MAX_PARAMS)
        return zone_fail(z, KILN_BAD_INPUT, "%s has more than %d inputs and parameters, \"seed\" included",
                         f->code.title, OP_MAX_PARAMS);
    const bool is_table = def.type == PARAM_TABLE;
    const base_type base = def.type == PARAM_BOOL                              ? TYPE_BOOL
                           : def.type == PARAM_INT || def.type == PARAM_CHOICE ? TYPE_INT
                                                                               : TYPE_FLOAT;
    const syntax meaning = { SYNTAX_PARAMETER,
                             is_table ? IS_TABLE
                             : width  ? 0
                                      : IS_INPUT,
                             .type = { base, def.type > PARAM_COLOR ? 1
                                             : width                ? width
                                                                    : 4 },
                             .length = is_table, .value = (uint32_t)index };
    f->params[index] = def;
    f->symbols[index] = (symbol){ def.type == PARAM_TEXT ? "" : def.name, meaning };
    f->input_count += !width;
    f->def.param_count++;
    return true;
}

/* A setting cannot depend on rasters, which depend on it. */
static bool compile_setting(zone *z, filter *f, filter_setting *setting)
{
    if (!setting->code.text)
        return true;
    if (!script_parse(z, &setting->code, f->symbols, f->def.param_count))
        return false;
    const bool reads_input = setting->code.read_in_place & ((1u << f->input_count) - 1);
    return !(setting->code.reads_coordinate || setting->code.needs_grid || reads_input) ||
           script_fail(z, &setting->code, 0, KILN_BAD_INPUT, "this may use only parameters and \"resolution\"");
}

#define SEED_ROW                                                                                                       \
    {                                                                                                                  \
        "seed", PARAM_INT, .max = 1000, .help = "Picks the values of hash, noise, voronoi and random."                 \
    }

bool filter_compile(zone *z, filter *f)
{
    if (find_parameter(f, "seed") < 0 && !filter_add_parameter(z, f, (param_def)SEED_ROW, 1))
        return false;
    f->seed = find_parameter(f, "seed");
    if (f->params[f->seed].type != PARAM_INT)
        return zone_fail(z, KILN_BAD_INPUT, "%s must declare \"seed\" with \"type\": \"int\", or leave it out",
                         f->code.title);
    if (!script_parse(z, &f->code, f->symbols, f->def.param_count) || !compile_setting(z, f, &f->passes) ||
        !compile_setting(z, f, &f->output.size))
        return false;
    f->code.needs_grid |= f->passes.given || is_stored(&f->output);
    for (int i = 0; i < f->input_count; i++) {
        if (!compile_setting(z, f, &f->inputs[i].size))
            return false;
        f->code.needs_grid |= is_stored(&f->inputs[i]);
    }
    /* What is not a field is lowered before the filter, which lets a chain of filters be of any length. */
    for (int i = 0; i < f->def.param_count; i++)
        if (!param_is_constant(&f->params[i]) && (f->code.needs_grid || !(f->code.read_in_place >> i & 1)))
            f->params[i].flags |= PARAM_FIELD;
    for (int i = 0; i < f->input_count; i++)
        if (f->inputs[i].storage != IR_FLOAT32 && !f->inputs[i].size.given && !f->output.size.given)
            f->params[i].flags |= PARAM_TILE;
    f->def.lower = lower_filter;
    f->def.params = f->params;
    f->def.data = f;
    f->def.flags = f->code.reads_coordinate || f->code.needs_grid ? OP_READS_COORDINATE : 0;
    return true;
}

/* ---- The expression operator ---- */

enum { EXPRESSION_INPUTS = 4, EXPRESSION_CODE = EXPRESSION_INPUTS };
static const param_def expression_params[] = {
    { "a", PARAM_VECTOR, .max = 1, .help = "An input, which the code sees as a vec4." },
    { "b", PARAM_VECTOR, .max = 1, .help = "A second input." },
    { "c", PARAM_VECTOR, .max = 1, .help = "A third input." },
    { "d", PARAM_VECTOR, .max = 1, .help = "A fourth input." },
    { "code", PARAM_TEXT, .help = "A formula such as \"mix(a, b, uv.x)\", or any filter code. The default is \"uv\"." },
    SEED_ROW,
};

static const op_def rows[] = {
    { "expression", lower_filter, OP_PARAMS(expression_params), OP_READS_COORDINATE,
      "Computes a formula in the language of custom filters." },
};

const op_family ops_code = { "Code", rows, COUNT_OF(rows) };

bool is_expression(const op_def *def)
{
    return def == &rows[0];
}

const filter *filter_from_expression(zone *z, const op_arg *args)
{
    const op_arg *code = &args[EXPRESSION_CODE];
    filter *f = ZONE_KEEP(z, filter, 1);
    doc *text = ZONE_KEEP(z, doc, 1);
    if (!f || !text || !(f->inputs = ZONE_KEEP(z, filter_raster, EXPRESSION_INPUTS)))
        return NULL;
    const char *formula = code->literal.text ? code->literal.text : "uv";
    *text = doc_is(code->source, DOC_TEXT) && code->source->text == formula
                ? *code->source
                : (doc){ DOC_TEXT, (uint32_t)strlen(formula), .text = formula };
    f->def = (op_def){ rows[0].name, .help = rows[0].help };
    f->code = (script){ "the expression", .text = text };
    for (size_t i = 0; i < COUNT_OF(expression_params); i++)
        filter_add_parameter(z, f, expression_params[i], i >= EXPRESSION_INPUTS);
    return filter_compile(z, f) ? f : NULL;
}
