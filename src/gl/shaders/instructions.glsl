// The twins of ir/lane_*.h and of the CPU's raster reads, operation for operation.
// A shader gets only the paragraphs that it needs. Each defines one k_ name, the first in it, and follows those it uses.

// Mesa regroups sums and products before it finds that they reach an invariant output, but not across a call.
float k_first(float x) { return x; }

float k_times_zero(float x) { return uintBitsToFloat(floatBitsToUint(x) << 1 >= 0xff000000u ? 0x7fc00000u : 0u); }

// Unlike min, gives b for a NaN.
float k_min(float a, float b) { return a < b ? a : b; }

float k_max(float a, float b) { return a > b ? a : b; }

uint k_to_int(float x) { return uint(int(min(k_max(x, -2147483648.0), 2147483520.0))); }

// Chris Wellons's lowbias32.
uint k_hash(uint x)
{
    x = (x ^ x >> 16) * 0x7feb352du;
    x = (x ^ x >> 15) * 0x846ca68bu;
    return x ^ x >> 16;
}

// A driver's own exp2, log2 and sin may be far less precise than these.
float k_exp2(float x)
{
    x = min(k_max(x, -127.0), 128.0);
    float whole = floor(x + 0.5), f = x - whole;
    float high = ((1.54035304e-4 * f + 1.33335581e-3) * f + 9.61812911e-3) * f + 5.55041087e-2;
    return (((high * f + 0.240226507) * f + 0.693147181) * f + 1.0) * intBitsToFloat((int(whole) + 127) << 23);
}

float k_log2(float x)
{
    int exponent = (floatBitsToInt(x) - 0x3f3504f3) >> 23;
    float mantissa = intBitsToFloat(floatBitsToInt(x) - (exponent << 23));
    float t = (mantissa - 1.0) / (mantissa + 1.0), square = t * t;
    float series = ((0.412198583 * square + 0.577078016) * square + 0.961796694) * square + 2.88539008;
    float too_small = uintBitsToFloat(x < 0.0 ? 0x7fc00000u : 0xff800000u);
    return x < 1.17549435e-38 ? too_small : x <= 3.4028234e38 ? float(exponent) + series * t : x;
}

float k_sin_turns(float turns)
{
    turns = min(k_max(turns, -4194304.0), 4194304.0);
    float t = turns - floor(turns + 0.5);
    t = max(min(t, 0.5 - t), -0.5 - t);
    float square = t * t, high = (-15.0946426 * square + 42.0586939) * square - 76.7058598;
    return clamp((((high * square + 81.6052493) * square - 41.3417022) * square + 6.28318531) * t, -1.0, 1.0);
}

// A key holds x, y and the slope from there on.
float k_ramp(vec3 key, float x) { return key.z == 0.0 ? key.y : key.y + key.z * (x - key.x); }

float k_cubic(vec4 c, float t) { return (c.w * t + c.z) * (t * t) + (c.y * t + c.x); }

// The columns of a Bezier segment are x and y as polynomials in t, and its end point.
float k_curve(mat3x4 segment, float x)
{
    vec4 miss = vec4(segment[0].x - x, segment[0].yzw);
    float t = 0.0, span = 1.0;
    for (int i = 0; i < 10; i++) {
        span *= 0.5;
        t = k_cubic(miss, t + span) < 0.0 ? t + span : t;
    }
    float below = k_cubic(miss, t), above = k_cubic(miss, t + span);
    t += min(k_max(below / (below - above), 0.0), 1.0) * span;
    return segment[2].x <= x ? segment[2].y : miss.x < 0.0 ? k_cubic(segment[1], t) : segment[1].x;
}

// Keeps cells within an integer.
vec3 k_in_reach(vec3 p) { return clamp(p, -1073741824.0, 1073741824.0); }

// One word for each of the three lattice planes through a point. Their sum stands for the point.
uvec3 k_planes(ivec3 point, uint seed)
{
    const uvec3 spread = uvec3(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du);
    uvec3 x = uvec3(point) * spread + seed * spread.yzx;
    return x ^ x >> 15;
}

// Hashes four lattice points, for one of three independent fields.
uvec4 k_scramble(uvec4 sums, int field)
{
    uvec4 x = sums * 0x7feb352du;
    return (x ^ x >> 15) * uvec3(0x846ca68bu, 0xd168aaadu, 0xaf723597u)[field];
}

// The lattice planes on both sides of a position, and the weights of their values and slopes.
struct k_cell {
    uvec4 corners; // x runs first, then y
    uvec2 z;
    vec3 value0, value1, slope0, slope1;
};

k_cell k_cell_between(uvec3 low, uvec3 high, vec3 f)
{
    vec3 fade = (f * f) * ((f * 6.0 - 15.0) * (f * f) + f * 10.0);
    return k_cell(uvec4(low.x, high.x, low.x, high.x) + uvec4(low.yy, high.yy), uvec2(low.z, high.z), 1.0 - fade, fade,
                  (1.0 - fade) * f, fade * (f - 1.0));
}

k_cell k_cell_at(vec3 p, uint seed)
{
    p = k_in_reach(p);
    vec3 cell = floor(p);
    return k_cell_between(k_planes(ivec3(cell), seed), k_planes(ivec3(cell) + 1, seed), p - cell);
}

// An axis whose period is 0 does not repeat.
k_cell k_repeating_cell_at(vec3 p, uint seed, vec3 period)
{
    p = k_in_reach(p);
    vec3 cell = floor(p), low = cell - floor((cell + 0.5) * (1.0 / max(period, 1.0))) * period;
    vec3 high = mix(low + 1.0, vec3(0.0), equal(low + 1.0, period));
    return k_cell_between(k_planes(ivec3(low), seed), k_planes(ivec3(high), seed), p - cell);
}

// Interpolates along y, between the two lattice lines that run along x.
float k_between_rails(k_cell c, vec2 values, vec2 slopes, float amplitude)
{
    float scale = amplitude * 4.65661287e-10;
    vec2 rails = values * (vec2(c.value0.y, c.value1.y) * scale) + slopes * (vec2(c.slope0.y, c.slope1.y) * scale);
    return rails.x + rails.y;
}

float k_noise(k_cell c, int field, float amplitude)
{
    uvec4 a = k_scramble(c.corners + c.z.x, field), b = k_scramble(c.corners + c.z.y, field);
    vec4 x = vec4(ivec4(a)) * c.value0.z + vec4(ivec4(b)) * c.value1.z;
    vec4 y = vec4(ivec4(a << 10)) * c.value0.z + vec4(ivec4(b << 10)) * c.value1.z;
    vec4 z = vec4(ivec4(a << 20)) * c.slope0.z + vec4(ivec4(b << 20)) * c.slope1.z;
    vec2 values = (x.xz * c.slope0.x + x.yw * c.slope1.x) + (z.xz * c.value0.x + z.yw * c.value1.x);
    return k_between_rails(c, values, y.xz * c.value0.x + y.yw * c.value1.x, amplitude);
}

// The same, where z is a whole number.
float k_flat_noise(k_cell c, int field, float amplitude)
{
    uvec4 a = k_scramble(c.corners + c.z.x, field);
    vec4 x = vec4(ivec4(a)), y = vec4(ivec4(a << 10));
    return k_between_rails(c, x.xz * c.slope0.x + x.yw * c.slope1.x, y.xz * c.value0.x + y.yw * c.value1.x, amplitude);
}

float k_value_noise(k_cell c, int field, float amplitude)
{
    vec4 x = vec4(ivec4(k_scramble(c.corners + c.z.x, field))) * c.value0.z +
             vec4(ivec4(k_scramble(c.corners + c.z.y, field))) * c.value1.z;
    return k_between_rails(c, x.xz * c.value0.x + x.yw * c.value1.x, vec2(0.0), amplitude);
}

// From a lattice point to its site.
vec3 k_stray(ivec3 point, uint seed, float randomness)
{
    uvec3 planes = k_planes(point, seed);
    uint hash = k_scramble(uvec4(planes.x + planes.y + planes.z), 0).x;
    return vec3(ivec3(uvec3(hash, hash << 10, hash << 20))) * (randomness * 2.32830644e-10);
}

// Gives the nearest site and its squared distance.
vec4 k_voronoi(vec3 p, float randomness, uint seed)
{
    p = k_in_reach(p);
    vec3 cell = floor(p + 0.5);
    ivec3 nearest = ivec3(0);
    float least = 1e30;
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) {
            for (int z = -1; z <= 1; z++) {
                ivec3 point = ivec3(cell) + ivec3(x, y, z);
                vec3 way = ((cell - p) + vec3(x, y, z)) + k_stray(point, seed, randomness);
                float squared = (way.x * way.x + way.z * way.z) + way.y * way.y;
                nearest = squared < least ? point : nearest;
                least = min(squared, least);
            }
        }
    }
    return vec4(vec3(nearest) + k_stray(nearest, seed, randomness), least);
}

// Textures hold integers, which every driver can draw to and none filters or rounds in a way of its own.
// A shape is a texture's width, height and storage: 0 for float, 1 for unorm16, 2 for half.
#ifdef KILN_PAGE_BITS
#define k_sampler highp usampler2DArray
#else
#define k_sampler highp usampler2D
#endif

uvec4 k_to_unorm16(vec4 v) { return uvec4(min(mix(vec4(0.0), v, greaterThan(v, vec4(0.0))), 1.0) * 65535.0 + 0.5); }

// Rounds toward zero.
uvec4 k_to_half(vec4 v)
{
    vec4 size = min(mix(vec4(0.0), abs(v), greaterThan(abs(v), vec4(0.0))), 65504.0);
    uvec4 tiny = uvec4(lessThan(size, vec4(6.10351562e-5)));
    uvec4 normal = (floatBitsToUint(size) >> 13) - 0x1c000u, subnormal = uvec4(min(size, 1.0) * 16777216.0);
    return uvec4(lessThan(v, vec4(0.0))) << 15 | (tiny * subnormal + (1u - tiny) * normal);
}

vec4 k_texel(k_sampler source, ivec3 shape, ivec2 at, int level)
{
#ifdef KILN_PAGE_BITS
    int bits = KILN_PAGE_BITS - level, across = ((shape.x - 1) >> KILN_PAGE_BITS) + 1;
    uvec4 stored = texelFetch(source, ivec3(at & ((1 << bits) - 1), (at.y >> bits) * across + (at.x >> bits)), level);
#else
    uvec4 stored = texelFetch(source, at, level);
#endif
#ifdef KILN_16_BITS
    if (shape.z == 1)
        return vec4(stored) / 65535.0;
    if (shape.z == 2) {
        uvec4 size = stored & 0x7fffu;
        vec4 number = mix(uintBitsToFloat((size + 0x1c000u) << 13), vec4(size) / 16777216.0, lessThan(size, uvec4(1024u)));
        return uintBitsToFloat(floatBitsToUint(number) | (stored & 0x8000u) << 16);
    }
#endif
    return uintBitsToFloat(stored);
}

// Edges repeat, except that bit 0 clamps x and bit 1 clamps y.
vec4 k_fetch(k_sampler source, ivec3 shape, ivec2 at, int edges)
{
    ivec2 wrapped = ivec2(uvec2(at + 0x40000000 / shape.xy * shape.xy) % uvec2(shape.xy));
    ivec2 held = clamp(at, ivec2(0), shape.xy - 1);
    return k_texel(source, shape, ivec2((edges & 1) != 0 ? held.x : wrapped.x, (edges & 2) != 0 ? held.y : wrapped.y), 0);
}

// Bilinear, unless bit 2 of the edges asks for the nearest texel.
vec4 k_sample(k_sampler source, ivec3 shape, vec2 uv, int edges, int level)
{
    bvec2 clamps = bvec2(edges & 1, edges & 2);
    vec2 size = vec2(max(shape.xy >> level, 1)), last = size - 1.0;
    uv = mix(uv - floor(uv), uv, clamps);
    vec2 scaled = min(mix(vec2(0.0), uv, greaterThan(uv, vec2(0.0))), 1.0) * size;
    if ((edges & 4) != 0)
        return k_texel(source, shape, ivec2(min(scaled, last)), level);
    vec2 first = floor(scaled - 0.5), blend = scaled - 0.5 - first;
    ivec2 a = ivec2(mix(first, mix(last, vec2(0.0), clamps), lessThan(first, vec2(0.0))));
    ivec2 b = ivec2(mix(first + 1.0, mix(vec2(0.0), last, clamps), lessThan(last, first + 1.0)));
    vec4 top = k_texel(source, shape, a, level), bottom = k_texel(source, shape, ivec2(a.x, b.y), level);
    top += (k_texel(source, shape, ivec2(b.x, a.y), level) - top) * blend.x;
    bottom += (k_texel(source, shape, b, level) - bottom) * blend.x;
    return top + (bottom - top) * blend.y;
}

// The mean of taps along a footprint's long axis, each between two mip levels.
vec4 k_footprint(k_sampler source, ivec3 shape, vec2 uv, int edges, vec2 axis, float detail, float taps, float coarsest)
{
    detail = min(k_max(detail, 0.0), coarsest);
    taps = min(k_max(taps, 1.0), 16.0);
    vec4 sum = vec4(0.0);
    for (float level = floor(detail); level < detail + 1.0 && level <= coarsest; level++)
        for (float tap = 0.0; tap < taps; tap++)
            sum += (1.0 - abs(detail - level)) *
                   k_sample(source, shape, uv + ((tap + 0.5) / taps - 0.5) * axis, edges, int(level));
    return sum / taps;
}

// How much of three texels of a side lies under texel i of half that side.
vec3 k_shares(int side, int i)
{
    return side == 1 ? vec3(1.0, 0.0, 0.0) : (side & 1) == 0 ? vec3(0.5, 0.5, 0.0)
                                                             : vec3(side / 2 - i, side / 2, i + 1) / float(side);
}

// A texel of a mip level, from the level before.
vec4 k_reduce(k_sampler source, ivec3 shape, ivec2 at, int level)
{
    ivec2 size = max(shape.xy >> (level - 1), 1), count = min(size, 2 + (size & 1));
    vec3 across = k_shares(size.x, at.x), down = k_shares(size.y, at.y);
    vec4 sum = vec4(0.0);
    for (int x = 0; x < count.x; x++) {
        vec4 column = vec4(0.0);
        for (int y = 0; y < count.y; y++)
            column += k_texel(source, shape, 2 * at + ivec2(x, y), level - 1) * down[y];
        sum += column * across[x];
    }
    return sum;
}

// A ramp whose keys are a row of texels.
float k_look_up(k_sampler keys, ivec3 shape, float x)
{
    int found = 0;
    for (int left = shape.x; left > 1; left -= left / 2)
        found += k_texel(keys, shape, ivec2(found + left / 2, 0), 0).x <= x ? left / 2 : 0;
    vec3 key = k_texel(keys, shape, ivec2(found, 0), 0).xyz;
    return key.x <= x ? k_ramp(key, x) : key.y;
}

float k_b_spline(float t)
{
    t = abs(t);
    float rest = max(2.0 - t, 0.0);
    return t < 1.0 ? 2.0 / 3.0 + t * t * (t / 2.0 - 1.0) : rest * rest * rest / 6.0;
}

vec4 k_srgb_to_linear(vec4 color)
{
    vec3 c = clamp(color.rgb, 0.0, 1.0);
    return vec4(mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), greaterThan(c, vec3(0.04045))), color.a);
}
