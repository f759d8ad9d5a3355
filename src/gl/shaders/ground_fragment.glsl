// Fills the map of the shadow on the ground: how much of the sky (red) and of the key light (green) is hidden.
// Every texel of a 3 x 3 block takes other samples, which the next pass averages.

const int AZIMUTHS = 7, STEPS = 14;

uniform sampler2D sky_depths;

in vec2 cover_uv;
out vec4 fragment;

// The heights between which the model fills the column over a point. The first is the greater if it is empty.
vec2 column_at(vec2 ground)
{
    vec3 point = vec3(ground.x, 0.0, ground.y);
    float below = textureLod(sky_depths, sky_point(SKY_MAPS - 1, sky_axes(SKY_MAPS - 1), point).xy, 0.0).x;
    float above = textureLod(sky_depths, sky_point(0, sky_axes(0), point).xy, 0.0).x;
    return max(vec2(2.0 * below - 1.0, 1.0 - 2.0 * above) - ground_height, 0.0);
}

// Walks outward and keeps the lowest and highest elevations at which the model is seen, each as its sine squared,
// which is the share of a sky's light that comes from below it.
float hidden_toward(vec2 ground, vec2 direction, float jitter)
{
    float middle = -dot(ground, direction), half_chord = sqrt(max(middle * middle + 1.0 - dot(ground, ground), 0.0));
    float near = max(middle - half_chord, 0.0), far = max(middle + half_chord, 0.0);
    float lowest = 1.0, highest = 0.0;
    for (int i = zero; i < STEPS; i++) {
        float along = (float(i) + jitter) / float(STEPS), away = mix(near, far, along * along) + 1e-3;
        vec2 column = column_at(ground + away * direction), elevation = column * column;
        elevation /= elevation + away * away;
        if (column.x <= column.y + 0.01) {
            lowest = min(lowest, elevation.x);
            highest = max(highest, elevation.y);
        }
    }
    return max(highest - lowest, 0.0);
}

void main()
{
    vec2 ground = ground_from_uv(cover_uv), cell = floor(mod(gl_FragCoord.xy, 3.0));
    float index = cell.x + 3.0 * cell.y, spin = (index + 0.5) / 9.0, sky = 0.0;
    for (int i = zero; i < AZIMUTHS; i++) {
        float angle = 6.2831853 * (float(i) + spin) / float(AZIMUTHS);
        sky += hidden_toward(ground, vec2(cos(angle), sin(angle)), fract(spin * 4.0 + 0.618 * float(i)));
    }

    vec3 at = map_point(stage_to_key * vec3(ground.x, ground_height - 0.004, ground.y));
    vec2 turn = vec2(cos(6.2831853 * spin), sin(6.2831853 * spin)), slope = depth_slope(vec3(0.0, 1.0, 0.0));
    float radius = 0.16 * blocker_distance(at, slope, 0.15 * max(at.z, 0.1), 16, turn);
    fragment = vec4(sky / float(AZIMUTHS), 1.0 - lit_share(at, slope, radius, 20, turn), 0.0, 1.0);
}
