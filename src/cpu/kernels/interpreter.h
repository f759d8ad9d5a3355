/* Runs a span program over one row. */
#pragma once

#include "cpu/kernels/noise.h"
#include "cpu/kernels/noise_layers.h"
#include "cpu/kernels/sampling.h"
#include "cpu/kernels/voronoi.h"
#include "ir/lane_maths.h"
#include "ir/lane_tables.h"

#define CHAIN (ACCUMULATORS * LANES) /* pixels in the accumulator */

ALWAYS_INLINE void apply(vf *accumulator, int vectors, ir_op op, int form, const float *slot, int offset)
{
    const vf number = form & SPAN_WITH_NUMBER ? v_splat(*slot) : v_splat(0);
    EACH_VECTOR (i, vectors) {
        const vf operand = form & SPAN_WITH_NUMBER ? number : v_load(slot + offset + i * LANES);
        accumulator[i] = form & SPAN_OPERAND_FIRST ? lane_apply(op, operand, accumulator[i])
                                                   : lane_apply(op, accumulator[i], operand);
    }
}

#define CASE(op, form)                                                                                                 \
    case SPAN_CODE(op, form):                                                                                          \
        apply(accumulator, vectors, op, form, slots[next->operands[0]], offset);                                       \
        break;
#define UNARY_CASE(op) CASE(op, 0)
#define COMMUTING_CASES(op) CASE(op, 0) CASE(op, SPAN_WITH_NUMBER)
#define REVERSED_CASES(op) CASE(op, SPAN_OPERAND_FIRST) CASE(op, SPAN_OPERAND_FIRST | SPAN_WITH_NUMBER)

#define F_A accumulator[i]
#define F_S(n) v_load(slots[next->operands[n]] + offset + i * LANES)
#define F_K(n) v_splat(*slots[next->operands[n]])
#define F_UNARY(op, a) lane_apply(op, a, v_splat(0))
#define F_BINARY(op, a, b) lane_apply(op, a, b)
#define F_SELECT(a, b, c) lane_select(a, b, c)
#define FUSED_CASE(name, formula)                                                                                      \
    case SPAN_FUSED + FUSED_##name:                                                                                    \
        EACH_VECTOR (i, vectors)                                                                                       \
            accumulator[i] = formula;                                                                                  \
        break;

/* Runs up to the next call or the end, and gives that op. */
ALWAYS_INLINE const span_op *run_chain(const span_op *next, float *const *slots, int offset, int vectors)
{
    vf accumulator[ACCUMULATORS];
    EACH_VECTOR (i, vectors)
        accumulator[i] = v_splat(0);
    for (;; next++) {
        switch (next->code) {
            REVERSED_CASES(IR_SPREAD)
            IR_UNARY_OPS(UNARY_CASE)
            IR_COMMUTING_OPS(COMMUTING_CASES)
            IR_ORDERED_OPS(COMMUTING_CASES)
            IR_ORDERED_OPS(REVERSED_CASES)
            SPAN_FUSIONS(FUSED_CASE)
        case SPAN_STORE: {
            float *const slot = slots[next->operands[0]] + offset;
            EACH_VECTOR (i, vectors)
                v_store(slot + i * LANES, accumulator[i]);
            break;
        }
        case SPAN_PREFETCH:
            EACH_VECTOR (line, vectors * LANES / 16)
                __builtin_prefetch(slots[next->operands[0]] + offset + 16 * line, 0, 2);
            break;
        default:
            return next;
        }
    }
}

static const span_op *run_chains(const span_op *first, float *const *slots, int count)
{
    const span_op *stop = first;
    int offset = 0;
    for (; offset + CHAIN <= count; offset += CHAIN)
        stop = run_chain(first, slots, offset, ACCUMULATORS);
    for (; CHAIN > GRAIN && offset < count; offset += GRAIN)
        stop = run_chain(first, slots, offset, MIN(GRAIN / LANES, ACCUMULATORS));
    return stop;
}

ALWAYS_INLINE void map_span(ir_op op, float *out, const float *in, int count)
{
    for (int at = 0; at < count; at += 4 * LANES) {
        vf values[4];
        EACH_VECTOR (i, 4)
            values[i] = lane_apply(op, v_load(in + at + i * LANES), v_splat(0));
        EACH_VECTOR (i, 4)
            v_store(out + at + i * LANES, values[i]);
    }
}

ALWAYS_INLINE void table_span(ir_op op, float *out, const float *in, const ir_instr *instr, int count)
{
    for (int at = 0; at < count; at += 4 * LANES) {
        vf values[4];
        EACH_VECTOR (i, 4)
            values[i] = v_load(in + at + i * LANES);
        if (op == IR_RAMP)
            lane_ramps(values, 4, instr->data, instr->data_size / sizeof(ir_ramp_key));
        else
            lane_curves(values, 4, instr->data, instr->data_size / sizeof(ir_curve_segment));
        EACH_VECTOR (i, 4)
            v_store(out + at + i * LANES, values[i]);
    }
}

static void run_call(const span_run *run, const span_call *call, int done, int count)
{
    const int x = run->x + done;
    const ir_instr *instr = call->instr;
    const float *args[IR_MAX_ARGS];
    float *results[IR_MAX_PARTS], *out = run->slots[call->results[0] == NO_SLOT ? 0 : call->results[0]];
    EACH_VECTOR (i, IR_MAX_ARGS)
        args[i] = run->slots[call->args[i]];
    EACH_VECTOR (i, IR_MAX_PARTS)
        results[i] = call->results[i] == NO_SLOT ? NULL : run->slots[call->results[i]];

    switch (instr->op) {
    case IR_EXP2:
        map_span(IR_EXP2, out, args[0], count);
        break;
    case IR_LOG2:
        map_span(IR_LOG2, out, args[0], count);
        break;
    case IR_SIN:
        map_span(IR_SIN, out, args[0], count);
        break;
    case IR_RAMP:
        table_span(IR_RAMP, out, args[0], instr, count);
        break;
    case IR_CURVE:
        table_span(IR_CURVE, out, args[0], instr, count);
        break;
    case IR_NOISE:
        if (KEEPS_LAYERS && call->layered)
            layered_noise_span(results, args, instr,
                               (void *)(run->kept + (size_t)(done / SPAN) * run->kept_size + call->kept_at), x, count);
        else
            noise_span(results, args, call, count);
        break;
    case IR_VORONOI:
        voronoi_span(results, args, instr->bits, count);
        break;
    case IR_FETCH:
        fetch_span(out, &run->rasters[instr->raster], x + instr->dx, run->y + instr->dy, instr->bits, count);
        break;
    case IR_SAMPLE:
        sample_span(out, args[0], args[1], &run->rasters[instr->raster], 0, instr->bits, count);
        break;
    default:
        footprint_span(out, args, &run->rasters[instr->raster], instr->bits, count);
        break;
    }
}

static void run_spans(const span_run *run)
{
    for (int done = 0; done < run->count; done += SPAN) {
        const int count = MIN(run->count - done, SPAN);
        for (size_t i = 0; done && i < run->moving_count; i++)
            run->slots[run->moving[i]] += SPAN;
        for (const span_op *op = run->ops; (op = run_chains(op, run->slots, count))->code == SPAN_CALL; op++)
            run_call(run, &run->calls[op->operands[0]], done, count);
    }
}
