/* Bakes single generators. */
#pragma once

#include "support/baking.h"

/* Odd and unequal, so that no symmetry hides a fault. */
enum { TRIAL_WIDTH = 149, TRIAL_HEIGHT = 113 };

/* The operator with these parameters, which may refer to `other_nodes`. The field lasts until the program ends. */
field generated_with(const char *other_nodes, const char *name, const char *parameters);
field generated(const char *name, const char *parameters);

/* A pixel, and its centre in tiles. */
typedef struct spot {
    int column, row;
    double x, y;
} spot;

spot spot_at(int index);

#define EACH_SPOT(s)                                                                                                   \
    for (spot s = spot_at(0); (s).row < TRIAL_HEIGHT; (s) = spot_at((s).row * TRIAL_WIDTH + (s).column + 1))

static inline double lane_at(field f, spot s, int lane)
{
    return field_at(f, s.column, s.row)[lane];
}

static inline double saturated(double value)
{
    return fmin(fmax(value, 0), 1);
}

/* The shortest way round a tile. */
static inline double wrapped(double difference)
{
    return difference - round(difference);
}

double mean_of(field f, int lane);
double covariance_of(field a, int a_lane, field b, int b_lane);
