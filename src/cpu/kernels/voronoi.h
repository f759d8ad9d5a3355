/* Voronoi at any positions, and the much faster voronoi along the image axes. */
#pragma once

#include "cpu/kernels/row_moves.h"
#include "ir/lane_lattice.h"

ALWAYS_INLINE void voronoi_vectors(float *const *results, const float *const *args, uint32_t seed, bool with_site,
                                   int count)
{
    for (int at = 0; at < count; at += LANES) {
        const vf position[3] = { v_load(args[0] + at), v_load(args[1] + at), v_load(args[2] + at) };
        vf found[4];
        voronoi_at(position, v_load(args[3] + at), seed, with_site, found);
        for (int part = with_site ? 0 : 3; part < 4; part++)
            if (results[part])
                v_store(results[part] + at, found[part]);
    }
}

static void voronoi_span(float *const *results, const float *const *args, uint32_t seed, int count)
{
    if (results[0] || results[1] || results[2])
        voronoi_vectors(results, args, seed, true, count);
    else
        voronoi_vectors(results, args, seed, false, count);
}

/* The voronoi_axis of each row of a band, and what all its pixels share. */
typedef struct voronoi_rows {
    uint32_t hash[3][BAND];
    float cell[BAND], offset[3][BAND];
    uint8_t moves[BAND];
    voronoi_axis z;
    vf jitter;
} voronoi_rows;

/* The nine sites of one lattice row: their shift along the rows' axis, and their squared distances on the others.
 * The general path sums (x + z) + y, so x and z can be added ahead unless x follows the rows. */
typedef struct voronoi_sites {
    vf shift[9], with_z[9], turned_y[9];
} voronoi_sites;

ALWAYS_INLINE void find_sites(voronoi_sites *sites, const voronoi_axis *column, const voronoi_rows *rows,
                              uint32_t row_hash, bool turned)
{
    EACH_VECTOR (n, 9) {
        const vu hash = lattice_hash(column->hash[n / 3] + (rows->z.hash[n % 3] + row_hash), 0);
        const vf across = column->offset[n / 3] + lattice_draw(hash, turned ? 1 : 0) * rows->jitter;
        const vf dz = rows->z.offset[n % 3] + lattice_draw(hash, 2) * rows->jitter;
        sites->shift[n] = lattice_draw(hash, turned ? 0 : 1) * rows->jitter;
        sites->with_z[n] = turned ? dz * dz : across * across + dz * dz;
        if (turned)
            sites->turned_y[n] = across * across;
    }
}

ALWAYS_INLINE voronoi_nearest nearest_site(voronoi_sites *const sites[3], const voronoi_rows *rows, int y, bool turned,
                                           bool with_site)
{
    voronoi_nearest nearest = { v_splat(INFINITY), v_splat(0) };
    EACH_VECTOR (j, 3) {
        EACH_VECTOR (n, 9) {
            const int i = n / 3, k = n % 3, row = turned ? i : j, site = turned ? 3 * j + k : n;
            const vf d = rows->offset[row][y] + sites[row]->shift[site];
            const vf partial = sites[row]->with_z[site] + d * d;
            voronoi_offer(&nearest, turned ? partial + sites[row]->turned_y[site] : partial, i, j, k, with_site);
        }
    }
    return nearest;
}

ALWAYS_INLINE void voronoi_column(const lattice_block *block, const voronoi_rows *rows, int x, bool turned,
                                  bool with_site)
{
    const uint32_t seed = block->instr->bits;
    const voronoi_axis column = voronoi_axis_at(v_load(block->columns + x), turned ? 1 : 0, seed);
    voronoi_sites storage[3], *sites[3] = { &storage[0], &storage[1], &storage[2] };
    for (int y = 0; y < block->height; y++) {
        const row_move move = y ? rows->moves[y] : ROW_JUMPS;
        for (int turns = move == ROW_ADVANCES ? 1 : move == ROW_RETREATS ? 2 : 0; turns > 0; turns--) {
            voronoi_sites *first = sites[0];
            sites[0] = sites[1];
            sites[1] = sites[2];
            sites[2] = first;
        }
        for (int row = move == ROW_ADVANCES ? 2 : 0; move != ROW_STAYS && row < (move == ROW_RETREATS ? 1 : 3); row++)
            find_sites(sites[row], &column, rows, rows->hash[row][y], turned);

        const voronoi_nearest nearest = nearest_site(sites, rows, y, turned, with_site);
        vf found[4] = { [3] = nearest.squared_distance };
        if (with_site) {
            const vf row_cell = v_splat(rows->cell[y]);
            const vf cells[3] = { turned ? row_cell : column.cell, turned ? column.cell : row_cell, rows->z.cell };
            voronoi_site(cells, nearest.code, rows->jitter, seed, found);
        }
        for (int part = with_site ? 0 : 3; part < 4; part++)
            if (block->results[part][0])
                v_store(block->results[part][y] + x, found[part]);
    }
}

static void voronoi_block(const lattice_block *block)
{
    const uint32_t seed = block->instr->bits;
    voronoi_rows rows = { .z = voronoi_axis_at(v_splat(block->z), 2, seed),
                          .jitter = voronoi_jitter(v_splat(block->randomness)) };
    for (int y = 0; y < BAND; y += LANES) {
        const voronoi_axis axis = voronoi_axis_at(v_load(block->rows + y), block->turned ? 0 : 1, seed);
        v_store(rows.cell + y, axis.cell);
        for (int row = 0; row < 3; row++) {
            memcpy(rows.hash[row] + y, &axis.hash[row], sizeof(vu));
            v_store(rows.offset[row] + y, axis.offset[row]);
        }
    }
    find_row_moves(rows.hash[0], rows.hash[1], block->height, rows.moves);

    const bool with_site = block->results[0][0] || block->results[1][0] || block->results[2][0];
    for (int x = 0; x < block->width; x += LANES) {
        if (block->turned)
            voronoi_column(block, &rows, x, true, with_site);
        else if (with_site)
            voronoi_column(block, &rows, x, false, true);
        else
            voronoi_column(block, &rows, x, false, false);
    }
}
