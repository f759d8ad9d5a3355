/* Geometric tests that are never wrong. Their arguments lie on a grid: they are multiples of 2^-52 between -1 and 1.
 * Differences are then exact and no product underflows, so plain arithmetic with an error bound settles most tests and
 * a short sum without rounding settles the rest (Shewchuk, "Adaptive Precision Floating-Point Arithmetic and Fast
 * Robust Geometric Predicates", 1997). */
#pragma once

#include "mesh/space.h"

typedef struct flat_point {
    double x, y;
} flat_point;

/* For coordinates between -1/2 and 1/2. Doubles between 1 and 2 are 2^-52 apart. */
static inline dvec3 exact_on_grid(dvec3 p)
{
    const dvec3 shift = { 1.5, 1.5, 1.5 };
    return dvec3_sub(dvec3_add(p, shift), shift);
}

/* u × v · w, where each is a difference of grid points: the right sign, and a value good to the last few bits. */
double exact_volume(dvec3 u, dvec3 v, dvec3 w);

/* The sign of u × v · (w + drift (ε, ε², ε³)) for a vanishing ε and a drift of ±1. Letting one solid drift against the
 * other breaks every tie, and all of them consistently (Edelsbrunner and Mücke, "Simulation of Simplicity", 1990).
 * Zero only if u and v are parallel. */
int exact_side(dvec3 u, dvec3 v, dvec3 w, int drift);

/* 1 if c is left of the line from a to b, -1 if right, 0 if on it. */
int exact_turn(flat_point a, flat_point b, flat_point c);

/* True only if d is inside the circle through the counter-clockwise a, b and c. False when too close to tell. */
bool surely_in_circle(flat_point a, flat_point b, flat_point c, flat_point d);
