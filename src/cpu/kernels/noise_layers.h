/* Noise whose x and y follow the image axes while z varies, which is how each brick or cell gets a grain of its own.
 * Down a column z seldom changes, so the rails of the row above are nearly always still good. */
#pragma once

#include "cpu/kernels/row_moves.h"
#include "ir/lane_lattice.h"

#if defined(KILN_SMALL)
enum { KEEPS_LAYERS = false };
#else
enum { KEEPS_LAYERS = true };
#endif

/* A bit for each vector of the span whose z is not what it was. */
static uint64_t note_new_layers(kept_noise *kept, const float *z, int x, int count)
{
    const bool same_columns = kept->x == x && kept->count == count;
    uint64_t changed = 0;
    for (int at = 0; at < count; at += LANES) {
        changed |= (uint64_t)(!same_columns || !v_same_bits(v_load(kept->z + at), v_load(z + at))) << at / LANES;
        v_store(kept->z + at, v_load(z + at));
    }
    kept->x = x;
    kept->count = count;
    return changed;
}

ALWAYS_INLINE noise_rail load_rail(const kept_rails *rails, int side, int at)
{
    return (noise_rail){ v_load(rails->value[side] + at), v_load(rails->slope_y[side] + at) };
}

ALWAYS_INLINE void store_rail(kept_rails *rails, int side, int at, noise_rail rail)
{
    v_store(rails->value[side] + at, rail.value);
    v_store(rails->slope_y[side] + at, rail.slope_y);
}

NEVER_INLINE void add_layered_octave(float *sums, kept_rails *restrict rails, const float *const *position,
                                     const ir_octave *restrict octave, int field, uint64_t new_layers, int count)
{
    const noise_axis y = noise_axis_at(v_load(position[1]), octave, 1);
    const uint32_t rows[2] = { y.hash[0][0], y.hash[1][0] };
    const row_move move = row_move_between(rails->rows[0], rails->rows[1], rows[0], rows[1]);
    memcpy(rails->rows, rows, sizeof rows);
    for (uint64_t stale = move == ROW_STAYS ? new_layers : UINT64_MAX >> (64 - count / LANES); stale;
         stale &= stale - 1) {
        const int vector = __builtin_ctzll(stale), at = vector * LANES;
        const noise_axis x = noise_axis_at(v_load(position[0] + at), octave, 0);
        const noise_axis z = noise_axis_at(v_load(position[2] + at), octave, 2);
        const bool advances = move == ROW_ADVANCES && !(new_layers >> vector & 1);
        store_rail(rails, 0, at, advances ? load_rail(rails, 1, at) : noise_rail_at(&x, y.hash[0], &z, field, false));
        store_rail(rails, 1, at, noise_rail_at(&x, y.hash[1], &z, field, false));
    }
    for (int at = 0; at < count; at += LANES)
        v_store(sums + at, v_load(sums + at) + noise_between(load_rail(rails, 0, at), load_rail(rails, 1, at), &y,
                                                             octave->flags & IR_OCTAVE_FOLDED));
}

static void layered_noise_span(float *const *results, const float *const *position, const ir_instr *instr,
                               kept_noise *kept, int x, int count)
{
    const uint64_t new_layers = note_new_layers(kept, position[2], x, count);
    const ir_octave *octaves = instr->data;
    kept_rails *rails = kept->octaves;
    for (int field = 0; field < 3; field++) {
        if (!results[field])
            continue;
        memset(results[field], 0, (size_t)count * sizeof(float));
        for (size_t i = 0; i < ir_octave_count(instr); i++)
            add_layered_octave(results[field], rails++, position, &octaves[i], field, new_layers, count);
    }
}
