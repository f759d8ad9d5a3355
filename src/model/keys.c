#include "model/keys.h"

#include "base/maths.h"

#include <math.h>

/* A quaternion takes the short way round and knows nothing of X, Y and Z, so a turn is cut into steps this small. */
enum { DEGREES_PER_KEY = 15, MOST_DEGREES_BETWEEN_KEYS = 360000 };

typedef struct quaternion {
    double x, y, z, w;
} quaternion;

static quaternion quaternion_of(const double degrees[3])
{
    double s[3], c[3];
    for (int axis = 0; axis < 3; axis++) {
        s[axis] = maths_sin_turns(degrees[axis] / 720);
        c[axis] = maths_cos_turns(degrees[axis] / 720);
    }
    return (quaternion){ s[0] * c[1] * c[2] - c[0] * s[1] * s[2], c[0] * s[1] * c[2] + s[0] * c[1] * s[2],
                         c[0] * c[1] * s[2] - s[0] * s[1] * c[2], c[0] * c[1] * c[2] + s[0] * s[1] * s[2] };
}

/* Half a turn more about one axis gives the derivative by that axis's half angle. */
static quaternion quaternion_rate(const double degrees[3], const double rates[3])
{
    quaternion sum = { 0 };
    for (int axis = 0; axis < 3; axis++) {
        double further[3] = { degrees[0], degrees[1], degrees[2] };
        further[axis] += 180;
        const quaternion q = quaternion_of(further);
        const double rate = rates[axis] * MATHS_PI / 360;
        sum = (quaternion){ sum.x + rate * q.x, sum.y + rate * q.y, sum.z + rate * q.z, sum.w + rate * q.w };
    }
    return sum;
}

static void store_product(float to[4], const float rest[4], quaternion b)
{
    const quaternion a = { rest[0], rest[1], rest[2], rest[3] };
    to[0] = (float)(a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y);
    to[1] = (float)(a.w * b.y + a.y * b.w + a.z * b.x - a.x * b.z);
    to[2] = (float)(a.w * b.z + a.z * b.w + a.x * b.y - a.y * b.x);
    to[3] = (float)(a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z);
}

void rotation_from_degrees(const double degrees[3], float rotation[4])
{
    const quaternion q = quaternion_of(degrees);
    memcpy(rotation, (float[]){ (float)q.x, (float)q.y, (float)q.z, (float)q.w }, sizeof(float[4]));
}

/* Keys are numbered on past both ends: a loop repeats, and any other curve holds its ends. */
static int64_t written_key(const key_curve *c, int64_t key)
{
    const int64_t count = c->count;
    return c->loops ? (key % count + count) % count : CLAMP(key, 0, count - 1);
}

static double time_of(const key_curve *c, int64_t key)
{
    const int64_t written = written_key(c, key);
    if (!c->loops)
        return key == written ? c->times[key] + c->delay : key < 0 ? -INFINITY : INFINITY;
    const int64_t laps = (key - written) / c->count;
    return c->times[written] + fmod(c->delay, c->duration) + (double)laps * c->duration;
}

static double value_of(const key_curve *c, int64_t key, uint32_t lane)
{
    return c->values[written_key(c, key) * c->width + lane];
}

static double slope_between(const key_curve *c, int64_t from, int64_t to, uint32_t lane)
{
    return (value_of(c, to, lane) - value_of(c, from, lane)) / (time_of(c, to) - time_of(c, from));
}

/* Catmull-Rom's, within the bounds of Fritsch and Carlson (1980), so that the curve never overshoots a key. */
static double tangent_of(const key_curve *c, int64_t key, uint32_t lane)
{
    const double before = slope_between(c, key - 1, key, lane), after = slope_between(c, key, key + 1, lane);
    const double bound = before * after > 0 ? 3 * MIN(fabs(before), fabs(after)) : 0;
    const double across = slope_between(c, key - 1, key + 1, lane);
    return CLAMP(across, -bound, bound);
}

/* A moment from one key up to the next. */
typedef struct moment {
    int64_t key;
    double time;
} moment;

static void evaluate(const key_curve *c, moment at, uint32_t lane, double *value, double *rate)
{
    const double from = value_of(c, at.key, lane), rise = value_of(c, at.key + 1, lane) - from;
    const double start = time_of(c, at.key), span = time_of(c, at.key + 1) - start;
    *value = from;
    *rate = 0;
    if (rise == 0 || c->interpolation == SCENE_STEP)
        return;
    const double t = (at.time - start) / span;
    if (c->interpolation == SCENE_LINEAR) {
        *value += rise * t;
        return;
    }
    const double out = span * tangent_of(c, at.key, lane), in = span * tangent_of(c, at.key + 1, lane);
    const double square = 3 * rise - 2 * out - in, cube = out + in - 2 * rise;
    *value += t * (out + t * (square + t * cube));
    *rate = (out + t * (2 * square + 3 * t * cube)) / span;
}

typedef ARRAY(moment) moments;

/* Of moments that a float cannot tell apart, the last counts. */
static bool add_moment(zone *z, moments *list, moment at)
{
    if (list->count && (float)ARRAY_LAST(list).time >= (float)at.time)
        list->count--;
    return ARRAY_PUSH(z, list, at);
}

static double degrees_after(const key_curve *c, int64_t key)
{
    double sum = 0;
    for (uint32_t axis = 0; axis < 3; axis++)
        sum += fabs(value_of(c, key + 1, axis) - value_of(c, key, axis));
    return sum;
}

double curve_key_count(const key_curve *curve, scene_path path)
{
    double count = curve->count;
    for (uint32_t key = 0; path == SCENE_ROTATION && curve->interpolation != SCENE_STEP && key + 1 < curve->count;
         key++)
        count += floor(MIN(degrees_after(curve, key), MOST_DEGREES_BETWEEN_KEYS) / DEGREES_PER_KEY);
    return count;
}

static bool choose_moments(zone *z, const key_curve *c, bool is_rotation, moments *list)
{
    int64_t key = c->loops ? -3 * (int64_t)c->count : -1;
    while (time_of(c, key + 1) <= 0)
        key++;
    for (; time_of(c, key) <= c->duration; key++) {
        const double start = MAX(time_of(c, key), 0), end = MIN(time_of(c, key + 1), c->duration);
        const double degrees = is_rotation && c->interpolation != SCENE_STEP ? degrees_after(c, key) : 0;
        if (degrees > MOST_DEGREES_BETWEEN_KEYS)
            return zone_fail(z, KILN_OVER_LIMIT, "two keys are %g degrees apart; at most %d may lie between them",
                             degrees, MOST_DEGREES_BETWEEN_KEYS);
        const int steps = MAX((int)ceil(degrees / DEGREES_PER_KEY), 1);
        for (int step = 0; step < steps; step++)
            if (!add_moment(z, list, (moment){ key, start + (end - start) * step / steps }))
                return false;
    }
    return add_moment(z, list, (moment){ key - 1, c->duration });
}

/* `rates` is NULL unless the curve is cubic. */
static void write_key(const key_curve *c, moment at, scene_path path, const scene_transform *rest, float *values,
                      float *rates)
{
    if (path == SCENE_ROTATION) {
        double degrees[3], speeds[3];
        for (uint32_t axis = 0; axis < 3; axis++)
            evaluate(c, at, axis, &degrees[axis], &speeds[axis]);
        store_product(values, rest->rotation, quaternion_of(degrees));
        if (rates)
            store_product(rates, rest->rotation, quaternion_rate(degrees, speeds));
        return;
    }
    for (uint32_t lane = 0; lane < c->width; lane++) {
        const double factor = path == SCENE_SCALE ? rest->scale[lane] : 1;
        double value, rate;
        evaluate(c, at, lane, &value, &rate);
        values[lane] = (float)(value * factor + (path == SCENE_TRANSLATION ? rest->translation[lane] : 0));
        if (rates)
            rates[lane] = (float)(rate * factor);
    }
}

bool channel_from_curve(zone *z, const key_curve *curve, const scene_transform *rest, scene_channel *channel)
{
    const bool cubic = curve->interpolation == SCENE_CUBIC;
    const size_t width = channel->path == SCENE_ROTATION ? 4 : curve->width, stride = cubic ? 3 * width : width;
    moments list = { 0 };
    if (!choose_moments(z, curve, channel->path == SCENE_ROTATION, &list) ||
        !(channel->times = ZONE_KEEP(z, float, list.count)) ||
        !(channel->values = ZONE_KEEP(z, float, list.count *stride)))
        return false;
    channel->interpolation = curve->interpolation;
    channel->key_count = (uint32_t)list.count;
    for (size_t i = 0; i < list.count; i++) {
        float *key = channel->values + i * stride;
        channel->times[i] = (float)list.items[i].time;
        write_key(curve, list.items[i], channel->path, rest, cubic ? key + width : key, cubic ? key : NULL);
        if (cubic)
            memcpy(key + 2 * width, key, width * sizeof *key);
    }
    zone_free(z, list.items);
    for (size_t i = 0; i < channel->key_count * stride; i++)
        if (!isfinite(channel->values[i]))
            return zone_fail(z, KILN_BAD_INPUT, "these keys go beyond the range of 32-bit floats");
    return true;
}
