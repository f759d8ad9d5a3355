/* The axis-aligned kernels walk down a column of vectors and keep what they know about the lattice rows around them. */
#pragma once

#include "cpu/kernels.h"
#include "ir/lanes.h"

/* How a pixel row's lattice rows relate to those of the pixel row above. */
typedef enum row_move { ROW_STAYS, ROW_ADVANCES, ROW_RETREATS, ROW_JUMPS } row_move;

/* A lattice row's contents follow from its hash alone, so equal hashes are an exact test. */
static inline row_move row_move_between(uint32_t old_first, uint32_t old_second, uint32_t first, uint32_t second)
{
    return first == old_first && second == old_second ? ROW_STAYS
           : first == old_second                      ? ROW_ADVANCES
           : second == old_first                      ? ROW_RETREATS
                                                      : ROW_JUMPS;
}

/* `first` and `second` hold, for each pixel row, the hashes of two neighbouring lattice rows. */
static inline void find_row_moves(const uint32_t *first, const uint32_t *second, int height, uint8_t *moves)
{
    moves[0] = ROW_JUMPS;
    for (int y = 1; y < height; y++)
        moves[y] = row_move_between(first[y - 1], second[y - 1], first[y], second[y]);
}
