#include "ops/xorshift.h"

#include "ops/drawing.h"

/* Marsaglia's generator of period 2^96 - 1 ("Xorshift RNGs", 2003). */
typedef struct generator {
    uint32_t x, y, z;
} generator;

ALWAYS_INLINE uint8_t next_byte(generator *g)
{
    uint32_t t = g->x ^ g->x << 16;
    t ^= t >> 5;
    t ^= t << 1;
    *g = (generator){ g->y, g->z, t ^ g->y ^ g->z };
    return (uint8_t)g->z;
}

ALWAYS_INLINE void next_entry(generator *g, uint8_t rgba[4])
{
    rgba[2] = next_byte(g);
    rgba[1] = next_byte(g);
    rgba[0] = next_byte(g);
    rgba[3] = next_byte(g);
}

static bool paint_table(zone *z, const picture *table, const void *start)
{
    generator g = *(const generator *)start;
    uint8_t *entry = table->pixels, *end = picture_row(table, table->height);
    (void)z;
    for (; entry < end; entry += 4)
        next_entry(&g, entry);
    return true;
}

op_vec xorshift_read(ir_builder *ir, uint32_t first, const ir_value cell[2], const int count[2])
{
    generator g = { first, 362436069, 521288629 };
    op_vec v;
    float x, y;
    if (ir_known(ir, cell[0], &x) && ir_known(ir, cell[1], &y)) {
        const int index =
            x >= 0 && x < (float)count[0] && y >= 0 && y < (float)count[1] ? (int)y * count[0] + (int)x : 0;
        uint8_t entry[4] = { 0 };
        for (int i = 0; i <= index; i++)
            next_entry(&g, entry);
        for (int i = 0; i < 4; i++)
            v.lane[i] = ir_const(ir, (float)entry[i] / 255);
        return v;
    }
    generator *start = ZONE_KEEP(ir->zone, generator, 1);
    if (!start)
        return op_splat(0);
    *start = g;
    v = drawing_of(ir, (picture){ count[0], count[1], 4, KILN_U8 }, first, paint_table, start);
    for (int i = 0; i < 4; i++)
        v.lane[i] = ir_sample(ir, v.lane[i], ir_div_k(ir, ir_add_k(ir, cell[0], 0.5), count[0]),
                              ir_div_k(ir, ir_add_k(ir, cell[1], 0.5), count[1]), IR_NEAREST);
    return v;
}
