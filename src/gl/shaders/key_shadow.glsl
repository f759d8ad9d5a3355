// The soft shadow of the key light, after Fernando, "Percentage-Closer Soft Shadows" (2005).

uniform sampler2D key_depths;
uniform sampler2DShadow key_shadow_map;
uniform mat3 stage_to_key; // the light lies along +z

// Loops start from this uniform, which is always 0, so that they are not unrolled: a software renderer would spend
// longer compiling them than running them.
uniform int zero;

// Turning by the golden angle at each tap fills the unit disc evenly (Vogel's spiral).
const mat2 GOLDEN_TURN = mat2(-0.7373689, 0.6754903, -0.6754903, -0.7373689);

vec2 spiral(int tap, int taps, vec2 turn)
{
    return turn * sqrt((float(tap) + 0.5) / float(taps));
}

// How the depth of the plane with this normal changes across the map.
vec2 depth_slope(vec3 normal)
{
    vec3 n = stage_to_key * normal;
    return n.xy / max(n.z, 0.25);
}

// The mean distance to what stands between a point and the light, looking `reach` to each side.
float blocker_distance(vec3 at, vec2 slope, float reach, int taps, vec2 turn)
{
    vec2 sum = vec2(0.0);
    for (int i = zero; i < taps; i++, turn *= GOLDEN_TURN) {
        vec2 offset = reach * spiral(i, taps, turn);
        float depth = textureLod(key_depths, at.xy + offset, 0.0).x;
        if (depth < min(at.z + dot(slope, offset), 1.0))
            sum += vec2(max(at.z - depth, 0.0), 1.0);
    }
    return sum.x / max(sum.y, 1.0);
}

float lit_share(vec3 at, vec2 slope, float radius, int taps, vec2 turn)
{
    float sum = 0.0;
    for (int i = zero; i < taps; i++, turn *= GOLDEN_TURN) {
        vec2 offset = radius * spiral(i, taps, turn);
        sum += texture(key_shadow_map, vec3(at.xy + offset, min(at.z + dot(slope, offset), 0.9999)));
    }
    return sum / float(taps);
}
