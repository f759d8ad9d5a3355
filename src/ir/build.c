#include "ir/optimise.h"

static ir_variance variance_of(const ir_builder *ir, const ir_instr *instr)
{
    switch (instr->op) {
    case IR_X:
        return IR_PER_COLUMN;
    case IR_Y:
        return IR_PER_ROW;
    case IR_SPREAD:
    case IR_FETCH:
    case IR_SAMPLE:
    case IR_FOOTPRINT:
    case IR_RASTER:
    case IR_PICTURE:
    case IR_POINT:
        return IR_GENERAL;
    default:
        break;
    }
    unsigned variance = IR_CONSTANT;
    for (int i = 0; i < instr->arg_count; i++)
        variance |= ir_at(ir, instr->args[i])->variance;
    return (ir_variance)variance;
}

static uint64_t hash_of(const ir_builder *ir, const ir_instr *instr)
{
    uint64_t hash = hash_add(instr->hash + instr->op + 1, (uint64_t)instr->bits << 16);
    for (int i = 0; i < instr->arg_count; i++)
        hash = hash_add(hash, ir_at(ir, instr->args[i])->hash);
    if (instr->op <= IR_SIN || instr->op == IR_CONST)
        return hash;
    hash = hash_add(hash_add(hash, ir_at(ir, instr->raster)->hash), (uint64_t)instr->dx << 32 | (uint32_t)instr->dy);
    /* A picture's data holds an address; the hash of its content came with the instruction. */
    return instr->op == IR_PICTURE ? hash : hash_bytes(hash, instr->data, instr->data_size);
}

static bool same_instr(const ir_instr *a, const ir_instr *b)
{
    return a->hash == b->hash && a->op == b->op && a->bits == b->bits && a->raster == b->raster &&
           memcmp(a->args, b->args, sizeof a->args) == 0;
}

static ir_value append(ir_builder *ir, ir_instr instr)
{
    zone *z = ir->zone;
    if (ir->code.count >= MIN(z->limits.instructions, INT32_MAX)) {
        zone_fail(z, KILN_OVER_LIMIT, "the recipe compiles to more than the \"instructions\" limit of %llu",
                  (unsigned long long)z->limits.instructions);
        return 0;
    }
    if (instr.data_size) {
        void *copy = zone_keep(z, instr.data_size, 1);
        if (!copy)
            return 0;
        instr.data = memcpy(copy, instr.data, instr.data_size);
    }
    return ARRAY_PUSH(z, &ir->code, instr) ? (ir_value)ir->code.count - 1 : 0;
}

static ir_value intern(ir_builder *ir, ir_instr instr)
{
    instr.hash = hash_of(ir, &instr);
    for (hash_probe probe = { .hash = instr.hash }; hash_index_next(&ir->index, &probe);)
        if (same_instr(ir_at(ir, probe.position), &instr))
            return probe.position;
    instr.optimised = (ir_value)ir->code.count;
    const ir_value value = append(ir, instr);
    return !zone_failed(ir->zone) && hash_index_add(ir->zone, &ir->index, instr.hash, value) ? value : 0;
}

static ir_value emit_optimised(ir_builder *ir, ir_instr instr)
{
    instr.variance = variance_of(ir, &instr);
    const bool has_parts = instr.op == IR_NOISE || instr.op == IR_VORONOI;
    for (int i = 0; i < instr.arg_count; i++)
        instr.uniforms |= ir_at(ir, instr.args[i])->uniforms;
    if (instr.variance == IR_CONSTANT && instr.op != IR_CONST && !has_parts && !instr.uniforms)
        return ir_const_bits(ir, ir_fold(ir, &instr));
    if (ir_commutes(instr.op)) {
        /* One order for both spellings, with a constant second. */
        const ir_instr *a = ir_at(ir, instr.args[0]), *b = ir_at(ir, instr.args[1]);
        if (a->op == IR_CONST || (b->op != IR_CONST && a->hash > b->hash))
            instr =
                (ir_instr){ instr.op, instr.variance, 2, { instr.args[1], instr.args[0] }, .uniforms = instr.uniforms };
    }
    instr.range = ir_range_of(ir, &instr);
    ir_value simpler;
    return ir_simplify(ir, &instr, &simpler) ? ir_at(ir, simpler)->optimised : intern(ir, instr);
}

/* Keeps the instruction as it is, beside its optimised twin, so that ir_known answers alike in both modes. */
static ir_value emit_verbatim(ir_builder *ir, ir_instr instr)
{
    ir_instr twin = instr;
    for (int i = 0; i < instr.arg_count; i++)
        twin.args[i] = ir_at(ir, instr.args[i])->optimised;
    twin.raster = ir_at(ir, instr.raster)->optimised;
    instr.optimised = emit_optimised(ir, twin);
    if (!instr.arg_count && !instr.raster)
        return instr.optimised;
    instr.variance = IR_GENERAL;
    instr.hash = hash_of(ir, &instr);
    return append(ir, instr);
}

ir_value ir_emit(ir_builder *ir, ir_instr instr)
{
    if (zone_failed(ir->zone))
        return 0;
    return ir->optimise ? emit_optimised(ir, instr) : emit_verbatim(ir, instr);
}

bool ir_begin(ir_builder *ir, zone *z, bool optimise)
{
    *ir = (ir_builder){ .zone = z, .optimise = optimise };
    if (!ARRAY_RESERVE(z, &ir->code, 256))
        return false;
    ir_const(ir, 0);
    return !zone_failed(z);
}

bool ir_known(const ir_builder *ir, ir_value value, float *number)
{
    const ir_instr *instr = ir_at(ir, ir_at(ir, value)->optimised);
    if (number)
        *number = instr->op == IR_CONST ? float_from_bits(instr->bits) : 0;
    if (ir->pinned && instr->variance == IR_CONSTANT)
        *ir->pinned |= instr->uniforms;
    return instr->op == IR_CONST;
}

bool ir_is_zero(const ir_builder *ir, ir_value value)
{
    const ir_instr *instr = ir_at(ir, ir_at(ir, value)->optimised);
    return instr->op == IR_CONST && float_from_bits(instr->bits) == 0;
}

bool ir_is_level(const ir_builder *ir, ir_value value)
{
    return ir_at(ir, ir_at(ir, value)->optimised)->variance == IR_CONSTANT;
}

ir_value ir_const_bits(ir_builder *ir, uint32_t bits)
{
    ir_instr instr = { .op = IR_CONST, .bits = bits };
    instr.range = ir_range_of(ir, &instr);
    return zone_failed(ir->zone) ? 0 : intern(ir, instr);
}

ir_value ir_const(ir_builder *ir, float number)
{
    return ir_const_bits(ir, float_bits(number));
}

ir_value ir_pixel_x(ir_builder *ir)
{
    return ir_emit(ir, (ir_instr){ .op = IR_X });
}

ir_value ir_pixel_y(ir_builder *ir)
{
    return ir_emit(ir, (ir_instr){ .op = IR_Y });
}

ir_value ir_point(ir_builder *ir, int axis)
{
    return ir_emit(ir, (ir_instr){ .op = IR_POINT, .bits = (uint32_t)axis });
}

ir_value ir_uniform(ir_builder *ir, uint32_t uniform, int lane, float number)
{
    if (!ir->pinned || uniform >= IR_MAX_UNIFORMS || *ir->pinned >> uniform & 1)
        return ir_const(ir, number);
    return ir_emit(
        ir, (ir_instr){ .op = IR_UNIFORM, .bits = 4 * uniform + (uint32_t)lane, .uniforms = UINT64_C(1) << uniform });
}

ir_value ir_unary(ir_builder *ir, ir_op op, ir_value a)
{
    return ir_emit(ir, (ir_instr){ .op = op, .arg_count = 1, .args = { a } });
}

ir_value ir_binary(ir_builder *ir, ir_op op, ir_value a, ir_value b)
{
    return ir_emit(ir, (ir_instr){ .op = op, .arg_count = 2, .args = { a, b } });
}

ir_value ir_select(ir_builder *ir, ir_value condition, ir_value if_not_zero, ir_value if_zero)
{
    return ir_emit(ir, (ir_instr){ .op = IR_SELECT, .arg_count = 3, .args = { condition, if_not_zero, if_zero } });
}

ir_value ir_storable(ir_builder *ir, ir_value value)
{
    const ir_instr *instr = ir_at(ir, value);
    return instr->variance == IR_GENERAL && instr->op != IR_NEIGHBOUR ? value : ir_unary(ir, IR_SPREAD, value);
}

ir_value ir_part(ir_builder *ir, ir_value results, int part)
{
    return ir_emit(ir, (ir_instr){ .op = IR_PART, .arg_count = 1, .args = { results }, .bits = (uint32_t)part });
}

ir_value ir_noise(ir_builder *ir, const ir_value position[3], const ir_octave *octaves, size_t count)
{
    return ir_emit(ir, (ir_instr){ .op = IR_NOISE,
                                   .arg_count = 3,
                                   .args = { position[0], position[1], position[2] },
                                   .data = octaves,
                                   .data_size = MIN(count, IR_MAX_OCTAVES) * sizeof *octaves });
}

ir_value ir_voronoi(ir_builder *ir, const ir_value position[3], ir_value randomness, uint32_t seed)
{
    return ir_emit(ir, (ir_instr){ .op = IR_VORONOI,
                                   .arg_count = 4,
                                   .args = { position[0], position[1], position[2], randomness },
                                   .bits = seed });
}
