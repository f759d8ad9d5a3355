/* Double-precision functions that give the same bits on every machine, which libm's do not.
 * Whatever reaches a pixel or a vertex uses these; libm's sqrt, floor and fmod are exact and may be used too. */
#pragma once

#define MATHS_PI 3.14159265358979323846

/* Angles in turns, so that quarter turns are exact. */
double maths_sin_turns(double turns);
double maths_cos_turns(double turns);
double maths_atan2_turns(double y, double x); /* -1/2 to 1/2 */

double maths_exp2(double x);
double maths_log2(double x);
double maths_exp(double x);
double maths_pow(double base, double exponent); /* 0 for a base of 0 or less */
