#include "mesh/boolean/exact.h"

#define ROUNDING 0x1p-53

/* A sum kept without rounding, as terms of growing size whose bits do not overlap. */
typedef struct expansion {
    int count;
    double terms[24];
} expansion;

typedef struct two_terms {
    double high, low;
} two_terms;

static void add_term(expansion *sum, double value)
{
    if (value == 0)
        return;
    int kept = 0;
    for (int i = 0; i < sum->count; i++) {
        const double term = sum->terms[i], total = value + term, taken = total - value;
        const double lost = (value - (total - taken)) + (term - taken);
        if (lost != 0)
            sum->terms[kept++] = lost;
        value = total;
    }
    if (value != 0)
        sum->terms[kept++] = value;
    sum->count = kept;
}

static double value_of(const expansion *sum)
{
    double total = 0;
    for (int i = 0; i < sum->count; i++)
        total += sum->terms[i];
    return total == 0 && sum->count ? sum->terms[sum->count - 1] * ROUNDING : total;
}

/* Into two halves of 26 bits, whose products are exact. */
static two_terms halve(double value)
{
    const double spread = value * (0x1p27 + 1), high = spread - (spread - value);
    return (two_terms){ high, value - high };
}

static two_terms multiply(double a, double b)
{
    const two_terms p = halve(a), q = halve(b);
    const double high = a * b;
    return (two_terms){ high, p.low * q.low - (high - p.high * q.high - p.low * q.high - p.high * q.low) };
}

static void add_product(expansion *sum, double a, double b)
{
    const two_terms product = multiply(a, b);
    add_term(sum, product.low);
    add_term(sum, product.high);
}

/* Adds (ad - bc) factor. */
static void add_minor(expansion *sum, double a, double b, double c, double d, double factor)
{
    if (factor == 0)
        return;
    expansion minor = { 0 };
    add_product(&minor, a, d);
    add_product(&minor, -b, c);
    for (int i = 0; i < minor.count; i++)
        add_product(sum, minor.terms[i], factor);
}

static int sign_of(double value)
{
    return (value > 0) - (value < 0);
}

/* The sign of ad - bc. Rounding keeps order, so only products that round alike need their lost bits. */
static int minor_sign(double a, double b, double c, double d)
{
    const double difference = a * d - b * c;
    return sign_of(difference != 0 ? difference : multiply(a, d).low - multiply(b, c).low);
}

double exact_volume(dvec3 u, dvec3 v, dvec3 w)
{
    expansion sum = { 0 };
    add_minor(&sum, u.y, u.z, v.y, v.z, w.x);
    add_minor(&sum, u.z, u.x, v.z, v.x, w.y);
    add_minor(&sum, u.x, u.y, v.x, v.y, w.z);
    return value_of(&sum);
}

int exact_side(dvec3 u, dvec3 v, dvec3 w, int drift)
{
    const double volume = dvec3_dot(dvec3_cross(u, v), w);
    const double size = (fabs(u.y * v.z) + fabs(u.z * v.y)) * fabs(w.x) +
                        (fabs(u.z * v.x) + fabs(u.x * v.z)) * fabs(w.y) +
                        (fabs(u.x * v.y) + fabs(u.y * v.x)) * fabs(w.z);
    if (fabs(volume) > 8 * ROUNDING * size)
        return sign_of(volume);
    int sign = size > 0 ? sign_of(exact_volume(u, v, w)) : 0;
    if (!sign)
        sign = drift * minor_sign(u.y, u.z, v.y, v.z);
    if (!sign)
        sign = drift * minor_sign(u.z, u.x, v.z, v.x);
    if (!sign)
        sign = drift * minor_sign(u.x, u.y, v.x, v.y);
    return sign;
}

int exact_turn(flat_point a, flat_point b, flat_point c)
{
    return minor_sign(b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y);
}

bool surely_in_circle(flat_point a, flat_point b, flat_point c, flat_point d)
{
    const flat_point p[3] = { { a.x - d.x, a.y - d.y }, { b.x - d.x, b.y - d.y }, { c.x - d.x, c.y - d.y } };
    double depth = 0, size = 0;
    for (int i = 0; i < 3; i++) {
        const flat_point q = p[(i + 1) % 3], r = p[(i + 2) % 3];
        const double lift = p[i].x * p[i].x + p[i].y * p[i].y;
        depth += lift * (q.x * r.y - q.y * r.x);
        size += lift * (fabs(q.x * r.y) + fabs(q.y * r.x));
    }
    return depth > 12 * ROUNDING * size;
}
