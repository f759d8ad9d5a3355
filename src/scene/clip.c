#include "scene/clip.h"

/* Along the short arc. The weight of a key, sin(t angle) / sin(angle), is t sinc(t angle) up to a factor that
 * normalizing removes. That needs only the square of the angle, which is smooth in 1 - cos(angle), so two Chebyshev
 * fits do it to within float rounding, with no libm and no special case for equal keys. */
ALWAYS_INLINE float4 slerp(float4 from, float4 to, float t)
{
    const float cosine = float4_dot(from, to), d = 1 - fabsf(cosine), d2 = d * d;
    const float angle2 = d * ((1.99999661f + 0.333575748f * d) + d2 * (0.0861466993f + 0.0395483215f * d) +
                              d2 * d2 * (-0.00860705463f + 0.0167348436f * d));
    const float4 shares = { 1 - t, t }, x = shares * shares * angle2, x2 = x * x;
    const float4 weights =
        shares * ((1 - 0.166666579f * x) + x2 * (0.00833305017f - 0.000198090174f * x + 2.60510764e-06f * x2));
    const float4 mixed = from * weights[0] + to * (cosine < 0 ? -weights[1] : weights[1]);
    return mixed / sqrtf(float4_dot(mixed, mixed));
}

/* A moment, as a fraction of the way from one key to the next. At a key and outside them, the fraction is 0. */
typedef struct moment {
    size_t key;
    float fraction, interval;
} moment;

static moment find_moment(const float *times, size_t count, float seconds)
{
    size_t key = 0;
    for (size_t span = count; span > 1; span -= span / 2)
        key += times[key + span / 2] <= seconds ? span / 2 : 0;
    if (key + 1 == count || !(seconds > times[key]))
        return (moment){ key };
    const float interval = times[key + 1] - times[key];
    return (moment){ key, (seconds - times[key]) / interval, interval };
}

/* Hermite's weights for a value, its out-tangent, the next in-tangent and the next value, as they lie in memory. */
static float4 hermite_weights(moment at)
{
    const float t = at.fraction, rest = 1 - t, rise = t * t * (3 - 2 * t);
    return (float4){ 1 - rise, at.interval * t * rest * rest, -at.interval * t * t * rest, rise };
}

static void sample_numbers(const scene_channel *channel, moment at, size_t width, float *to)
{
    const bool cubic = channel->interpolation == SCENE_CUBIC;
    const float *v = channel->values + (cubic ? 3 * at.key + 1 : at.key) * width;
    if (at.fraction == 0 || channel->interpolation == SCENE_STEP) {
        memcpy(to, v, width * sizeof *v);
    } else if (cubic) {
        const float4 weights = hermite_weights(at);
        for (size_t i = 0; i < width; i++)
            to[i] = float4_dot(weights, (float4){ v[i], v[width + i], v[2 * width + i], v[3 * width + i] });
    } else {
        for (size_t i = 0; i < width; i++)
            to[i] = v[i] + (v[width + i] - v[i]) * at.fraction;
    }
}

static float4 sample_transform(const scene_channel *channel, moment at)
{
    const bool rotation = channel->path == SCENE_ROTATION;
    if (channel->interpolation == SCENE_LINEAR && at.fraction != 0) {
        const float *v = channel->values + at.key * (rotation ? 4 : 3);
        if (rotation)
            return slerp(float4_load(v), float4_load(v + 4), at.fraction);
        const float4 from = float4_load(v), next = float4_load(v + 2); /* both within the six numbers at v */
        return from + (__builtin_shufflevector(next, next, 1, 2, 3, 1) - from) * at.fraction;
    }
    float numbers[4] = { 0 };
    sample_numbers(channel, at, rotation ? 4 : 3, numbers);
    const float4 value = float4_load(numbers);
    return rotation ? float4_unit(value, (float4){ 0, 0, 0, 1 }) : value;
}

void clip_sample(const scene_clip *clip, float seconds, const size_t *weight_starts, const local_pose *pose)
{
    const scene_channel *channels = clip->channels;
    moment at = { 0 };
    for (uint32_t i = 0; i < clip->channel_count; i++) {
        const scene_channel *channel = &channels[i];
        if (i == 0 || channel->times != channel[-1].times || channel->key_count != channel[-1].key_count)
            at = find_moment(channel->times, channel->key_count, seconds);
        const size_t *start = weight_starts + channel->node;
        if (channel->path == SCENE_WEIGHTS)
            sample_numbers(channel, at, start[1] - start[0], pose->weights + start[0]);
        else
            pose->transforms[channel->node].paths[channel->path] = sample_transform(channel, at);
    }
}

void local_pose_mix(const local_pose *pose, const local_pose *other, size_t node_count, size_t weight_count,
                    float fraction)
{
    for (size_t node = 0; node < node_count; node++) {
        float4 *from = pose->transforms[node].paths;
        const float4 *to = other->transforms[node].paths;
        from[SCENE_TRANSLATION] += (to[SCENE_TRANSLATION] - from[SCENE_TRANSLATION]) * fraction;
        from[SCENE_ROTATION] = slerp(from[SCENE_ROTATION], to[SCENE_ROTATION], fraction);
        from[SCENE_SCALE] += (to[SCENE_SCALE] - from[SCENE_SCALE]) * fraction;
    }
    for (size_t i = 0; i < weight_count; i++)
        pose->weights[i] += (other->weights[i] - pose->weights[i]) * fraction;
}
