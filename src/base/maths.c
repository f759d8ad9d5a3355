#include "base/maths.h"

#include <math.h>
#include <stdbool.h>

#define LN2 0.69314718055994530942

/* The Taylor series of cos(x) for first = 1, and of sin(x) / x for first = 2. */
static double alternating_series(double x, int first)
{
    double sum = 1;
    for (int n = first + 16; n >= first; n -= 2)
        sum = 1 - sum * x * x / (n * (n + 1));
    return sum;
}

static double sine_after_quarters(double turns, int extra_quarters)
{
    if (!isfinite(turns))
        return NAN;
    turns = fmod(turns, 1);
    const double quarters = floor(4 * turns + 0.5), x = (turns - quarters / 4) * (2 * MATHS_PI);
    const int quadrant = ((int)quarters + 4 + extra_quarters) % 4;
    const double value = quadrant % 2 ? alternating_series(x, 1) : x * alternating_series(x, 2);
    return quadrant < 2 ? value : 0 - value;
}

double maths_sin_turns(double turns)
{
    return sine_after_quarters(turns, 0);
}

double maths_cos_turns(double turns)
{
    return sine_after_quarters(turns, 1);
}

/* x + x^3 square / 3 + ...: atanh for square = x^2, atan for square = -x^2. Needs |x| < 0.2. */
static double odd_series(double x, double square)
{
    double sum = 0;
    for (int n = 25; n >= 1; n -= 2)
        sum = sum * square + 1.0 / n;
    return sum * x;
}

double maths_atan2_turns(double y, double x)
{
    if (x == 0 && y == 0)
        return 0;
    const bool steep = fabs(y) > fabs(x);
    double t = steep ? fabs(x / y) : fabs(y / x);
    for (int halving = 0; halving < 2; halving++)
        t /= 1 + sqrt(1 + t * t);
    double turns = odd_series(t, -t * t) * (2 / MATHS_PI);
    if (steep)
        turns = 0.25 - turns;
    if (x < 0)
        turns = 0.5 - turns;
    return y < 0 ? -turns : turns;
}

double maths_exp2(double x)
{
    if (!(fabs(x) < 1100))
        return x < 0 ? 0 : x * INFINITY;
    const double whole = floor(x + 0.5), rest = (x - whole) * LN2;
    double sum = 1;
    for (int n = 14; n >= 1; n--)
        sum = 1 + sum * rest / n;
    return ldexp(sum, (int)whole);
}

double maths_log2(double x)
{
    if (!(x > 0 && x < INFINITY))
        return x == 0 ? -INFINITY : x > 0 ? x : NAN;
    int exponent;
    double mantissa = frexp(x, &exponent);
    if (mantissa < 0.7071067811865476) {
        mantissa *= 2;
        exponent--;
    }
    const double t = (mantissa - 1) / (mantissa + 1);
    return exponent + odd_series(t, t * t) * (2 / LN2);
}

double maths_exp(double x)
{
    return maths_exp2(x / LN2);
}

double maths_pow(double base, double exponent)
{
    return base > 0 ? maths_exp2(exponent * maths_log2(base)) : 0;
}
