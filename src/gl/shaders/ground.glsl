// The map of the shadow on the ground reaches two radii out, with most of its texels near the middle.

uniform float ground_height;

vec2 ground_from_uv(vec2 uv)
{
    vec2 t = uv * 2.0 - 1.0;
    return t / (1.0 - 0.5 * abs(t));
}

vec2 uv_from_ground(vec2 ground)
{
    return ground / (1.0 + 0.5 * abs(ground)) * 0.5 + 0.5;
}
