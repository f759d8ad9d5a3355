// Averages the samples of the ground's map: widely, but narrowly where the shadow has an edge to keep.

uniform sampler2D ground_map;

out vec4 fragment;

// Three boxes of 3 texels, one after another. Like a single one, they weigh every sample of a block alike.
float wide_weight(int away)
{
    return (away == 3 ? 1.0 : float(7 - away * away)) / 27.0;
}

void main()
{
    ivec2 last = textureSize(ground_map, 0) - 1;
    vec2 sharp = vec2(0.0), soft = vec2(0.0);
    for (int i = 0; i < 49; i++) {
        ivec2 offset = ivec2(i % 7, i / 7) - 3, away = abs(offset);
        vec2 hidden = texelFetch(ground_map, clamp(ivec2(gl_FragCoord.xy) + offset, ivec2(0), last), 0).xy;
        soft += hidden * wide_weight(away.x) * wide_weight(away.y);
        sharp += max(away.x, away.y) <= 1 ? hidden / 9.0 : vec2(0.0);
    }
    fragment = vec4(mix(soft, sharp, smoothstep(0.0, 0.05, abs(sharp - soft))), 0.0, 1.0);
}
