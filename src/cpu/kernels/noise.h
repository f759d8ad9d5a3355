/* Noise at any positions, and the much faster noise along the image axes. */
#pragma once

#include "cpu/kernels/noise_patch.h"
#include "cpu/kernels/row_moves.h"
#include "ir/lane_lattice.h"

/* `fields` has a bit for each wanted field; they share the axes and the first round of each hash. */
ALWAYS_INLINE void add_octave(float *const *sums, const float *const *position, const ir_octave *octave,
                              unsigned fields, bool flat, int count)
{
    const noise_axis plane = noise_axis_at(v_splat(0), octave, 2);
    /* Two short loops overlap their iterations better than one long one does. */
    for (int at = 0; at < count; at += GRAIN) {
        noise_axis axes[3][GRAIN / LANES];
        for (int i = 0; i < GRAIN / LANES; i++)
            EACH_VECTOR (axis, 3)
                if (axis < 2 || !flat)
                    axes[axis][i] = noise_axis_at(v_load(position[axis] + at + i * LANES), octave, axis);
        for (int i = 0, x = at; i < GRAIN / LANES; i++, x += LANES) {
            const noise_axis point[3] = { axes[0][i], axes[1][i], flat ? plane : axes[2][i] };
            EACH_VECTOR (field, 3)
                if (fields >> field & 1)
                    v_store(sums[field] + x, v_load(sums[field] + x) + noise_at(point, octave, field, flat));
        }
    }
}

/* The commonest case: one field of a flat gradient noise. A vector's steps form one long chain, so several vectors go
 * through in a loop with no branch, where the compiler can interleave them. */
ALWAYS_INLINE void add_plain_octave(float *sums, const float *const *position, const ir_octave *octave, bool periodic,
                                    int count)
{
    enum { TOGETHER = LANES == 16 ? 4 : 2 };
    const noise_axis z = noise_axis_at(v_splat(0), octave, 2);
    const uint32_t kept_bits = octave->flags & IR_OCTAVE_FOLDED ? 0x7fffffff : 0xffffffff;
    for (int at = 0; at < count; at += TOGETHER * LANES) {
        vf values[TOGETHER];
        EACH_VECTOR (i, TOGETHER) {
            const noise_axis x = noise_axis_of_kind(v_load(position[0] + at + i * LANES), octave, 0, periodic, false);
            const noise_axis y = noise_axis_of_kind(v_load(position[1] + at + i * LANES), octave, 1, periodic, false);
            values[i] = noise_between(noise_rail_at(&x, y.hash[0], &z, 0, true),
                                      noise_rail_at(&x, y.hash[1], &z, 0, true), &y, false);
        }
        EACH_VECTOR (i, TOGETHER)
            v_store(sums + at + i * LANES, v_load(sums + at + i * LANES) + (vf)((vu)values[i] & kept_bits));
    }
}

static void add_any_octave(float *const *sums, const float *const *position, ir_octave octave, unsigned fields,
                           bool flat, int count)
{
    const bool plain = LANES > 4 && flat && fields == 1 && !(octave.flags & IR_OCTAVE_VALUE);
    if (plain && octave.period[0] > 0 && octave.period[1] > 0)
        add_plain_octave(sums[0], position, &octave, true, count);
    else if (plain && octave.period[0] == 0 && octave.period[1] == 0)
        add_plain_octave(sums[0], position, &octave, false, count);
    else if (flat)
        add_octave(sums, position, &octave, fields, true, count);
    else if (fields == 7)
        add_octave(sums, position, &octave, 7, false, count);
    else
        add_octave(sums, position, &octave, fields, false, count);
}

NEVER_INLINE void noise_span(float *const *results, const float *const *position, const span_call *call, int count)
{
    unsigned fields = 0;
    for (int part = 0; part < IR_MAX_PARTS; part++)
        if (results[part]) {
            memset(results[part], 0, (size_t)count * sizeof(float));
            fields |= part == TWIN_PART ? 0 : 1u << part;
        }
    const ir_octave *octaves = call->instr->data, *twins = call->twin ? call->twin->data : NULL;
    const size_t octave_count = ir_octave_count(call->instr), twin_count = twins ? ir_octave_count(call->twin) : 0;
#if defined(NOISE_PATCHES)
    lattice_patch patches[IR_MAX_OCTAVES];
    const uint32_t patched = call->flat ? place_patches(patches, position, octaves, octave_count, count) : 0;
#endif
    for (size_t i = 0, t = 0; i < octave_count; i++) {
        const ir_octave *twin = t < twin_count && ir_same_lattice(&octaves[i], &twins[t]) ? &twins[t++] : NULL;
#if defined(NOISE_PATCHES)
        if (patched >> i & 1) {
            add_patch_octave(results, position, &patches[i], &octaves[i], twin, count);
            continue;
        }
#endif
        add_any_octave(results, position, octaves[i], fields, call->flat, count);
        if (twin)
            add_any_octave(results + TWIN_PART, position, *twin, 1, true, count);
    }
}

/* One octave's noise_axis for each row of a band. */
typedef struct noise_rows {
    uint32_t hash[2][BAND];
    float value[2][BAND], slope[2][BAND];
    uint8_t moves[BAND];
    noise_axis z;
} noise_rows;

static void prepare_noise_rows(noise_rows *rows, const lattice_block *block, const ir_octave *octave)
{
    for (int y = 0; y < BAND; y += LANES) {
        const noise_axis axis = noise_axis_at(v_load(block->rows + y), octave, block->turned ? 0 : 1);
        for (int side = 0; side < 2; side++) {
            memcpy(rows->hash[side] + y, &axis.hash[side], sizeof(vu));
            v_store(rows->value[side] + y, axis.value[side]);
            v_store(rows->slope[side] + y, axis.slope[side]);
        }
    }
    find_row_moves(rows->hash[0], rows->hash[1], block->height, rows->moves);
    rows->z = noise_axis_at(v_splat(block->z), octave, 2);
}

ALWAYS_INLINE noise_axis noise_row_weights(const noise_rows *rows, int y)
{
    return (noise_axis){ .value = { v_splat(rows->value[0][y]), v_splat(rows->value[1][y]) },
                         .slope = { v_splat(rows->slope[0][y]), v_splat(rows->slope[1][y]) } };
}

/* Vectors that go down a band side by side, and share each row's weights. They all keep two rails in registers. */
enum { STRIP = LANES == 16 ? 4 : 2 };

/* Between two lattice rows a pixel costs four multiplications and four additions. */
ALWAYS_INLINE void add_strip(vf (*sums)[STRIP], const noise_axis *x, const noise_rows *rows, int height, int field,
                             bool flat, bool folded)
{
    noise_rail top[STRIP] = { 0 }, bottom[STRIP] = { 0 };
    for (int y = 0; y < height; y++) {
        const row_move move = rows->moves[y];
        if (move == ROW_RETREATS)
            EACH_VECTOR (i, STRIP)
                bottom[i] = top[i];
        if (move == ROW_ADVANCES)
            EACH_VECTOR (i, STRIP)
                top[i] = bottom[i];
        if (move == ROW_RETREATS || move == ROW_JUMPS)
            EACH_VECTOR (i, STRIP)
                top[i] = noise_rail_at(&x[i], v_splat_bits(rows->hash[0][y]), &rows->z, field, flat);
        if (move == ROW_ADVANCES || move == ROW_JUMPS)
            EACH_VECTOR (i, STRIP)
                bottom[i] = noise_rail_at(&x[i], v_splat_bits(rows->hash[1][y]), &rows->z, field, flat);
        for (;; y++) {
            const noise_axis weights = noise_row_weights(rows, y);
            EACH_VECTOR (i, STRIP)
                sums[y][i] += noise_between(top[i], bottom[i], &weights, folded);
            if (y + 1 == height || rows->moves[y + 1] != ROW_STAYS)
                break;
        }
    }
}

/* After a quarter turn x changes from row to row, so the four posts are all that can be kept. */
static void add_turned_column(vf (*sums)[STRIP], int column, const noise_axis *y_axis, const noise_rows *rows,
                              const lattice_block *block, int field, bool folded)
{
    noise_post posts[4] = { 0 };
    for (int y = 0; y < block->height; y++) {
        if (rows->moves[y] != ROW_STAYS)
            EACH_VECTOR (i, 4)
                posts[i] = noise_post_at(y_axis->hash[i / 2] + rows->hash[i % 2][y], &rows->z, field, block->flat);
        const noise_axis x = noise_row_weights(rows, y);
        sums[y][column] += noise_between(noise_rail_between(posts[0], posts[1], &x, false),
                                         noise_rail_between(posts[2], posts[3], &x, false), y_axis, folded);
    }
}

NEVER_INLINE void add_strip_octave(vf (*restrict sums)[STRIP], const lattice_block *block, const noise_rows *rows,
                                   const ir_octave *octave, int x, int field)
{
    const bool folded = octave->flags & IR_OCTAVE_FOLDED;
    noise_axis columns[STRIP];
    for (int i = 0; block->turned && i < STRIP; i++) {
        columns[i] = noise_axis_at(v_load(block->columns + x + i * LANES), octave, 1);
        add_turned_column(sums, i, &columns[i], rows, block, field, folded);
    }
    if (block->turned)
        return;
    EACH_VECTOR (i, STRIP)
        columns[i] = noise_axis_at(v_load(block->columns + x + i * LANES), octave, 0);
    if (block->flat && !folded)
        add_strip(sums, columns, rows, block->height, field, true, false);
    else
        add_strip(sums, columns, rows, block->height, field, block->flat, folded);
}

static void noise_block(const lattice_block *block)
{
    const ir_octave *octaves = block->instr->data;
    const size_t octave_count = ir_octave_count(block->instr);
    noise_rows rows[IR_MAX_OCTAVES];
    for (size_t i = 0; i < octave_count; i++)
        prepare_noise_rows(&rows[i], block, &octaves[i]);
    vf sums[BAND][STRIP] = { 0 };
    for (int field = 0; field < 3; field++) {
        for (int x = 0; block->results[field][0] && x < block->width; x += STRIP * LANES) {
            for (size_t i = 0; i < octave_count; i++)
                add_strip_octave(sums, block, &rows[i], &octaves[i], x, field);
            for (int y = 0; y < block->height; y++) {
                float *const row = block->results[field][y] + x;
                EACH_VECTOR (i, STRIP) {
                    v_store(row + i * LANES, sums[y][i]);
                    sums[y][i] = v_splat(0);
                }
            }
        }
    }
}
