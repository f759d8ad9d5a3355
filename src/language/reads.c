/* How code reads its parameters: at the current point, as fields elsewhere, or stored as rasters. */
#include "base/c_locale.h"
#include "language/builtins.h"
#include "language/run.h"

#include <math.h>
#include <stdio.h>

enum { SEARCH_BUDGET = 64, LEVELS_PER_NESTING = 2 };

/* Choices made by looking at an instruction must not depend on whether the builder optimises. */
static const ir_instr *optimised(const ir_builder *ir, ir_value value)
{
    return ir_at(ir, ir_at(ir, value)->optimised);
}

/* ---- Derivatives ---- */

/* How a value changes across and down, if it does so evenly. `budget` bounds the search, and with it the stack. */
static bool find_slope(const runner *r, ir_value value, double slope[2], int *budget)
{
    const ir_instr *instr = optimised(r->ir, value);
    double a[2], b[2];
    float factor;
    slope[0] = instr->op == IR_X;
    slope[1] = instr->op == IR_Y;
    if (instr->op == IR_X || instr->op == IR_Y || instr->variance == IR_CONSTANT)
        return true;
    if (--*budget < 0)
        return false;
    /* That uv wraps is no reason for a seam. */
    for (int axis = 0; axis < 2 && instr->op == IR_SUB && !r->on_grid; axis++)
        if (instr == optimised(r->ir, r->uv.lane[axis]))
            return find_slope(r, instr->args[0], slope, budget);
    const bool is_scaled = (instr->op == IR_MUL || instr->op == IR_DIV) && ir_known(r->ir, instr->args[1], &factor);
    if (!(is_scaled || instr->op == IR_ADD || instr->op == IR_SUB) || !find_slope(r, instr->args[0], a, budget) ||
        !find_slope(r, instr->args[1], b, budget))
        return false;
    /* Adding 0 turns -0 into 0, so that equal frames have equal bytes. */
    for (int i = 0; i < 2; i++)
        slope[i] = 0.0 + (is_scaled ? (instr->op == IR_MUL ? a[i] * factor : a[i] / factor)
                                    : (instr->op == IR_ADD ? a[i] + b[i] : a[i] - b[i]));
    return isfinite(slope[0]) && isfinite(slope[1]);
}

static bool has_even_slope(const runner *r, ir_value value, double slope[2])
{
    return find_slope(r, value, slope, &(int){ SEARCH_BUDGET });
}

/* Repeats plain arithmetic for another pixel, which needs no memory. `budget` falls below 0 if there is more to it. */
static ir_value recomputed(ir_builder *ir, ir_value value, const ir_value pixel[2], int *budget)
{
    const ir_instr instr = *optimised(ir, value);
    if (instr.op == IR_X || instr.op == IR_Y)
        return pixel[instr.op == IR_Y];
    if (instr.op == IR_CONST ||
        (instr.op == IR_SAMPLE && ir_known(ir, instr.args[0], NULL) && ir_known(ir, instr.args[1], NULL)))
        return value;
    *budget = instr.op <= IR_SIN ? *budget - 1 : -1;
    ir_instr moved = { instr.op, .arg_count = instr.arg_count };
    for (int i = 0; i < instr.arg_count && *budget >= 0; i++)
        moved.args[i] = recomputed(ir, instr.args[i], pixel, budget);
    return *budget >= 0 ? ir_emit(ir, moved) : 0;
}

/* The value at one corner of the 2 x 2 block that the pixel lies in. */
static ir_value at_corner(ir_builder *ir, ir_value value, int x, int y)
{
    const ir_value own[2] = { ir_pixel_x(ir), ir_pixel_y(ir) };
    ir_value corner[2], is_odd[2], rows[2];
    for (int axis = 0; axis < 2; axis++) {
        const ir_value first = ir_affine(ir, ir_floor(ir, ir_mul_k(ir, own[axis], 0.5)), 2, 0.5);
        corner[axis] = ir_add_k(ir, first, axis ? y : x);
        is_odd[axis] = ir_less(ir, first, own[axis]);
    }
    int budget = SEARCH_BUDGET;
    const ir_value again = recomputed(ir, value, corner, &budget);
    if (budget >= 0)
        return again;
    for (int up = 0; up < 2; up++)
        rows[up] = ir_select(ir, is_odd[0], ir_neighbour(ir, value, x - 1, y - up), ir_neighbour(ir, value, x, y - up));
    return ir_select(ir, is_odd[1], rows[1], rows[0]);
}

/* Along x for axis 0 and along y for axis 1, from the top left pixel of the block. */
static ir_value derivative(const runner *r, ir_value value, int axis)
{
    double slope[2];
    if (has_even_slope(r, value, slope))
        return ir_const(r->ir, (float)slope[axis]);
    return ir_sub(r->ir, at_corner(r->ir, value, !axis, axis), at_corner(r->ir, value, 0, 0));
}

static op_vec differentiate(const runner *r, const syntax *call, op_vec value)
{
    ir_builder *ir = r->ir;
    for (int i = 0; i < call->type.width; i++) {
        const ir_value change = derivative(r, value.lane[i], call->value == DO_DY);
        value.lane[i] = call->value != DO_WIDTH
                            ? change
                            : ir_add(ir, ir_abs(ir, change), ir_abs(ir, derivative(r, value.lane[i], 1)));
    }
    return value;
}

/* ---- Fields ---- */

/* Lowering an input goes on from the stack that the code has used so far. */
static op_vec field_at(runner *r, uint32_t index, const op_frame *frame)
{
    r->op->effort->depth += (uint64_t)r->depth / LEVELS_PER_NESTING;
    const op_vec value = op_field(r->op, (int)index, frame);
    r->op->effort->depth -= (uint64_t)r->depth / LEVELS_PER_NESTING;
    return value;
}

static op_vec field_elsewhere(runner *r, uint32_t index, const ir_value *point, int width)
{
    op_frame moved = r->frame;
    for (int axis = 0; axis < width; axis++) {
        double slope[2];
        moved.q[axis] = point[axis];
        if (has_even_slope(r, point[axis], slope)) {
            moved.across[axis] = slope[0];
            moved.down[axis] = slope[1];
        }
    }
    return field_at(r, index, &moved);
}

/* ---- Rasters ---- */

bool read_setting(runner *r, const filter_setting *setting, int most, float lanes[2])
{
    const op_vec computed = setting->code.text ? run_script(r, &setting->code) : op_splat(0);
    for (int i = 0; i < 2; i++) {
        float number = (float)setting->lanes[i];
        if (setting->code.text && !ir_known(r->ir, computed.lane[i], &number))
            return script_fail(r->ir->zone, &setting->code, 0, KILN_BAD_INPUT,
                               "this must be the same all over the image");
        if (!(number >= 0 && number <= (float)most)) {
            char message[64];
            const host_locale host = c_locale_enter();
            snprintf(message, sizeof message, "this is %g; it must be from 0 to %d", (double)number, most);
            c_locale_leave(host);
            return script_fail(r->ir->zone, &setting->code, 0, KILN_BAD_INPUT, message);
        }
        lanes[i] = number;
    }
    return !zone_failed(r->ir->zone);
}

ir_grid grid_for(runner *r, const filter_raster *raster)
{
    float size[2] = { 0 };
    if (raster->size.given)
        read_setting(r, &raster->size, MAX_SIDE, size);
    return (ir_grid){ size[0] > 0 ? MAX((int)size[0], 1) : r->frame.width,
                      size[1] > 0 ? MAX((int)size[1], 1) : r->frame.height, raster->storage, false };
}

/* The raster that a value merely copies, if storing it on the grid would give that again; else 0. */
static ir_value raster_copied_by(const ir_builder *ir, ir_value value, ir_grid grid)
{
    const ir_instr *read = optimised(ir, value);
    if (read->op != IR_FETCH || read->dx || read->dy || ir_at(ir, read->raster)->op != IR_RASTER)
        return 0;
    const ir_grid *had = ir_at(ir, read->raster)->data;
    return had->width == grid.width && had->height == grid.height && had->storage == grid.storage ? read->raster : 0;
}

op_vec store_lanes(runner *r, op_vec value, ir_grid grid)
{
    for (int i = 0; i < 4; i++) {
        const ir_value copied = raster_copied_by(r->ir, value.lane[i], grid);
        value.lane[i] = copied ? copied : ir_raster(r->ir, value.lane[i], grid);
    }
    return value;
}

/* Before the first pass, the previous one is the first input. */
static uint32_t source_of(const runner *r, uint32_t index)
{
    return index == PREVIOUS_PASS && r->pass == 0 && r->filter->input_count ? 0 : index;
}

static const stored *stored_input(runner *r, uint32_t index)
{
    if (index == PREVIOUS_PASS)
        return &r->previous;
    stored *input = &r->inputs[index];
    if (!input->rasters_made) {
        const op_frame own = op_grid_frame(r->ir, input->grid.width, input->grid.height);
        input->rasters = store_lanes(r, field_at(r, index, &own), input->grid);
        input->rasters_made = true;
    }
    return input;
}

/* Whether a column or row is the pixel's own plus a small constant, which is the cheapest read there is. */
static bool is_pixel_offset(ir_builder *ir, ir_value whole, int axis, int *offset)
{
    const ir_value own = ir_to_int(ir, ir_floor(ir, axis ? ir_pixel_y(ir) : ir_pixel_x(ir)));
    const ir_instr *instr = optimised(ir, whole);
    uint32_t sum = 0;
    for (; instr->op == IR_INT_ADD && ir_known(ir, instr->args[1], NULL); instr = ir_at(ir, instr->args[0]))
        sum += ir_at(ir, instr->args[1])->bits;
    *offset = (int)sum;
    return instr == optimised(ir, own) && sum + MAX_SIDE <= 2 * MAX_SIDE;
}

static bool has_own_pixels(const runner *r, const stored *source)
{
    return source->grid.width == r->frame.width && source->grid.height == r->frame.height;
}

static op_vec fetch_lanes(runner *r, const stored *source, int dx, int dy)
{
    op_vec value;
    for (int i = 0; i < 4; i++)
        value.lane[i] = ir_fetch(r->ir, source->rasters.lane[i], dx, dy, source->edges);
    return value;
}

/* `at` holds the point, and with `has_steps` how it moves across and down. */
static op_vec sample_lanes(runner *r, const stored *source, builtin_op op, const op_vec *at, bool has_steps)
{
    ir_builder *ir = r->ir;
    const ir_value *point = at->lane;
    if (!has_steps && has_own_pixels(r, source) && optimised(ir, point[0]) == optimised(ir, r->uv.lane[0]) &&
        optimised(ir, point[1]) == optimised(ir, r->uv.lane[1]))
        return fetch_lanes(r, source, 0, 0);
    ir_value step[2][2] = { 0 };
    for (int i = 0; i < 4 && op == DO_TEXTURE; i++)
        step[i / 2][i % 2] = has_steps ? at[1 + i / 2].lane[i % 2] : derivative(r, point[i % 2], i / 2);
    op_vec value = source->rasters;
    for (int i = 0; i < 4; i++)
        value.lane[i] =
            op == DO_TEXTURE
                ? ir_sample_footprint(ir, value.lane[i], point[0], point[1], step[0], step[1], source->edges)
                : ir_sample(ir, value.lane[i], point[0], point[1], source->edges | (op == DO_NEAREST ? IR_NEAREST : 0));
    return value;
}

static op_vec read_texel(runner *r, const stored *source, const ir_value texel[2])
{
    ir_builder *ir = r->ir;
    int dx, dy;
    if (has_own_pixels(r, source) && is_pixel_offset(ir, texel[0], 0, &dx) && is_pixel_offset(ir, texel[1], 1, &dy))
        return fetch_lanes(r, source, dx, dy);
    op_vec point = op_splat(0);
    for (int axis = 0; axis < 2; axis++)
        point.lane[axis] = ir_div_k(ir, ir_add_k(ir, ir_to_float(ir, texel[axis]), 0.5),
                                    axis ? source->grid.height : source->grid.width);
    return sample_lanes(r, source, DO_NEAREST, &point, false);
}

/* tabulate(value, size, where). A value is a function of the pixel, so it can be computed for any grid. */
static op_vec read_table(runner *r, const syntax *call, const op_vec *args)
{
    float size[2];
    for (int axis = 0; axis < 2; axis++)
        if (!ir_known(r->ir, ir_to_float(r->ir, args[1].lane[axis]), &size[axis]) || size[axis] < 1 ||
            size[axis] > MAX_SIDE)
            return run_fail(r, call->child[1], "a size must be from 1 to 65536, and the same all over the image");
    const ir_grid grid = { (int)size[0], (int)size[1], IR_FLOAT32, true };
    const stored table = { store_lanes(r, args[0], grid), grid };
    return call->child[2]->type.base == TYPE_INT ? read_texel(r, &table, args[2].lane)
                                                 : sample_lanes(r, &table, DO_BILINEAR, &args[2], false);
}

/* ---- What the code asks for ---- */

static bool is_always_stored(const runner *r, uint32_t index)
{
    const filter *f = r->filter;
    return index == PREVIOUS_PASS || (index < (uint32_t)f->input_count &&
                                      (f->inputs[index].size.given || f->inputs[index].storage != IR_FLOAT32));
}

op_vec read_parameter(runner *r, uint32_t index)
{
    index = source_of(r, index);
    if (is_always_stored(r, index))
        return sample_lanes(r, stored_input(r, index), DO_TEXTURE, &r->uv, false);
    const param_def *def = &r->filter->params[index];
    if (def->type == PARAM_INT || def->type == PARAM_CHOICE)
        return op_splat(ir_const_bits(r->ir, (uint32_t)op_int(r->op, (int)index)));
    return def->flags & PARAM_FIELD ? field_at(r, index, &r->frame) : op_vector(r->op, (int)index);
}

op_vec read_elsewhere(runner *r, const syntax *call, const op_vec *args)
{
    if (call->value < DO_TABULATE)
        return differentiate(r, call, args[0]);
    if (call->value == DO_TABULATE)
        return read_table(r, call, args);
    const uint32_t index = source_of(r, call->child[0]->value);
    if (call->value == DO_FIELD && !is_always_stored(r, index))
        return field_elsewhere(r, index, args[1].lane, call->child[1]->type.width);
    const uint32_t level = call->value == DO_TEXEL ? 2 : 1;
    if (call->value >= DO_TEXEL && call->count > level && optimised(r->ir, args[level].lane[0]) != optimised(r->ir, 0))
        return run_fail(r, call->child[level], "the level must be 0; texture() reads the others");
    const stored *source = stored_input(r, index);
    switch (call->value) {
    case DO_TEXTURE_SIZE:
        return op_xyzw(ir_const_bits(r->ir, (uint32_t)source->grid.width),
                       ir_const_bits(r->ir, (uint32_t)source->grid.height), 0, 0);
    case DO_TEXEL:
        return read_texel(r, source, args[1].lane);
    default:
        return sample_lanes(r, source, call->value == DO_FIELD ? DO_TEXTURE : call->value, &args[1], call->count > 2);
    }
}
